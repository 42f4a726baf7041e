package files

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/internal/yamldoc"
	"pcdbcbs/planner/problem"
)

// roundingSlack is how far from 1 the length of a direction or quaternion may be. Rounding to two
// digits stays within 0.01; a much larger error is a slip in the order of the numbers.
const roundingSlack = 0.05

// readDynobench reads the layout of the paper's authors. Keys that only their programs use pass.
func readDynobench(root yamldoc.Value, scene *Scene, models modelFolder) {
	root.Known("environment", "joint_robot", "robots", "name", "floor", "hardware")
	refuseNative(root.Get("via"))
	entry := coupledEntry(root)
	entry.Known("type", "start", "goal")
	team := models.team(entry.Get("type"))
	if root.Err() != nil {
		return
	}
	p := scene.Problem
	p.Team, scene.Robots = team, defaultNames(team)
	p.Start, p.Goal = readState(entry.Get("start"), team), readState(entry.Get("goal"), team)

	env, axes := root.Get("environment"), axesOf(team)
	env.Known("min", "max", "obstacles")
	p.Workspace = r3.Box{Min: vector(env.Get("min"), axes), Max: vector(env.Get("max"), axes)}
	requireVolume(env, p.Workspace, axes)
	for _, item := range env.Get("obstacles").List(maxObstacles) {
		p.Obstacles = append(p.Obstacles, readDynobenchObstacle(item, axes))
	}
}

func coupledEntry(root yamldoc.Value) yamldoc.Value {
	entries := root.Get("joint_robot")
	if len(entries.List(maxRobots)) == 0 {
		entries = root.Get("robots")
	}
	if entries.Len() != 1 {
		entries.Expected("a list with one entry for the whole team, under joint_robot or robots")
	}
	return entries.At(0)
}

func readDynobenchObstacle(v yamldoc.Value, axes int) problem.Obstacle {
	v.Known("type", "center", "size")
	refuseNative(v.Get("yaw"))
	size := v.Get("size")
	if v.Get("type").OneOf("box", "sphere") == "sphere" {
		size.NumbersBetween(1, 3)
		return problem.Obstacle{Shape: problem.Sphere, Center: vector(v.Get("center"), axes), Radius: size.At(0).Positive()}
	}
	box := problem.Obstacle{Shape: problem.Box, Size: vector(size, 2)}
	if size.Len() == 2 { // dynobench's flat box is one metre high
		box.Size.Z, axes = 1, 2
	}
	box.Center = vector(v.Get("center"), axes)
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

// readState reads a whole state and restores the unit length of what was rounded.
func readState(v yamldoc.Value, team problem.Team) []float64 {
	state := v.Numbers(team.StateSize())
	if onGround(team) {
		return state
	}
	normalise := func(what string, robot, from, length int) {
		part := state[from : from+length]
		norm := floats.Norm(part, 2)
		if math.Abs(norm-1) > roundingSlack {
			v.At(from).Failf("expected the %s of robot %d to have length 1, found %v of length %.3g", what, robot+1, part, norm)
			return
		}
		floats.Scale(1/norm, part)
	}
	for i := range team.Size() {
		normalise("cable direction", i, 6+6*i, 3)
		normalise("quaternion", i, 6+6*team.Size()+7*i, 4)
	}
	return state
}

// axesOf returns the number of coordinates that a position needs.
func axesOf(team problem.Team) int {
	if onGround(team) {
		return 2
	}
	return 3
}
