package files

import (
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/userfile/yamldoc"
	"pcdbcbs/internal/usermap"
	"pcdbcbs/planner/internal/team/kinds"
	"pcdbcbs/planner/problem"
)

const defaultViaRadius = 0.1 // m

// readNative reads our own layout, in which every key must be known.
func readNative(root yamldoc.Value, scene *Scene) {
	requireVersion(root.Get("version"))
	root.Only("version", "team", "workspace", "obstacles", "start", "via", "goal", "name", "floor", "hardware")
	root.Get("team").Known("type", "robots")
	team := readKind(root.Get("team").Get("type"), nativeLayout).Read(root.Get("team"))
	if root.Err() != nil {
		return
	}
	p, axes := scene.Problem, axesOf(team)
	p.Team = team
	yamldoc.Optional(&p.Name, root.Get("name"), yamldoc.Value.Text)
	bodies := readBodyNames(root.Get("team"), scene)

	for i, item := range root.Get("obstacles").List(maxObstacles) {
		obstacle := readObstacle(root, item, scene)
		if body := item.Get("body"); body.Given() {
			scene.Tracked[i] = bodies.claim(body)
			obstacle.Name = scene.Tracked[i]
		}
		if speed := item.Get("wander"); speed.Given() {
			if scene.Tracked[i] == "" {
				speed.Failf("an obstacle that wanders needs a body, by which motion capture tells where it is")
			}
			if scene.Wandering == nil {
				scene.Wandering = map[int]float64{}
			}
			scene.Wandering[i] = speed.Positive()
		}
		yamldoc.Optional(&obstacle.Name, item.Get("name"), yamldoc.Value.Text)
		p.Obstacles = append(p.Obstacles, obstacle)
	}

	workspace := root.Get("workspace")
	if _, mapped := usermap.Bounds(p.Obstacles); workspace.Given() || !mapped {
		workspace.Only("min", "max")
	}
	readWorkspace(root, workspace, p, yamldoc.Point)

	p.Start, p.Goal = readPlacement(root.Get("start"), team), readPlacement(root.Get("goal"), team)
	for _, item := range root.Get("via").List(maxVias) {
		via := problem.Via{Position: position(item, axes, "radius"), Radius: defaultViaRadius}
		yamldoc.Optional(&via.Radius, item.Get("radius"), yamldoc.Value.Positive)
		p.Via = append(p.Via, via)
	}
}

func readObstacle(root, v yamldoc.Value, scene *Scene) problem.Obstacle {
	axes := axesOf(scene.Problem.Team)
	only := func(keys ...string) {
		v.Only(append([]string{"type", "center", "name", "body", "velocity", "path", "wander"}, keys...)...)
	}
	v.Known("type", "center")
	var o problem.Obstacle
	switch v.Get("type").OneOf("box", "sphere", "cylinder", "map") {
	case "map":
		return readMap(root, v, scene)
	case "box":
		only("size", "yaw")
		o = problem.Obstacle{Shape: problem.Box, Size: yamldoc.Point(v.Get("size"), axes)}
		yamldoc.RequirePositive(v.Get("size"), v.Get("size").Len())
		yamldoc.Optional(&o.Yaw, v.Get("yaw"), yamldoc.Value.Angle)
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
	readPlace(v, &o, func(v yamldoc.Value) r3.Vec { return yamldoc.Point(v, axes) })
	if o.Motion != nil && v.Get("body").Given() {
		v.Get("body").Failf("an obstacle that motion capture places has no velocity or path")
	}
	return o
}

// readPlacement returns the state of a team at rest.
func readPlacement(v yamldoc.Value, team problem.Team) []float64 {
	at, yaw := position(v, axesOf(team), "yaw", "formation"), 0.0
	yamldoc.Optional(&yaw, v.Get("yaw"), yamldoc.Value.Angle)
	if v.Err() != nil {
		return nil
	}
	return team.Place(kinds.Of(team).ReadFormation(v.Get("formation")), at, yaw)
}

// position reads a bare point, or the position in a mapping that may have these other keys.
func position(v yamldoc.Value, axes int, others ...string) r3.Vec {
	if !v.IsMapping() {
		return yamldoc.Point(v, axes)
	}
	v.Only(append([]string{"position"}, others...)...)
	return yamldoc.Point(v.Get("position"), axes)
}
