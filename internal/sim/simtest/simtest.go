// Package simtest holds the teams, faults and checks that the tests of simulators and drivers share.
package simtest

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/sim"
	"pcdbcbs/planner/problem"
)

// Crazyflies is the paper's team.
func Crazyflies(n int) *problem.Multirotors {
	robot := problem.Multirotor{Mass: 0.0356, Inertia: r3.Vec{X: 16.57e-6, Y: 16.66e-6, Z: 29.26e-6}, CableLength: 0.5}
	return &problem.Multirotors{
		Robots: slices.Repeat([]problem.Multirotor{robot}, n), PayloadMass: 0.01,
		Radius: 0.1, ArmLength: 0.046, TorquePerForce: 0.006, MaxMotor: 1.4, MaxSpeed: 4, MaxRate: 8, Dt: 0.01,
	}
}

// HeavyLifters is a team of large vehicles.
func HeavyLifters(n int) *problem.Multirotors {
	robot := problem.Multirotor{Mass: 1.5, Inertia: r3.Vec{X: 0.02, Y: 0.03, Z: 0.04}, CableLength: 1.5}
	return &problem.Multirotors{
		Robots: slices.Repeat([]problem.Multirotor{robot}, n), PayloadMass: 1,
		Radius: 0.35, ArmLength: 0.225, TorquePerForce: 0.016, MaxMotor: 2, MaxSpeed: 4, MaxRate: 8, Dt: 0.01,
	}
}

// Bearing points from the payload to one of n robots in a ring.
func Bearing(i, n int) r3.Vec {
	if n == 1 {
		return r3.Vec{Z: 1}
	}
	sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(n))
	return r3.Vec{X: 0.6 * cos, Y: 0.6 * sin, Z: 0.8}
}

// Hovering returns the equilibrium of a ring around a payload 1 m up, and the action that holds it.
func Hovering(team *problem.Multirotors) (state, action []float64) {
	n := team.Size()
	state = make([]float64, team.StateSize())
	state[2] = 1
	for i, robot := range team.Robots {
		b := Bearing(i, n)
		thrust := vec.AddScaled(r3.Vec{Z: 1}, team.PayloadMass/robot.Mass/float64(n)/b.Z, b)
		q := control.Attitude(thrust, 0)
		copy(state[6+6*i:], []float64{-b.X, -b.Y, -b.Z})
		copy(state[6+6*n+7*i:], []float64{q.Imag, q.Jmag, q.Kmag, q.Real})
		action = append(action, slices.Repeat([]float64{r3.Norm(thrust)}, 4)...)
	}
	return state, action
}

// WantNear checks a number.
func WantNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v within %v", what, got, want, tolerance)
	}
}

// WantVec checks a vector.
func WantVec(t *testing.T, what string, got, want r3.Vec, tolerance float64) {
	t.Helper()
	if !(vec.Length(r3.Sub(got, want)) <= tolerance) {
		t.Fatalf("%s is %v, want %v within %v", what, got, want, tolerance)
	}
}

// Mistakes are those in a tracker's set-up, by words that the refusal of each must have.
var Mistakes = map[string]func(*sim.Faults){
	"tracker seems to have y up": func(f *sim.Faults) { f.YUp = true },
	"millimetres":                func(f *sim.Faults) { f.Millimetres = true },
	"is on its side":             func(f *sim.Faults) { f.OnSide[1] = true },
	"is upside down":             func(f *sim.Faults) { f.UpsideDown[1] = true },
}
