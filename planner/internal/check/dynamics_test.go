package check

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

func (d dice) multirotors(n int) *problem.Multirotors {
	team := &problem.Multirotors{PayloadMass: 0.02, Radius: 0.1, ArmLength: 0.05, TorquePerForce: 0.006, MaxMotor: 1.4, MaxSpeed: 4, MaxRate: 8, Dt: 0.01}
	for range n {
		team.Robots = append(team.Robots, problem.Multirotor{Mass: d.between(0.03, 0.06), Inertia: d.vec(1e-5, 3e-5), CableLength: d.between(0.5, 0.9)})
	}
	return team
}

func (d dice) unicycles(n int) *problem.Unicycles {
	team := &problem.Unicycles{Length: 0.15, Width: 0.1, MinSpeed: -1, MaxSpeed: 1, MinTurn: -1, MaxTurn: 1, Dt: 0.1}
	team.RodLengths = d.numbers(n-1, 0.3, 0.6)
	return team
}

func (d dice) numbers(n int, low, high float64) []float64 {
	numbers := make([]float64, n)
	for i := range numbers {
		numbers[i] = d.between(low, high)
	}
	return numbers
}

func (d dice) flightState(m *flight) []float64 {
	x := d.numbers(m.StateSize(), -0.5, 0.5)
	for i := range m.Robots {
		s := spatial(direction(2 * math.Pi * float64(i) / float64(m.Size())))
		s.Z = -d.between(0.5, 1.5)
		s = unit(s)
		q := r3.NewRotation(d.between(-1, 1), d.vec(-1, 1))
		m.setRobot(x, i, s, r3.Cross(s, d.vec(-2, 2)), quat.Number(q), d.vec(-3, 3))
	}
	return x
}

func (d dice) chainState(m *chain) []float64 { return d.numbers(m.StateSize(), -1.5, 1.5) }

// In Cartesian terms each body obeys Newton's law, with one force along each cable.
func TestFlightObeysNewton(t *testing.T) {
	d, weight := newDice(), r3.Vec{Z: -problem.Gravity}
	for range 100 {
		m := newFlight(d.multirotors(1 + d.IntN(6)))
		m.Dt = 1e-7
		x, u, next, f := d.flightState(m), d.numbers(m.ActionSize(), 0, 1.4), make([]float64, m.StateSize()), newFindings()
		m.advance(f, 0, x, u, next)

		onPayload, worstPush := r3.Scale(m.PayloadMass, weight), 0.0
		for i, robot := range m.Robots {
			velocity := func(x []float64) r3.Vec {
				s, w := m.cable(x, i)
				return addScaled(vec(x[3:]), -robot.CableLength, r3.Cross(w, s))
			}
			s, _ := m.cable(x, i)
			q, _ := m.attitude(x, i)
			thrust := r3.Rotation(q).Rotate(r3.Vec{Z: problem.Gravity * (u[4*i] + u[4*i+1] + u[4*i+2] + u[4*i+3]) / 4})
			acceleration := r3.Scale(1/m.Dt, r3.Sub(velocity(next), velocity(x)))
			byCable := r3.Scale(robot.Mass, r3.Sub(acceleration, r3.Add(thrust, weight)))
			wantNear(t, "the force across a cable", norm(r3.Cross(byCable, s)), 0, 1e-5)
			onPayload, worstPush = r3.Sub(onPayload, byCable), max(worstPush, -r3.Dot(byCable, s))
		}
		momentumRate := r3.Scale(m.PayloadMass/m.Dt, r3.Sub(vec(next[3:]), vec(x[3:])))
		wantNear(t, "the unexplained force on the payload", norm(r3.Sub(momentumRate, onPayload)), 0, 1e-5)
		wantNear(t, "the push", f.Rules[Tension].Figure, worstPush, 1e-5)
	}
}

// Angular momentum in the world frame changes by the motors' torque, which holds only if Ω is a body rate.
func TestBodiesObeyEuler(t *testing.T) {
	d := newDice()
	for range 100 {
		m := newFlight(d.multirotors(1))
		m.Dt = 1e-8
		x, u, next := d.flightState(m), d.numbers(4, 0, 1.4), make([]float64, m.StateSize())
		m.advance(newFindings(), 0, x, u, next)

		robot := m.Robots[0]
		momentum := func(x []float64) r3.Vec {
			q, omega := m.attitude(x, 0)
			return r3.Rotation(q).Rotate(r3.Vec{X: robot.Inertia.X * omega.X, Y: robot.Inertia.Y * omega.Y, Z: robot.Inertia.Z * omega.Z})
		}
		var torque r3.Vec
		for i, value := range u {
			motor := r3.Scale(m.ArmLength, spatial(direction(-math.Pi/4-float64(i)*math.Pi/2)))
			force := r3.Vec{Z: value * robot.Mass * problem.Gravity / 4}
			torque = addScaled(r3.Add(torque, r3.Cross(motor, force)), float64(2*(i%2)-1)*m.TorquePerForce, force)
		}
		q, _ := m.attitude(x, 0)
		rate := r3.Scale(1/m.Dt, r3.Sub(momentum(next), momentum(x)))
		wantNear(t, "the unexplained torque", norm(r3.Sub(rate, r3.Rotation(q).Rotate(torque))), 0, 1e-8)
	}
}

func TestChainMovesByTheNearestVelocitiesThatKeepItsRods(t *testing.T) {
	d := newDice()
	for range 100 {
		m := newChain(d.unicycles(2 + d.IntN(7)))
		m.Dt = 1e-7
		x, u, next := d.chainState(m), d.numbers(m.ActionSize(), -1, 1), make([]float64, m.StateSize())
		m.advance(newFindings(), 0, x, u, next)

		commanded, stretching := mat.NewVecDense(2*m.n, nil), mat.NewDense(2*m.n, m.n-1, nil)
		for i := range 2 * m.n {
			along := func(v r2.Vec) float64 { return [2]float64{v.X, v.Y}[i%2] }
			commanded.SetVec(i, u[i/2*2]*along(direction(x[m.headingAt(i/2)])))
			if rod := i / 2; rod < m.n-1 {
				stretching.Set(i, rod, -along(direction(x[m.rodAt(rod)])))
				stretching.Set(i+2, rod, along(direction(x[m.rodAt(rod)])))
			}
		}
		var amounts, removed mat.VecDense
		if err := amounts.SolveVec(stretching, commanded); err != nil {
			t.Fatal(err)
		}
		removed.MulVec(stretching, &amounts)
		commanded.SubVec(commanded, &removed)

		before, after := m.Poses(x), m.Poses(next)
		for i := range m.n {
			velocity := r3.Scale(1/m.Dt, r3.Sub(after[i].Position, before[i].Position))
			wantNear(t, "the velocity along x", velocity.X, commanded.AtVec(2*i), 1e-5)
			wantNear(t, "the velocity along y", velocity.Y, commanded.AtVec(2*i+1), 1e-5)
		}
	}
}
