package files

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/internal/yamldoc"
	"pcdbcbs/planner/problem"
)

const defaultViaRadius = 0.1 // m

// readNative reads our own layout, in which every key must be known.
func readNative(root yamldoc.Value, scene *Scene) {
	requireVersion(root.Get("version"))
	root.Only("version", "team", "workspace", "obstacles", "start", "via", "goal", "name", "floor", "hardware")
	team := readTeam(root.Get("team"))
	if root.Err() != nil {
		return
	}
	p, axes := scene.Problem, axesOf(team)
	p.Team = team
	optional(&p.Name, root.Get("name"), yamldoc.Value.Text)
	bodies := readBodyNames(root.Get("team"), scene)

	workspace := root.Get("workspace")
	workspace.Only("min", "max")
	p.Workspace = r3.Box{Min: point(workspace.Get("min"), axes), Max: point(workspace.Get("max"), axes)}
	requireVolume(workspace, p.Workspace, axes)

	for i, item := range root.Get("obstacles").List(maxObstacles) {
		obstacle := readObstacle(item, axes)
		if body := item.Get("body"); body.Given() {
			scene.Tracked[i] = bodies.claim(body)
			obstacle.Name = scene.Tracked[i]
		}
		optional(&obstacle.Name, item.Get("name"), yamldoc.Value.Text)
		p.Obstacles = append(p.Obstacles, obstacle)
	}

	p.Start, p.Goal = readPlacement(root.Get("start"), team), readPlacement(root.Get("goal"), team)
	for _, item := range root.Get("via").List(maxVias) {
		via := problem.Via{Position: position(item, axes, "radius"), Radius: defaultViaRadius}
		optional(&via.Radius, item.Get("radius"), yamldoc.Value.Positive)
		p.Via = append(p.Via, via)
	}
}

func readObstacle(v yamldoc.Value, axes int) problem.Obstacle {
	only := func(keys ...string) { v.Only(append([]string{"type", "center", "name", "body"}, keys...)...) }
	v.Known("type", "center")
	var o problem.Obstacle
	switch v.Get("type").OneOf("box", "sphere", "cylinder") {
	case "box":
		only("size", "yaw")
		o = problem.Obstacle{Shape: problem.Box, Size: point(v.Get("size"), axes)}
		requirePositive(v.Get("size"), v.Get("size").Len())
		optional(&o.Yaw, v.Get("yaw"), yamldoc.Value.Angle)
	case "sphere":
		only("radius")
		o = problem.Obstacle{Shape: problem.Sphere, Radius: v.Get("radius").Positive()}
	case "cylinder":
		only("radius", "height")
		o = problem.Obstacle{Shape: problem.Cylinder, Radius: v.Get("radius").Positive()}
		if height := v.Get("height"); axes == 3 || height.Given() {
			o.Height = height.Positive()
		}
	}
	o.Center = point(v.Get("center"), axes)
	return o
}

// readPlacement returns the state of a team at rest.
func readPlacement(v yamldoc.Value, team problem.Team) []float64 {
	at, yaw := position(v, axesOf(team), "yaw", "formation"), 0.0
	optional(&yaw, v.Get("yaw"), yamldoc.Value.Angle)
	if v.Err() != nil {
		return nil
	}
	var state []float64
	switch team := team.(type) {
	case *problem.Multirotors:
		state = readHover(v.Get("formation"), team)
	case *problem.Unicycles:
		state = readChain(v.Get("formation"), team)
	}
	return team.Place(state, at, yaw)
}

func readHover(v yamldoc.Value, team *problem.Multirotors) []float64 {
	n := team.Size()
	if !v.Given() {
		bearings, ok := defaultBearings(team)
		if !ok {
			v.Failf("found no room for %d robots of radius %g m above the payload; lengthen the cables or give a formation", n, team.Radius)
		}
		return hoverState(bearings)
	}
	v.Only("azimuth", "elevation")
	azimuths, elevation := evenAzimuths(n), v.Get("elevation")
	if azimuth := v.Get("azimuth"); azimuth.Given() && azimuth.HasLength(n, n, "angles, one for each robot") {
		azimuths = oneOrEach(azimuth, n, yamldoc.Value.Angle)
	}
	elevations := oneOrEach(elevation, n, func(v yamldoc.Value) float64 {
		if !v.Given() {
			return steepElevation
		}
		angle := v.Angle()
		if angle < 0 || angle > math.Pi/2+0.01 { // 1.571 is upright too
			v.Expected("an angle above the horizontal, from 0 to 1.57 in radians or 0deg to 90deg")
		}
		return angle
	})
	bearings := make([]r3.Vec, n)
	for i := range bearings {
		bearings[i] = bearing(azimuths[i], elevations[i])
	}
	return hoverState(bearings)
}

func readChain(v yamldoc.Value, team *problem.Unicycles) []float64 {
	n, state := team.Size(), defaultChain(team)
	if v.Given() {
		v.Only("heading", "rod_angle")
	}
	if heading := v.Get("heading"); heading.Given() {
		copy(state[2:], oneOrEach(heading, n, yamldoc.Value.Angle))
	}
	if angle := v.Get("rod_angle"); angle.Given() {
		copy(state[2+n:], oneOrEach(angle, n-1, yamldoc.Value.Angle))
	}
	return state
}

// position reads a bare point, or the position in a mapping that may have these other keys.
func position(v yamldoc.Value, axes int, others ...string) r3.Vec {
	if !v.IsMapping() {
		return point(v, axes)
	}
	v.Only(append([]string{"position"}, others...)...)
	return point(v.Get("position"), axes)
}

func point(v yamldoc.Value, axes int) r3.Vec {
	p := vector(v, axes)
	v.RefuseDecimalCommas()
	return p
}
