package rviz

import (
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/team/kinds"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// Sizes that are only for the eye, in metres.
const (
	payloadRadius  = 0.025
	unicycleHeight = 0.04
	flatHeight     = 0.1 // of every obstacle to a team on the ground
	floorThickness = 0.002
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
	l.lines(msgs.MarkerLineList, l.drawing.line, ends)
}

// Floor draws a sheet across a box, for Publish Point to hit. It lies at z = 0 wherever the true
// floor is, since 2D Goal Pose always clicks on that plane.
func (l Layer) Floor(box r3.Box) {
	center, size := box.Center(), box.Size()
	center.Z, size.Z = -floorThickness, floorThickness // just below the grid, which would flicker in it
	l.add(msgs.MarkerCube, upright(center, 0), size)
}

// Plumb draws a line from a point to the floor, which shows where a click would have to be.
func (l Layer) Plumb(point r3.Vec) {
	if point.Z != 0 {
		l.lines(msgs.MarkerLineList, l.drawing.line, []r3.Vec{point, {X: point.X, Y: point.Y}})
	}
}

// Obstacle draws the part of a solid that is at heights which the scene's team can reach. The rest
// would hide the team, and catch clicks. In the air a sphere stays whole. A map is left to [Maps].
func (l Layer) Obstacle(scene *files.Scene, o problem.Obstacle) {
	if o.Shape == problem.Mapped {
		return
	}
	kind, size := msgs.MarkerCylinder, r3.Vec{X: 2 * o.Radius, Y: 2 * o.Radius, Z: o.Height}
	if o.Shape == problem.Box {
		kind, size = msgs.MarkerCube, o.Size
	}
	bottom, top := 0.0, flatHeight
	if team := scene.Problem.Team; !team.Planar() {
		if o.Shape == problem.Sphere {
			l.Ball(o.Center, o.Radius)
			return
		}
		radius := kinds.Of(team).Shape(0).Radius
		bottom, top = scene.Problem.Workspace.Min.Z-radius, scene.Problem.Workspace.Max.Z+radius
		if scene.Floor != nil {
			bottom = *scene.Floor
		}
		bottom, top = max(bottom, o.Center.Z-size.Z/2), min(top, o.Center.Z+size.Z/2)
	}
	if o.Center.Z, size.Z = (bottom+top)/2, top-bottom; size.Z > 0 {
		l.add(kind, upright(o.Center, o.Yaw), size)
	}
}

// Team draws the robots in their collision shapes, with their cables and payload or their rods.
// poses has the robots, and then any payload. They need not be a state, so cables may be slack.
func (l Layer) Team(team problem.Team, poses []problem.Pose) {
	var centres, ends []r3.Vec
	width := l.drawing.line
	for body, pose := range poses {
		switch shape := kinds.Of(team).Shape(body); {
		case team.Planar():
			pose.Position.Z, width = unicycleHeight/2, max(2*problem.LinkRadius, width)
			l.add(msgs.MarkerCube, pose, r3.Vec{X: shape.Length, Y: shape.Width, Z: unicycleHeight})
		case body < team.Size():
			l.Ball(pose.Position, shape.Radius)
		default:
			l.Ball(pose.Position, max(shape.Radius, payloadRadius, 4*l.drawing.line))
			l.Plumb(pose.Position)
		}
		centres = append(centres, pose.Position)
	}
	for _, link := range team.Links() {
		ends = append(ends, centres[link.From], centres[link.To])
	}
	l.lines(msgs.MarkerLineList, width, ends)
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
	l.lines(msgs.MarkerLineStrip, 2*l.drawing.line, anchor)
	for _, trail := range robots {
		l.lines(msgs.MarkerLineStrip, l.drawing.line, trail)
	}
}
