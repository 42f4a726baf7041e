package view

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

const obstacleOpacity = 0.52

// stage is everything that stands still.
type stage struct {
	Floor     float64  `json:"floor"`  // its height
	Bounds    [2]point `json:"bounds"` // the corners of a box around everything
	Free      [2]point `json:"free"`   // those of the part of the workspace in which a clicked goal puts the robots
	Ground    []mark   `json:"ground"`
	Rulers    []ruler  `json:"rulers"`
	Obstacles []solid  `json:"obstacles"`
	Via       []mark   `json:"via"`
	Camera    Camera   `json:"camera"`
}

// ruler is an axis with labels, which are left out while the camera looks along it.
type ruler struct {
	Title   string   `json:"title"`
	Outward point    `json:"outward"` // where the labels go
	Ticks   []point  `json:"ticks"`
	Labels  []string `json:"labels"`
}

// newStage shows the frames and the obstacles around them. spare adds that share of their extent
// on each side, as far as the workspace goes.
func newStage(scene *files.Scene, frames []Frame, spare float64) stage {
	p := scene.Problem
	reach, inSpace := robotReach(p.Team), flies(p.Team)
	s := stage{Obstacles: []solid{}, Via: []mark{}, Camera: Camera{Azimuth: -118, Elevation: 24}}

	// Obstacles are cut off where they cannot matter, so that walls and ceilings hide nothing.
	room := grow(p.Workspace, r3.Vec{X: 3 * reach, Y: 3 * reach, Z: reach})
	if !inSpace {
		room.Min.Z, room.Max.Z, s.Camera = 0, 1.5*reach, Camera{Azimuth: -105, Elevation: 45}
	} else if scene.Floor != nil {
		room.Min.Z = *scene.Floor
	}
	s.Floor = room.Min.Z

	first := r3.Vec(point(frames[0][0].at).atHeight(s.Floor))
	area := r3.Box{Min: first, Max: first}
	for _, frame := range frames {
		for _, body := range frame {
			area = enclose(area, body.at)
		}
	}
	for _, via := range p.Via {
		if !inSpace {
			via.Position.Z = 0
		}
		s.Via = append(s.Via, stroke(goalColour, 2*via.Radius, 8, point(via.Position)).faded(0.25))
		area = enclose(area, via.Position)
	}

	around := func(share float64, within r3.Box) r3.Box {
		by := share * max(area.Size().X, area.Size().Y)
		wider := grow(area, r3.Vec{X: by, Y: by})
		wider.Min.Z, wider.Max.Z = room.Min.Z, room.Max.Z
		return r3.Box{Min: clamp(within.Min, wider), Max: clamp(within.Max, wider)}
	}
	const nearby = 0.4
	near, free := around(nearby+spare, room), around(spare, p.Workspace)
	area = grow(area, r3.Vec{X: 2.5 * reach, Y: 2.5 * reach})
	if spare > 0 {
		area = enclose(enclose(area, free.Min), free.Max)
	}
	for _, obstacle := range p.Obstacles {
		for _, f := range obstacleSolid(obstacle, near, inSpace) {
			for _, corner := range f.Points {
				area = enclose(area, r3.Vec(corner))
			}
		}
	}

	if area.Size().Y > 1.2*area.Size().X { // the longer side runs across the picture, and the rulers stay in front
		s.Camera.Azimuth = -270 - s.Camera.Azimuth
	}
	area.Min.Z = s.Floor
	s.Bounds = [2]point{point(area.Min), point(area.Max)}
	inner := grow(p.Workspace, r3.Vec{X: -reach / 2, Y: -reach / 2})
	s.Free = [2]point{point(inner.Min), point(inner.Max)}
	s.layFloor(area, p.Workspace, inSpace)
	area.Max.Z = room.Max.Z
	for _, obstacle := range p.Obstacles {
		if faces := obstacleSolid(obstacle, area, inSpace); faces != nil {
			for i := range faces {
				faces[i].Opacity = obstacleOpacity
			}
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
func obstacleSolid(o problem.Obstacle, room r3.Box, inSpace bool) solid {
	outline, height := circle(o.Center, o.Radius, 32), o.Height
	switch {
	case o.Shape == problem.Box:
		outline, height = rectangle(o.Center, o.Size, o.Yaw), o.Size.Z
	case o.Shape == problem.Sphere && inSpace:
		if r3.Norm(r3.Sub(clamp(o.Center, room), o.Center)) > o.Radius {
			return nil
		}
		return sphere(obstacleColour, o.Center, o.Radius)
	}
	bottom, top := room.Min.Z, room.Max.Z
	if inSpace {
		bottom, top = max(bottom, o.Center.Z-height/2), min(top, o.Center.Z+height/2)
	}
	if outline = crop(outline, room); len(outline) < 3 || bottom > top {
		return nil
	}
	return prism(obstacleColour, outline, bottom, top, o.Shape != problem.Box)
}

// crop returns the part of a convex outline that is within a box, as seen from above.
func crop(outline []point, box r3.Box) []point {
	for _, inside := range []func(point) float64{
		func(p point) float64 { return p.X - box.Min.X }, func(p point) float64 { return box.Max.X - p.X },
		func(p point) float64 { return p.Y - box.Min.Y }, func(p point) float64 { return box.Max.Y - p.Y },
	} {
		var kept []point
		for i, a := range outline {
			b := outline[(i+1)%len(outline)]
			if inside(a) >= 0 {
				kept = append(kept, a)
			}
			if inside(a)*inside(b) < 0 {
				kept = append(kept, between(a, b, inside(a)/(inside(a)-inside(b))))
			}
		}
		outline = kept
	}
	return outline
}

// layFloor draws the area with a grid and rulers. The part outside the workspace is left blank.
func (s *stage) layFloor(area, workspace r3.Box, withHeights bool) {
	low, high := point(area.Min), point(area.Max).atHeight(s.Floor)
	plate := rectangle(r3.Vec(between(low, high, 0.5)), area.Size(), 0)
	s.Ground = []mark{{Points: plate, Stroke: rimColour, Fill: "#ffffff", Pixels: 0.8, Opacity: 1}}
	if free := crop(plate, workspace); len(free) >= 3 {
		s.Ground = append(s.Ground, mark{Points: free, Fill: floorColour, Stroke: gridColour, Pixels: 0.8, Opacity: 1})
	}

	step := roundStep(max(area.Size().X, area.Size().Y) / 14)
	x := newRuler("x (m)", point{Y: -1}, low.X, high.X, step, func(v float64) point { return point{X: v, Y: low.Y, Z: low.Z} })
	y := newRuler("y (m)", point{X: -1}, low.Y, high.Y, step, func(v float64) point { return point{X: low.X, Y: v, Z: low.Z} })
	for _, tick := range x.Ticks {
		s.Ground = append(s.Ground, stroke(gridColour, 0, 0.7, tick, point{X: tick.X, Y: high.Y, Z: low.Z}))
	}
	for _, tick := range y.Ticks {
		s.Ground = append(s.Ground, stroke(gridColour, 0, 0.7, tick, point{X: high.X, Y: tick.Y, Z: low.Z}))
	}
	s.Rulers = []ruler{x, y}
	if withHeights {
		foot := point{X: low.X, Y: high.Y, Z: low.Z}
		step = roundStep(max(step, area.Size().Z/14))
		s.Ground = append(s.Ground, stroke(rimColour, 0, 0.8, foot, foot.atHeight(area.Max.Z)))
		s.Rulers = append(s.Rulers, newRuler("z (m)", point{X: -1, Y: 1}, low.Z+step/4, area.Max.Z, step, foot.atHeight))
	}
}

func newRuler(title string, outward point, from, to, step float64, at func(float64) point) ruler {
	r := ruler{Title: title, Outward: outward, Ticks: []point{}, Labels: []string{}}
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

func grow(box r3.Box, by r3.Vec) r3.Box {
	return r3.Box{Min: r3.Sub(box.Min, by), Max: r3.Add(box.Max, by)}
}

func enclose(box r3.Box, p r3.Vec) r3.Box {
	return r3.Box{
		Min: r3.Vec{X: min(box.Min.X, p.X), Y: min(box.Min.Y, p.Y), Z: min(box.Min.Z, p.Z)},
		Max: r3.Vec{X: max(box.Max.X, p.X), Y: max(box.Max.Y, p.Y), Z: max(box.Max.Z, p.Z)},
	}
}

func clamp(p r3.Vec, box r3.Box) r3.Vec {
	return r3.Vec{X: min(max(p.X, box.Min.X), box.Max.X), Y: min(max(p.Y, box.Min.Y), box.Max.Y), Z: min(max(p.Z, box.Min.Z), box.Max.Z)}
}
