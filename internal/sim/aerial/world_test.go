package aerial

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/sim/simtest"
	"pcdbcbs/planner/problem"
)

func placed(team *problem.Multirotors, d Disturbances) *World {
	w := NewWorld(team, 0, d, 1)
	state, _ := simtest.Hovering(team)
	w.Place(state)
	return w
}

func TestAnEquilibriumHoldsWithoutControl(t *testing.T) {
	short := simtest.Crazyflies(12) // stiff enough to need substeps
	for i := range short.Robots {
		short.Robots[i].CableLength = 0.03
	}
	for _, team := range []*problem.Multirotors{simtest.Crazyflies(1), simtest.Crazyflies(2), simtest.Crazyflies(5), simtest.HeavyLifters(3), short} {
		w := placed(team, Disturbances{})
		var thrust float64
		for _, r := range w.Robots {
			thrust += 4 * r.Command[0]
		}
		for range 1000 {
			w.Step()
		}
		n := team.Size()
		simtest.WantNear(t, "the payload's drift", r3.Norm(r3.Sub(w.Payload.Position, r3.Vec{Z: 1})), 0, 1e-6)
		simtest.WantNear(t, "a cable's share of the weight", w.Robots[0].Tension*simtest.Bearing(0, n).Z/(team.PayloadMass*problem.Gravity), 1/float64(n), 1e-6)
		simtest.WantNear(t, "the energy of one second, at 4 g per watt", w.Energy, 1000*thrust/problem.Gravity/4, 1e-6)
	}
}

func TestMotorsLagAndSaturate(t *testing.T) {
	w := placed(simtest.Crazyflies(1), Disturbances{MotorLag: Range{0.05, 0.05}})
	r := &w.Robots[0]
	before := r.motors[0]
	r.Command = [4]float64{5, -1, math.NaN(), before}
	for range 50 {
		w.Step()
	}
	for i, want := range []float64{0.12 + (before-0.12)/math.E, before / math.E, before / math.E, before} {
		simtest.WantNear(t, "a motor's force after one time constant", r.motors[i], want, 1e-9)
	}
}

func TestWithoutThrustEverythingEndsOnTheFloor(t *testing.T) {
	w := placed(simtest.Crazyflies(2), Disturbances{})
	for i := range w.Robots {
		w.Robots[i].Command = [4]float64{}
		w.Robots[i].Velocity.Y = 1
	}
	for range 3000 {
		w.Step()
	}
	simtest.WantNear(t, "a robot's impact", w.Robots[0].Impact, math.Sqrt(2*problem.Gravity*1.38+1), 0.15)
	for _, b := range []Body{w.Payload, w.Robots[0].Body, w.Robots[1].Body} {
		if !b.Grounded || b.Velocity != (r3.Vec{}) || math.Abs(b.Position.Z-b.Height) > 1e-9 {
			t.Errorf("a body is at %v, moving at %v", b.Position, b.Velocity)
		}
	}
	if gap := w.Snapshot(0, r3.Vec{}, nil).Gap; gap.Distance >= 0 {
		t.Errorf("lying on the floor leaves a gap of %v", gap.Distance)
	}
}

func TestMotionCaptureIsLateNoisyAndLosesBodies(t *testing.T) {
	d := Laboratory()
	w := placed(simtest.Crazyflies(2), d)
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
	simtest.WantNear(t, "the frame rate", frames/200, 100, 0.1)
	simtest.WantNear(t, "the share of frames without the payload", 1-seen/frames, 0.012, 0.006)
	simtest.WantNear(t, "the noise", math.Sqrt(squares/seen/3), d.MocapNoise, 1e-5)
}

func TestClearanceNamesWhatIsNearest(t *testing.T) {
	w := placed(simtest.Crazyflies(2), Disturbances{}) // the robots are at (±0.3, 0, 1.4)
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
		simtest.WantNear(t, "the gap between "+test.names, gap.Distance, test.distance, 1e-3)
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
		w := placed(simtest.Crazyflies(2), Disturbances{Downwash: 1})
		w.Robots[0].thrust = r3.Vec{Z: wakeThrust}
		w.Robots[1].Position = r3.Add(w.Robots[0].Position, r3.Vec{X: test.aside, Z: -test.below})
		simtest.WantNear(t, "the force", w.downwash(1), test.force, 0.02)
	}
}

func TestMixKeepsTheTorqueWhenItSaturates(t *testing.T) {
	a, torque := firmware.Stock, r3.Vec{X: 1e-3, Y: -5e-4, Z: 1e-4}
	for _, thrust := range []float64{0.3, 5} {
		f := Mix(a, Wrench{thrust, torque})
		got := r3.Vec{X: a.Lever * (f[2] + f[3] - f[0] - f[1]), Y: a.Lever * (f[1] + f[2] - f[0] - f[3]), Z: a.TorquePerForce * (f[1] + f[3] - f[0] - f[2])}
		simtest.WantVec(t, "the torque", got, torque, 1e-12)
		if total := f[0] + f[1] + f[2] + f[3]; slices.Max(f[:]) > a.MaxForce+1e-12 || thrust < 1 && math.Abs(total-thrust) > 1e-12 {
			t.Errorf("a thrust of %v gives the forces %v", thrust, f)
		}
	}
}
