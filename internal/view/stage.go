package view

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/team/mark"
	"pcdbcbs/internal/usermap"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

const obstacleOpacity = 0.52

// stage is everything but the team.
type stage struct {
	Floor     float64       `json:"floor"`  // its height
	Bounds    [2]mark.Point `json:"bounds"` // the corners of a box around everything
	Free      [2]mark.Point `json:"free"`   // those of the part of the workspace in which a clicked goal puts the robots
	Ground    []mark.Mark   `json:"ground"`
	Rulers    []ruler       `json:"rulers"`
	Obstacles []mark.Solid  `json:"obstacles"`
	Movers    []mover       `json:"movers"`
	Via       []mark.Mark   `json:"via"`
	Camera    Camera        `json:"camera"`

	shown    r3.Box  // of maps
	headroom float64 // the height up to which the team goes
}

// ruler is an axis with labels, which are left out while the camera looks along it.
type ruler struct {
	Title   string       `json:"title"`
	Outward mark.Point   `json:"outward"` // where the labels go
	Ticks   []mark.Point `json:"ticks"`
	Labels  []string     `json:"labels"`
}

// newStage shows the frames and the obstacles around them. spare adds that share of their extent
// on each side, as far as the workspace goes.
func newStage(scene *files.Scene, frames []Frame, spare float64) stage {
	p := scene.Problem
	reach, inSpace := robotReach(p.Team), !p.Team.Planar()
	s := stage{Obstacles: []mark.Solid{}, Movers: []mover{}, Via: []mark.Mark{}, Camera: Camera{Azimuth: -118, Elevation: 24}}

	// Obstacles are cut off where they cannot matter, so that walls and ceilings hide nothing.
	room := vec.Grow(p.Workspace, r3.Vec{X: 3 * reach, Y: 3 * reach, Z: reach})
	if !inSpace {
		room.Min.Z, room.Max.Z, s.Camera = 0, 1.5*reach, Camera{Azimuth: -105, Elevation: 45}
	} else if scene.Floor != nil {
		room.Min.Z = *scene.Floor
	}
	s.Floor = room.Min.Z

	first := r3.Vec(mark.Point(frames[0][0].at).AtHeight(s.Floor))
	area := r3.Box{Min: first, Max: first}
	for _, frame := range frames {
		for _, body := range frame {
			area = vec.Enclose(area, body.at)
		}
	}
	for _, via := range p.Via {
		if !inSpace {
			via.Position.Z = 0
		}
		s.Via = append(s.Via, mark.Stroke(goalColour, 2*via.Radius, 8, mark.Point(via.Position)).Faded(0.25))
		area = vec.Enclose(area, via.Position)
	}

	s.headroom = area.Max.Z + reach

	around := func(share float64, within r3.Box) r3.Box {
		by := share * max(area.Size().X, area.Size().Y)
		wider := vec.Grow(area, r3.Vec{X: by, Y: by})
		wider.Min.Z, wider.Max.Z = room.Min.Z, room.Max.Z
		return r3.Box{Min: vec.Clamp(within.Min, wider), Max: vec.Clamp(within.Max, wider)}
	}
	const nearby = 0.4
	near, free := around(nearby+spare, room), around(spare, p.Workspace)
	area = vec.Grow(area, r3.Vec{X: 2.5 * reach, Y: 2.5 * reach})
	if spare > 0 {
		area = vec.Enclose(vec.Enclose(area, free.Min), free.Max)
	}
	if mapped, ok := usermap.Bounds(p.Obstacles); ok {
		within := near
		if spare > 0 { // a goal may be anywhere
			within.Min.X, within.Min.Y, within.Max.X, within.Max.Y = room.Min.X, room.Min.Y, room.Max.X, room.Max.Y
		}
		area = vec.Enclose(vec.Enclose(area, vec.Clamp(mapped.Min, within)), vec.Clamp(mapped.Max, within))
		s.Camera.Elevation = max(s.Camera.Elevation, 45) // to look over walls
	}
	for _, obstacle := range p.Obstacles {
		for _, f := range obstacleSolid(obstacleColour, obstacle.At(0), near, inSpace) {
			for _, corner := range f.Points {
				area = vec.Enclose(area, r3.Vec(corner))
			}
		}
	}

	if area.Size().Y > 1.2*area.Size().X { // the longer side runs across the picture, and the rulers stay in front
		s.Camera.Azimuth = -270 - s.Camera.Azimuth
	}
	area.Min.Z = s.Floor
	s.Bounds = [2]mark.Point{mark.Point(area.Min), mark.Point(area.Max)}
	inner := vec.Grow(p.Workspace, r3.Vec{X: -reach / 2, Y: -reach / 2})
	s.Free = [2]mark.Point{mark.Point(inner.Min), mark.Point(inner.Max)}
	s.layFloor(area, p.Workspace, inSpace)
	area.Max.Z = room.Max.Z
	if s.shown = area; inSpace {
		s.shown.Min.Z -= reach // for a scanned floor
	}
	for _, obstacle := range p.Obstacles {
		if obstacle.Motion != nil {
			s.Movers = append(s.Movers, newMover(obstacle, area, inSpace))
		} else if faces := obstacleSolid(obstacleColour, obstacle, area, inSpace); faces != nil {
			s.Obstacles = append(s.Obstacles, faces)
		}
	}
	return s
}

// Shows reports whether every body of the frames is above the stage's floor.
func (d *Document) Shows(frames []Frame) bool {
	low, high := d.Stage.Bounds[0], d.Stage.Bounds[1]
	return !slices.ContainsFunc(slices.Concat(frames...), func(body pose) bool {
		return body.at.X < low.X || body.at.X > high.X || body.at.Y < low.Y || body.at.Y > high.Y
	})
}

// obstacleSolid returns the part of an obstacle that is in the room, or nil. A sphere stays whole.
func obstacleSolid(colour string, o problem.Obstacle, room r3.Box, inSpace bool) mark.Solid {
	faces := opaqueSolid(colour, o, room, inSpace)
	for i := range faces {
		faces[i].Opacity = obstacleOpacity
	}
	return faces
}

func opaqueSolid(colour string, o problem.Obstacle, room r3.Box, inSpace bool) mark.Solid {
	outline, height := mark.Circle(o.Center, o.Radius, 32), o.Height
	switch {
	case o.Shape == problem.Mapped: // a relief
		return nil
	case o.Shape == problem.Box:
		outline, height = mark.Rectangle(o.Center, o.Size, o.Yaw), o.Size.Z
	case o.Shape == problem.Sphere && inSpace:
		if r3.Norm(r3.Sub(vec.Clamp(o.Center, room), o.Center)) > o.Radius {
			return nil
		}
		return sphere(colour, o.Center, o.Radius)
	}
	bottom, top := room.Min.Z, room.Max.Z
	if inSpace {
		bottom, top = max(bottom, o.Center.Z-height/2), min(top, o.Center.Z+height/2)
	}
	if outline = crop(outline, room); len(outline) < 3 || bottom > top {
		return nil
	}
	return mark.Prism(colour, outline, bottom, top, o.Shape != problem.Box)
}

// crop returns the part of a convex outline that is within a box, as seen from above.
func crop(outline []mark.Point, box r3.Box) (kept []mark.Point) {
	corners := make([]r3.Vec, len(outline))
	for i, p := range outline {
		corners[i] = r3.Vec(p)
	}
	for _, p := range usermap.Crop(corners, vec.Grow(box, r3.Vec{Z: math.MaxFloat32})) {
		kept = append(kept, mark.Point(p))
	}
	return kept
}

// layFloor draws the area with a grid and rulers. The part outside the workspace is left blank.
func (s *stage) layFloor(area, workspace r3.Box, withHeights bool) {
	low, high := mark.Point(area.Min), mark.Point(area.Max).AtHeight(s.Floor)
	plate := mark.Rectangle(r3.Vec(between(low, high, 0.5)), area.Size(), 0)
	s.Ground = []mark.Mark{{Points: plate, Stroke: rimColour, Fill: "#ffffff", Pixels: 0.8, Opacity: 1}}
	if free := crop(plate, workspace); len(free) >= 3 {
		s.Ground = append(s.Ground, mark.Mark{Points: free, Fill: floorColour, Stroke: gridColour, Pixels: 0.8, Opacity: 1})
	}

	step := roundStep(max(area.Size().X, area.Size().Y) / 14)
	x := newRuler("x (m)", mark.Point{Y: -1}, low.X, high.X, step, func(v float64) mark.Point { return mark.Point{X: v, Y: low.Y, Z: low.Z} })
	y := newRuler("y (m)", mark.Point{X: -1}, low.Y, high.Y, step, func(v float64) mark.Point { return mark.Point{X: low.X, Y: v, Z: low.Z} })
	for _, tick := range x.Ticks {
		s.Ground = append(s.Ground, mark.Stroke(gridColour, 0, 0.7, tick, mark.Point{X: tick.X, Y: high.Y, Z: low.Z}))
	}
	for _, tick := range y.Ticks {
		s.Ground = append(s.Ground, mark.Stroke(gridColour, 0, 0.7, tick, mark.Point{X: high.X, Y: tick.Y, Z: low.Z}))
	}
	s.Rulers = []ruler{x, y}
	if withHeights {
		foot := mark.Point{X: low.X, Y: high.Y, Z: low.Z}
		step = roundStep(max(step, area.Size().Z/14))
		s.Ground = append(s.Ground, mark.Stroke(rimColour, 0, 0.8, foot, foot.AtHeight(area.Max.Z)))
		s.Rulers = append(s.Rulers, newRuler("z (m)", mark.Point{X: -1, Y: 1}, low.Z+step/4, area.Max.Z, step, foot.AtHeight))
	}
}

func newRuler(title string, outward mark.Point, from, to, step float64, at func(float64) mark.Point) ruler {
	r := ruler{Title: title, Outward: outward, Ticks: []mark.Point{}, Labels: []string{}}
	for i := range int(math.Floor(to/step)-math.Ceil(from/step)) + 1 {
		value := (math.Ceil(from/step) + float64(i)) * step
		r.Ticks, r.Labels = append(r.Ticks, at(value)), append(r.Labels, strconv.FormatFloat(value, 'g', 10, 64))
	}
	return r
}

// roundStep returns the least of 1, 2 and 5 times a power of ten that is not below rough.
func roundStep(rough float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, multiple := range []float64{1, 2, 5} {
		if multiple*power >= rough {
			return multiple * power
		}
	}
	return 10 * power
}

func sphere(colour string, centre r3.Vec, radius float64) mark.Solid {
	const bands, sectors = 10, 20
	corner := func(band, sector int) mark.Point {
		way := mark.Direction(2*math.Pi*float64(sector)/sectors, math.Pi*(float64(band)/bands-0.5))
		return mark.Point(r3.Add(centre, r3.Scale(radius, way)))
	}
	var faces mark.Solid
	for b := range bands {
		for s := range sectors {
			faces = append(faces, mark.Face(colour, false, corner(b, s), corner(b, s+1), corner(b+1, s+1), corner(b+1, s)))
		}
	}
	return faces
}

func between(a, b mark.Point, t float64) mark.Point {
	return mark.Point(vec.Between(r3.Vec(a), r3.Vec(b), t))
}
