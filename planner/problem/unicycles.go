package problem

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"
)

// Unicycles is a chain of two or more wheeled robots, each joined to the next by a rigid rod.
//
// A state has 2 N + 1 numbers: x and y of the first robot, N headings, and N - 1 rod angles. Rod i
// points from robot i to robot i + 1.
//
// An action has a forward speed and a turn rate for each robot.
type Unicycles struct {
	RodLengths    []float64
	Length, Width float64 // of each robot's box; Length lies along its heading

	MinSpeed, MaxSpeed float64 // MinSpeed = 0 forbids reversing
	MinTurn, MaxTurn   float64 // counter-clockwise rad/s; MinTurn = 0 forbids right turns
	Dt                 float64
}

// Size implements [Team].
func (u *Unicycles) Size() int { return len(u.RodLengths) + 1 }

// StateSize implements [Team].
func (u *Unicycles) StateSize() int { return 2*u.Size() + 1 }

// ActionSize implements [Team].
func (u *Unicycles) ActionSize() int { return 2 * u.Size() }

// TimeStep implements [Team].
func (u *Unicycles) TimeStep() float64 { return u.Dt }

// Planar implements [Team].
func (u *Unicycles) Planar() bool { return true }

// Anchor implements [Team].
func (u *Unicycles) Anchor(state []float64) r3.Vec {
	at, left := r3.Vec{X: state[0], Y: state[1]}, floats.Sum(u.RodLengths)/2
	for i, length := range u.RodLengths {
		along := min(left, length)
		at, left = r3.Add(at, r3.Scale(along, u.rodDirection(state, i))), left-along
	}
	return at
}

// Poses implements [Team].
func (u *Unicycles) Poses(state []float64) []Pose {
	poses := make([]Pose, u.Size())
	at := r3.Vec{X: state[0], Y: state[1]}
	for i := range poses {
		poses[i] = Pose{at, quat.Number(aboutVertical(state[2+i]))}
		if i < len(u.RodLengths) {
			at = r3.Add(at, r3.Scale(u.RodLengths[i], u.rodDirection(state, i)))
		}
	}
	return poses
}

// Bodies implements [Team].
func (u *Unicycles) Bodies(state []float64) []Pose { return u.Poses(state) }

// Links implements [Team].
func (u *Unicycles) Links() []Link {
	links := make([]Link, len(u.RodLengths))
	for i, length := range u.RodLengths {
		links[i] = Link{i, i + 1, length}
	}
	return links
}

// Place implements [Team].
func (u *Unicycles) Place(state []float64, position r3.Vec, yaw float64) []float64 {
	placed := slices.Clone(state)
	floats.AddConst(yaw, placed[2:])
	shift := r3.Sub(position, u.Anchor(placed))
	placed[0] += shift.X
	placed[1] += shift.Y
	return placed
}

func (u *Unicycles) rodDirection(state []float64, rod int) r3.Vec {
	sin, cos := math.Sincos(state[2+u.Size()+rod])
	return r3.Vec{X: cos, Y: sin}
}

func (u *Unicycles) sealed() {}
