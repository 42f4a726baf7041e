package wheeled

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r2"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/pololu/wire"
	"pcdbcbs/internal/sim/wheeled/onboard"
	"pcdbcbs/planner"
	"pcdbcbs/planner/problem"
)

// steady is a program that holds its duties.
type steady [2]float64

func (s steady) Step(onboard.Inputs) onboard.Outputs { return onboard.Outputs{Duties: s} }

var pair = &problem.Unicycles{RodLengths: []float64{0.4}, Length: 0.1, Width: 0.1, Dt: 0.1}

// newPair has its first robot at the origin, both heading along x, and its rod at an angle.
func newPair(rodAngle float64, first, second steady) *World {
	w := NewWorld(pair, []float64{0, 0, 0, 0, rodAngle}, Ideal(), 1)
	for i, program := range []steady{first, second} {
		w.Robots[i].Program, w.Robots[i].nextTick = program, 0
	}
	return w
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.4f, want %.4f", what, got, want)
	}
}

func TestSpeedFollowsDutyWithLagAndDeadBand(t *testing.T) {
	const duty, lag, deadBand = 0.2, 0.175, 0.05
	drag := casterDrag * casterLoad * problem.Gravity * robotMass * lag / (robotMass + 2*rotorMass)
	final := (duty-deadBand)*topSpeed - drag
	w := newPair(math.Pi/2, steady{duty, duty}, steady{duty, duty})
	for _, seconds := range []float64{lag, 2} {
		w.Advance(time.Duration(seconds * float64(time.Second)))
		near(t, "the speed", w.Robots[0].Velocity.X, final*(1-math.Exp(-seconds/lag)), 0.005)
	}
	near(t, "the counted distance", float64(w.Robots[0].Wheels[0].counts())/countsPerTurn*2*math.Pi*wheelRadius, w.Robots[0].Position.X, 0.002)

	w = newPair(math.Pi/2, steady{0.045, 0.045}, steady{0.045, -0.045})
	w.Advance(time.Second)
	near(t, "the travel within the dead band", w.Robots[0].Position.X, 0, 1e-4)
	near(t, "the turn within the dead band", w.Robots[1].Heading, 0, 1e-3)
}

func TestARobotSwingsRoundOneThatStands(t *testing.T) {
	w := newPair(math.Pi/2, steady{}, steady{0.19, 0.17})
	for now := time.Duration(0); now < 3*time.Second; now += 10 * time.Millisecond {
		w.Advance(now)
		near(t, "the rod", r2.Norm(r2.Sub(w.Robots[1].Position, w.Robots[0].Position)), 0.4, 2e-4)
	}
	if turned := w.Robots[1].Heading; turned > -0.5 {
		t.Errorf("with a faster left wheel, the robot turned by %.2f rad", turned)
	}
}

func TestTyresLimitAcceleration(t *testing.T) {
	w := newPair(math.Pi/2, steady{1, 1}, steady{1, 1})
	w.Advance(101 * time.Millisecond)
	grip := (0.7*(1-casterLoad) - casterDrag*casterLoad) * problem.Gravity
	near(t, "the speed after 0.1 s", w.Robots[0].Velocity.X, 0.1*grip, 0.02)
	if r := w.Robots[0]; r.Wheels[0].speed < 2*r.Velocity.X {
		t.Errorf("the wheel has %.2f m/s, and should spin", r.Wheels[0].speed)
	}
}

// The planner's model lets a rod drag a robot sideways for nothing.
func TestTyresResistBeingDraggedSideways(t *testing.T) {
	w := newPair(0, steady{}, steady{0.2, 0.2})
	w.Robots[0].Heading = math.Pi / 2
	w.Advance(time.Second)
	near(t, "the travel", w.Robots[0].Position.X, 0, 1e-3)
}

func TestTheLinkLosesAndDamagesItsShareAndTakesItsTime(t *testing.T) {
	d := Ideal()
	d.Loss, d.Corruption = 0.2, 0.01
	w := NewWorld(pair, make([]float64, 5), d, 1)
	listener := &counter{}
	w.Robots[0].Program = listener
	const packets = 4000
	for range packets {
		w.Send(wire.Pack(wire.Run{}).AppendFrame(nil))
		w.Advance(w.now + 2*time.Millisecond)
	}
	near(t, "the share that arrives", float64(listener.packets)/packets, 0.8*0.99*0.99*0.99, 0.02)

	var idle line
	w.write(&idle, make([]byte, 2000))
	w.Advance(w.now + 100*time.Millisecond)
	near(t, "the bytes in 0.1 s", float64(len(w.read(&idle))), wire.BytesPerSecond/10, 1)
}

type counter struct {
	deframer wire.Deframer
	packets  int
}

func (c *counter) Step(in onboard.Inputs) onboard.Outputs {
	c.packets += len(c.deframer.Feed(in.Received))
	return onboard.Outputs{}
}

func TestClearanceAgreesWithThePlannersCheck(t *testing.T) {
	dice := dice{rand.New(rand.NewPCG(1, 1))}
	team := &problem.Unicycles{RodLengths: []float64{0.3, 0.4, 0.3}, Length: 0.12, Width: 0.07, MaxSpeed: 1, MaxTurn: 1, Dt: 0.1}
	collisions := 0
	for range 300 {
		state := make([]float64, team.StateSize())
		for i := range state[2:] {
			state[2+i] = dice.upTo(math.Pi)
		}
		somewhere := func() r3.Vec { return r3.Vec{X: dice.upTo(1), Y: dice.upTo(1)} }
		p := &problem.Problem{
			Team: team, Start: state, Goal: state, Workspace: r3.Box{Min: r3.Vec{X: -2, Y: -2}, Max: r3.Vec{X: 2, Y: 2}},
			Obstacles: []problem.Obstacle{
				{Shape: problem.Box, Center: somewhere(), Size: r3.Vec{X: 0.6, Y: 0.02 * float64(dice.IntN(2)), Z: 1}, Yaw: dice.upTo(2)},
				{Shape: problem.Cylinder, Center: somewhere(), Radius: 0.1, Height: 1},
			},
		}
		want := planner.Check(p, &problem.Plan{Dt: team.Dt, States: [][]float64{state, state}, Actions: [][]float64{make([]float64, 8)}}).Clearance
		got := NewWorld(team, state, Ideal(), 1).Clearance(team, p.Obstacles)
		if want < 0 {
			collisions++
		}
		if want < 0 != (got.Distance < 0) || want > 0 && math.Abs(got.Distance-want) > 1e-6 {
			t.Errorf("%v are %g m apart, but the check finds %g m", got, got.Distance, want)
		}
	}
	if collisions < 30 || collisions > 270 {
		t.Errorf("%d of 300 cases collide", collisions)
	}
}
