// Package problem holds the planner's input and output as plain data.
//
// Units are SI and angles are radians. Positions are in one right-handed world frame with z up.
package problem

import "gonum.org/v1/gonum/spatial/r3"

// Problem asks for a motion of Team from Start to Goal.
type Problem struct {
	Name      string
	Team      Team
	Workspace r3.Box // bounds the centre of every body; a team on the ground ignores z
	Obstacles []Obstacle

	// Start and Goal are states in the layout that the Team's type documents.
	Start, Goal []float64

	// Via lists places that the team's anchor passes, in order, without stopping.
	Via []Via

	// Reserves, if set, make the plan one that real robots can follow.
	Reserves *Reserves
}

// Via is a ball that the team's anchor must enter at one of the plan's states.
type Via struct {
	Position r3.Vec // a team on the ground ignores z
	Radius   float64
}

// Shape is the kind of an obstacle.
type Shape int

// The shapes of obstacles.
const (
	Box      Shape = iota // uses Size and Yaw
	Sphere                // uses Radius
	Cylinder              // upright; uses Radius and Height
	Mapped                // uses Map, whose origin is at Center, and Yaw
)

// Obstacle is a solid or a map. A team on the ground meets its outline as seen from
// above, whatever its height.
type Obstacle struct {
	Name   string // optional, for messages
	Shape  Shape
	Center r3.Vec
	Size   r3.Vec  // full edge lengths
	Yaw    float64 // about the vertical through Center
	Radius float64
	Height float64 // full height, half of it below Center
	Map    *Map

	Motion *Motion // nil if it stands still, as a map must
}

// Plan is a motion sampled every Dt seconds. Actions[k] leads from States[k] to States[k+1].
type Plan struct {
	Dt      float64
	States  [][]float64
	Actions [][]float64

	// Reserves, if set, are those with which the plan was made for real robots.
	Reserves *Reserves
	// Firmwares, if any, are those with which it passed its rehearsal.
	Firmwares []string
}

// Duration is the plan's cost, in seconds.
func (p *Plan) Duration() float64 { return float64(len(p.Actions)) * p.Dt }
