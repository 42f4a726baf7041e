package problem

import (
	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"
)

const (
	// Gravity is the acceleration of free fall, in m/s².
	Gravity = 9.81
	// LinkRadius is the radius of cables, rods and the payload, in metres.
	LinkRadius = 0.01
)

// Team is a set of robots that are tied together: a *Multirotors or a *Unicycles.
type Team interface {
	// Size is the number of robots.
	Size() int
	// StateSize and ActionSize are the lengths of the team's state and action vectors.
	StateSize() int
	ActionSize() int
	// TimeStep is the time between two states of a plan, in seconds.
	TimeStep() float64
	// Planar reports whether the team stays on the ground, where heights do not count.
	Planar() bool
	// Poses returns where each robot is in a state.
	Poses(state []float64) []Pose
	// Bodies is Poses, followed by that of any payload.
	Bodies(state []float64) []Pose
	// Links returns the cables or rods.
	Links() []Link
	// Anchor returns the point that stands for the whole team: the payload, or the point halfway
	// along the chain.
	Anchor(state []float64) r3.Vec
	// Place returns a copy of state, turned by yaw about the vertical and moved so that its
	// anchor is at position.
	Place(state []float64, position r3.Vec, yaw float64) []float64

	sealed()
}

// Link holds two of a team's bodies at a fixed distance. From is always a robot.
type Link struct {
	From, To int
	Length   float64
}

// Pose is a body's position and its rotation from the body frame to the world frame.
type Pose struct {
	Position    r3.Vec
	Orientation quat.Number
}

func vecAt(values []float64, i int) r3.Vec {
	return r3.Vec{X: values[i], Y: values[i+1], Z: values[i+2]}
}

func setVec(values []float64, i int, v r3.Vec) {
	values[i], values[i+1], values[i+2] = v.X, v.Y, v.Z
}

func aboutVertical(yaw float64) r3.Rotation { return r3.NewRotation(yaw, r3.Vec{Z: 1}) }
