package files

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/userfile/yamldoc"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/internal/team/kinds"
	"pcdbcbs/planner/problem"
)

// readDynobench reads the layout of the paper's authors. Keys that only their programs use pass.
func readDynobench(root yamldoc.Value, scene *Scene, models modelFolder) {
	root.Known("environment", "joint_robot", "robots", "name", "floor", "hardware")
	refuseNative(root.Get("via"))
	entry := coupledEntry(root)
	entry.Known("type", "start", "goal")
	team := models.team(entry.Get("type"), entry.Get("start").Len())
	if root.Err() != nil {
		return
	}
	p := scene.Problem
	p.Team, scene.Robots = team, defaultNames(team)
	p.Start, p.Goal = kinds.Of(team).ReadState(entry.Get("start")), kinds.Of(team).ReadState(entry.Get("goal"))
	requireAgreement(entry, team)

	env := root.Get("environment")
	env.Known("min", "max", "obstacles")
	for _, item := range env.Get("obstacles").List(maxObstacles) {
		p.Obstacles = append(p.Obstacles, readDynobenchObstacle(root, item, scene))
	}
	readWorkspace(root, env, p, yamldoc.Vector)
}

func coupledEntry(root yamldoc.Value) yamldoc.Value {
	entries := root.Get("joint_robot")
	if len(entries.List(team.MaxRobots)) == 0 {
		entries = root.Get("robots")
	}
	if entries.Len() != 1 {
		entries.Expected("a list with one entry for the whole team, under joint_robot or robots")
	}
	return entries.At(0)
}

// requireAgreement refuses an entry that describes another team than its model does. The authors'
// viewer reads these keys, and their planner reads the model. Some of their chains list a rod too many.
func requireAgreement(entry yamldoc.Value, team problem.Team) {
	const slack = 1e-6 // m
	model := entry.Get("type").Text()
	if count := entry.Get("quadsNum"); count.Filled() && count.Number() != float64(team.Size()) {
		count.Failf("is %v, but the model %s has %d robots", count.Number(), model, team.Size())
	}
	given := entry.Get("l")
	for i, link := range team.Links() {
		stated := given
		if given.IsList() {
			stated = given.At(i)
		}
		if stated.Filled() && math.Abs(stated.Number()-link.Length) > slack {
			stated.Failf("is %v m, but the model %s has %v m, and plans are for the model; correct l, or give a model of your own with --models",
				stated.Number(), model, link.Length)
		}
	}
}

func readDynobenchObstacle(root, v yamldoc.Value, scene *Scene) problem.Obstacle {
	v.Known("type", "center", "size", "velocity", "path")
	shape, size, axes := v.Get("type").OneOf("box", "sphere", "map"), v.Get("size"), axesOf(scene.Problem.Team)
	if shape == "map" {
		return readMap(root, v, scene)
	}
	refuseNative(v.Get("yaw"))
	point := func(v yamldoc.Value) r3.Vec { return yamldoc.Vector(v, axes) }
	if shape == "sphere" {
		size.NumbersBetween(1, 3)
		sphere := problem.Obstacle{Shape: problem.Sphere, Radius: size.At(0).Positive()}
		readPlace(v, &sphere, point)
		return sphere
	}
	box := problem.Obstacle{Shape: problem.Box, Size: yamldoc.Vector(size, 2)}
	if size.Len() == 2 { // dynobench's flat box is one metre high
		box.Size.Z, axes = 1, 2
	}
	readPlace(v, &box, point)
	if min(box.Size.X, box.Size.Y, box.Size.Z) < 0 {
		size.Failf("expected edge lengths that are not negative")
	}
	return box
}

// refuseNative fails at a key that would change the problem in our layout and means nothing in dynobench's.
func refuseNative(v yamldoc.Value) {
	if v.Given() {
		v.Failf("the dynobench layout has no such key; the layout with version, team and workspace has")
	}
}

// axesOf returns the number of coordinates that a position needs.
func axesOf(team problem.Team) int {
	if team.Planar() {
		return 2
	}
	return 3
}
