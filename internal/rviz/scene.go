package rviz

import (
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/msgs"
	"pcdbcbs/planner/problem"
)

// Sizes that are only for the eye, in metres.
const (
	lineWidth      = 0.006
	payloadRadius  = 0.025
	unicycleHeight = 0.04
	flatHeight     = 0.1 // of an obstacle that the scene gives no height
)

const maxTrailPoints = 100

// Workspace draws the edges of a box.
func (l Layer) Workspace(box r3.Box) {
	corners := box.Vertices() // the bottom's four in a ring, then the top's
	var ends []r3.Vec
	for i := range 4 {
		next := (i + 1) % 4
		ends = append(ends, corners[i], corners[next], corners[4+i], corners[4+next], corners[i], corners[4+i])
	}
	l.lines(msgs.MarkerLineList, lineWidth, ends)
}

// Obstacle draws a solid.
func (l Layer) Obstacle(o problem.Obstacle) {
	kind, size := msgs.MarkerCube, o.Size
	switch o.Shape {
	case problem.Box:
	case problem.Sphere:
		kind, size = msgs.MarkerSphere, r3.Vec{X: 2 * o.Radius, Y: 2 * o.Radius, Z: 2 * o.Radius}
	case problem.Cylinder:
		kind, size = msgs.MarkerCylinder, r3.Vec{X: 2 * o.Radius, Y: 2 * o.Radius, Z: o.Height}
	}
	if size.Z == 0 {
		size.Z = flatHeight
	}
	l.add(kind, upright(o.Center, o.Yaw), size)
}

// Team draws the robots in their collision shapes, with their cables and payload or their rods.
func (l Layer) Team(team problem.Team, state []float64) {
	var ends []r3.Vec
	switch poses := team.Poses(state); team := team.(type) {
	case *problem.Multirotors:
		for _, pose := range poses {
			l.Ball(pose.Position, team.Radius)
			ends = append(ends, pose.Position, team.Anchor(state))
		}
		l.Ball(team.Anchor(state), payloadRadius)
		l.lines(msgs.MarkerLineList, lineWidth, ends)
	case *problem.Unicycles:
		for _, pose := range poses {
			l.add(msgs.MarkerCube, pose, r3.Vec{X: team.Length, Y: team.Width, Z: unicycleHeight})
			ends = append(ends, pose.Position)
		}
		l.lines(msgs.MarkerLineStrip, 2*problem.LinkRadius, ends)
	}
}

// Trails draws the way that each robot takes in a plan and, bolder, the way of the team's anchor.
func (l Layer) Trails(team problem.Team, plan *problem.Plan) {
	count := min(len(plan.States), maxTrailPoints)
	if count < 2 {
		return
	}
	var anchor []r3.Vec
	robots := make([][]r3.Vec, team.Size())
	for i := range count {
		state := plan.States[i*(len(plan.States)-1)/(count-1)]
		anchor = append(anchor, team.Anchor(state))
		for robot, pose := range team.Poses(state) {
			robots[robot] = append(robots[robot], pose.Position)
		}
	}
	l.lines(msgs.MarkerLineStrip, 2*lineWidth, anchor)
	for _, trail := range robots {
		l.lines(msgs.MarkerLineStrip, lineWidth/2, trail)
	}
}
