package sim

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/planner/problem"
)

func crazyflies(n int) *problem.Multirotors {
	robot := problem.Multirotor{Mass: 0.0356, Inertia: r3.Vec{X: 16.57e-6, Y: 16.66e-6, Z: 29.26e-6}, CableLength: 0.5}
	return &problem.Multirotors{
		Robots: slices.Repeat([]problem.Multirotor{robot}, n), PayloadMass: 0.01,
		Radius: 0.1, ArmLength: 0.046, TorquePerForce: 0.006, MaxMotor: 1.4, MaxSpeed: 4, MaxRate: 8, Dt: 0.01,
	}
}

func heavyLifters(n int) *problem.Multirotors {
	robot := problem.Multirotor{Mass: 1.5, Inertia: r3.Vec{X: 0.02, Y: 0.03, Z: 0.04}, CableLength: 1.5}
	return &problem.Multirotors{
		Robots: slices.Repeat([]problem.Multirotor{robot}, n), PayloadMass: 1,
		Radius: 0.35, ArmLength: 0.225, TorquePerForce: 0.016, MaxMotor: 2, MaxSpeed: 4, MaxRate: 8, Dt: 0.01,
	}
}

// bearing points from the payload to one of n robots in a ring.
func bearing(i, n int) r3.Vec {
	if n == 1 {
		return r3.Vec{Z: 1}
	}
	sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(n))
	return r3.Vec{X: 0.6 * cos, Y: 0.6 * sin, Z: 0.8}
}

// hovering returns the equilibrium of a ring around a payload 1 m up, and the action that holds it.
func hovering(team *problem.Multirotors) (state, action []float64) {
	n := team.Size()
	state = make([]float64, team.StateSize())
	state[2] = 1
	for i, robot := range team.Robots {
		b := bearing(i, n)
		thrust := addScaled(r3.Vec{Z: 1}, team.PayloadMass/robot.Mass/float64(n)/b.Z, b)
		q := control.Attitude(thrust, 0)
		copy(state[6+6*i:], []float64{-b.X, -b.Y, -b.Z})
		copy(state[6+6*n+7*i:], []float64{q.Imag, q.Jmag, q.Kmag, q.Real})
		action = append(action, slices.Repeat([]float64{r3.Norm(thrust)}, 4)...)
	}
	return state, action
}

func placed(team *problem.Multirotors, d Disturbances) *World {
	w := NewWorld(team, 0, d, 1)
	state, _ := hovering(team)
	w.Place(state)
	return w
}

func wantNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v within %v", what, got, want, tolerance)
	}
}

func TestAnEquilibriumHoldsWithoutControl(t *testing.T) {
	short := crazyflies(12) // stiff enough to need substeps
	for i := range short.Robots {
		short.Robots[i].CableLength = 0.03
	}
	for _, team := range []*problem.Multirotors{crazyflies(1), crazyflies(2), crazyflies(5), heavyLifters(3), short} {
		w := placed(team, Disturbances{})
		var thrust float64
		for _, r := range w.Robots {
			thrust += 4 * r.Command[0]
		}
		for range 1000 {
			w.Step()
		}
		n := team.Size()
		wantNear(t, "the payload's drift", r3.Norm(r3.Sub(w.Payload.Position, r3.Vec{Z: 1})), 0, 1e-6)
		wantNear(t, "a cable's share of the weight", w.Robots[0].Tension*bearing(0, n).Z/(team.PayloadMass*problem.Gravity), 1/float64(n), 1e-6)
		wantNear(t, "the energy of one second, at 4 g per watt", w.Energy, 1000*thrust/problem.Gravity/4, 1e-6)
	}
}

func TestMotorsLagAndSaturate(t *testing.T) {
	w := placed(crazyflies(1), Disturbances{MotorLag: Range{0.05, 0.05}})
	r := &w.Robots[0]
	before := r.motors[0]
	r.Command = [4]float64{5, -1, math.NaN(), before}
	for range 50 {
		w.Step()
	}
	for i, want := range []float64{0.12 + (before-0.12)/math.E, before / math.E, before / math.E, before} {
		wantNear(t, "a motor's force after one time constant", r.motors[i], want, 1e-9)
	}
}

func TestWithoutThrustEverythingEndsOnTheFloor(t *testing.T) {
	w := placed(crazyflies(2), Disturbances{})
	for i := range w.Robots {
		w.Robots[i].Command = [4]float64{}
		w.Robots[i].Velocity.Y = 1
	}
	for range 3000 {
		w.Step()
	}
	wantNear(t, "a robot's impact", w.Robots[0].Impact, math.Sqrt(2*problem.Gravity*1.38+1), 0.15)
	for _, b := range []Body{w.Payload, w.Robots[0].Body, w.Robots[1].Body} {
		if !b.Grounded || b.Velocity != (r3.Vec{}) || math.Abs(b.Position.Z-b.Height) > 1e-9 {
			t.Errorf("a body is at %v, moving at %v", b.Position, b.Velocity)
		}
	}
	if gap := w.ClearanceInFlight(nil); gap.Distance >= 0 {
		t.Errorf("lying on the floor leaves a gap of %v", gap.Distance)
	}
}

func TestMotionCaptureIsLateNoisyAndLosesBodies(t *testing.T) {
	d := Laboratory()
	w := placed(crazyflies(2), d)
	m := NewMocap(w)
	w.Robots[0].Velocity.Y, m.Hidden[1] = -2.01, true
	var frames, seen, squares float64
	for ; w.Time() < 200; w.ticks++ { // the bodies stay where they are
		frame, ok := m.Poll()
		if !ok {
			continue
		}
		if age := w.Time() - frame.Time; age < d.MocapDelay.Min || age > d.MocapDelay.Max+Tick || frame.Robots[0].Seen || frame.Robots[1].Seen {
			t.Fatalf("the frame %+v is %v s old", frame, age)
		}
		if frames++; frame.Payload.Seen {
			seen, squares = seen+1, squares+r3.Norm2(r3.Sub(frame.Payload.Position, w.Payload.Position))
		}
	}
	wantNear(t, "the frame rate", frames/200, 100, 0.1)
	wantNear(t, "the share of frames without the payload", 1-seen/frames, 0.012, 0.006)
	wantNear(t, "the noise", math.Sqrt(squares/seen/3), d.MocapNoise, 1e-5)
}

func TestClearanceMatchesDenseSampling(t *testing.T) {
	d := dice{rand.New(rand.NewPCG(1, 2))}
	w := placed(crazyflies(1), Disturbances{})
	for range 300 {
		o := problem.Obstacle{
			Shape: problem.Shape(d.IntN(3)), Center: r3.Add(w.Payload.Position, d.noise(0.3)), Yaw: d.error(3),
			Size: r3.Vec{X: d.Float64(), Y: 0.1 * d.Float64(), Z: 0.3 * d.Float64()}, Radius: 0.2 * d.Float64(), Height: d.Float64(),
		}
		cable := d.noise(0.4)
		w.Robots[0].Position = r3.Add(w.Payload.Position, cable)
		want := toObstacle(w.Robots[0].Position, &o) - w.Team.Radius
		for k := range 2001 {
			want = min(want, toObstacle(addScaled(w.Payload.Position, float64(k)/2000, cable), &o)-problem.LinkRadius)
		}
		wantNear(t, "the clearance", w.Clearance([]problem.Obstacle{o}).Distance, want, 5e-4)
	}
}

func TestClearanceNamesWhatIsNearest(t *testing.T) {
	w := placed(crazyflies(2), Disturbances{}) // the robots are at (±0.3, 0, 1.4)
	for _, test := range []struct {
		obstacle problem.Obstacle
		distance float64
		names    string
	}{
		{problem.Obstacle{Shape: problem.Sphere, Center: r3.Vec{Z: 9}, Radius: 1}, 0.37, "robot"},
		{problem.Obstacle{Shape: problem.Sphere, Center: r3.Vec{Z: 0.8}, Radius: 0.1}, 0.09, "the payload and obstacle 1"},
		{problem.Obstacle{Shape: problem.Cylinder, Center: r3.Vec{X: -0.3, Z: 2}, Radius: 0.1, Height: 1.1}, -0.05, "robot 2 and obstacle 1"},
		{problem.Obstacle{Center: r3.Vec{X: 0.15, Y: 0.55, Z: 1.2}, Size: r3.Vec{X: 1, Y: 0.01, Z: 0.01}, Yaw: math.Pi / 2}, 0.04, "cable 1 and obstacle 1"},
	} {
		gap := w.Clearance([]problem.Obstacle{test.obstacle})
		wantNear(t, "the gap between "+test.names, gap.Distance, test.distance, 1e-3)
		if got := gap.String(); got[:len(test.names)] != test.names {
			t.Errorf("the nearest are %s, want %s", got, test.names)
		}
	}
}

// The forces are means of the Neural-Swarm2 flights of two Crazyflies, which scatter by 0.02 N.
func TestDownwashIsAsMeasured(t *testing.T) {
	for _, test := range []struct{ below, aside, force float64 }{
		{0.2, 0.015, 0.096}, {0.3, 0.045, 0.062}, {0.4, 0.075, 0.039}, {0.6, 0.015, 0.063}, {0.5, 0.135, 0.011}, {-0.3, 0, 0}, {0.3, 0.3, 0},
	} {
		w := placed(crazyflies(2), Disturbances{Downwash: 1})
		w.Robots[0].thrust = r3.Vec{Z: wakeThrust}
		w.Robots[1].Position = r3.Add(w.Robots[0].Position, r3.Vec{X: test.aside, Z: -test.below})
		wantNear(t, "the force", w.downwash(1), test.force, 0.02)
	}
}
