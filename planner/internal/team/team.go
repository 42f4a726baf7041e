// Package team is all that the search and the optimiser know about a team of robots.
//
// A team's motion has three forms. The search moves each robot alone and knows a [Motion]: where
// every joint is. The optimiser knows a [Trajectory] of minimal states, whose coordinates cannot
// stretch a link. Users know the states of package problem.
package team

import (
	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/problem"
)

// Team is one kind of coupled robots. It keeps scratch space, so each goroutine needs its own.
type Team interface {
	Structure
	Dynamics
	Geometry

	// Encode returns the minimal state for a state of package problem, and Decode is its inverse.
	Encode(state []float64) []float64
	Decode(x []float64) []float64
	// Command returns the action of package problem for the action u in the minimal state x.
	Command(x, u []float64) []float64

	// Recall returns the minimal form of a plan, which may have no steps.
	Recall(plan *problem.Plan) Trajectory

	// Stack returns each robot's own state in the minimal state x.
	Stack(x []float64) []RobotState
	// Assemble returns the minimal states that fit a motion best, from start to a state
	// equivalent to goal. They are a guess: they need not obey the dynamics.
	Assemble(m Motion, start, goal []float64) Trajectory

	// Sketch proposes a rough motion of the whole team by rules of thumb, or reports false.
	Sketch(request SketchRequest) (Motion, bool)
}

// Structure is how a team is tied together. Its joints are the robots' centres, in order, followed
// by any passive ones, such as a payload.
type Structure interface {
	// Robots returns the model of each robot on its own. Equal robots have equal models.
	Robots() []Robot
	// Links returns the cables or rods.
	Links() []problem.Link
	// Locate estimates the passive joints from the robots' positions and from all joints a moment
	// before.
	Locate(joints, before []geom.Vec)
}

// Trajectory is minimal states, Step seconds apart, and the actions between them.
type Trajectory struct {
	Step    float64
	States  [][]float64
	Actions [][]float64
}

// Duration returns the trajectory's length in seconds.
func (t Trajectory) Duration() float64 { return t.Step * float64(len(t.Actions)) }

// Grid returns rows by columns zeroes from a single allocation.
func Grid[T any](rows, columns int) [][]T {
	cells, grid := make([]T, rows*columns), make([][]T, rows)
	for i := range grid {
		grid[i] = cells[i*columns : (i+1)*columns : (i+1)*columns]
	}
	return grid
}

// Joints returns where the team's joints are in the minimal state x.
func Joints(t Dynamics, x []float64) []geom.Vec {
	points := make([]geom.Vec, t.Layout().Points)
	t.Points(x, points)
	return points[:t.Layout().Joints]
}
