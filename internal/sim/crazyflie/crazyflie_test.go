package crazyflie

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/sim/aerial"
	"pcdbcbs/internal/sim/simtest"
)

func randomVec(random *rand.Rand, size float64) r3.Vec {
	return r3.Scale(size, r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()})
}

func TestTheRadioTruncatesAndWraps(t *testing.T) {
	simtest.WantVec(t, "a setpoint in range", overRadio(r3.Vec{X: 1.2349, Y: -0.0009, Z: 32.767}), r3.Vec{X: 1.234, Z: 32.767}, 0)
	simtest.WantVec(t, "one beyond it", overRadio(r3.Vec{X: 33, Y: math.NaN(), Z: -1e300}), r3.Vec{X: -32.536}, 0)
}

func TestAMoveJoinsItsEndsSmoothly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		from, goal := control.Setpoint{Motion: control.Motion{Position: randomVec(random, 1), Velocity: randomVec(random, 1), Acceleration: randomVec(random, 1)}, Yaw: 1}, randomVec(random, 1)
		piece := move(from, goal, -1, 0.5+3*random.Float64())
		for time, want := range map[float64]control.Setpoint{0: from, piece.Duration: {Motion: control.Motion{Position: goal}, Yaw: -1}} {
			got := piece.At(time)
			simtest.WantVec(t, "the position", got.Position, want.Position, 1e-9)
			simtest.WantVec(t, "the velocity", got.Velocity, want.Velocity, 1e-9)
			simtest.WantVec(t, "the acceleration", got.Acceleration, want.Acceleration, 1e-9)
			simtest.WantVec(t, "the yaw and its rate", r3.Vec{X: got.Yaw, Y: got.Rates.Z}, r3.Vec{X: want.Yaw}, 1e-9)
		}
	}
}

// The allocation is a projection on a convex set: no other allowed forces may be nearer to the plan's.
func TestAllocationIsFeasibleAndOptimal(t *testing.T) {
	team := simtest.Crazyflies(3)
	random, a := rand.New(rand.NewPCG(3, 4)), newAllocator(team)
	a.formation = nearPlan
	weight, pressed, rivals := 2*a.towardsReference/(1+2*a.towardsReference), 0, 0
	for range 100 {
		total, robots, plan := r3.Add(r3.Vec{Z: 0.1}, randomVec(random, 0.01)), make([]r3.Vec, 3), make([]control.CableSetpoint, 3)
		for i := range robots {
			sin, cos := math.Sincos(2.1 * float64(i))
			robots[i] = r3.Add(r3.Vec{X: 0.2 * cos, Y: 0.2 * sin, Z: 0.45}, randomVec(random, 0.02))
			plan[i].Force = r3.Add(r3.Scale(0.07, robots[i]), randomVec(random, 0.005))
		}
		forces, ok := a.solve(total, r3.Vec{}, robots, plan)
		allowed := func(f []r3.Vec) bool {
			return !slices.ContainsFunc(a.walls, func(w wall) bool { return r3.Dot(w.normal, f[w.robot]) > 2e-5 })
		}
		cost := func(f []r3.Vec) (sum float64) {
			for i := range f {
				sum += r3.Norm2(vec.AddScaled(f[i], -weight, plan[i].Force))
			}
			return sum
		}
		if !ok || !allowed(forces) {
			t.Fatalf("the forces %v cross the walls %v", forces, a.walls)
		}
		simtest.WantVec(t, "the forces' sum", r3.Add(forces[0], r3.Add(forces[1], forces[2])), total, 2e-5)
		if slices.ContainsFunc(a.walls, func(w wall) bool { return w.push > 0 }) {
			pressed++
		}
		for range 100 {
			u, v := randomVec(random, 0.002), randomVec(random, 0.002)
			if rival := []r3.Vec{r3.Add(forces[0], u), r3.Add(forces[1], v), r3.Sub(forces[2], r3.Add(u, v))}; allowed(rival) {
				if rivals++; cost(rival) < cost(forces)-1e-6 {
					t.Fatalf("%v beats %v", rival, forces)
				}
			}
		}
	}
	if pressed < 20 || rivals < 1000 {
		t.Errorf("only %d cases met a wall, and %d rivals were allowed", pressed, rivals)
	}
}

func TestAllocationKeepsTwoRobotsApart(t *testing.T) {
	team := simtest.Crazyflies(2)
	a := newAllocator(team)
	forces, _ := a.solve(r3.Vec{Z: 0.1}, r3.Vec{}, []r3.Vec{{Y: 0.3, Z: 0.4}, {Y: -0.3, Z: 0.4}}, nil)
	chord := r3.Sub(r3.Scale(0.5, vec.Direction(forces[0])), r3.Vec{Z: 0.5})
	if forces[0].Y <= 0 || math.Abs(vec.Length(chord)-team.Radius) > 1e-3 {
		t.Errorf("the forces %v put robot 1 %v m from the top, want its radius", forces, vec.Length(chord))
	}
}

func TestACablePacketAloneStopsTheMotors(t *testing.T) {
	team := simtest.Crazyflies(2)
	imu := aerial.IMU{SpecificForce: vec.UpwardG}
	c := New(team, 0, true)
	turning := func() bool {
		for range 20 {
			c.Step(&imu)
		}
		return c.Step(&imu) != [4]float64{}
	}
	c.HearRobot(0, r3.Vec{}, quat.Number{})
	c.Takeoff(1, 2)
	before := turning()
	c.CableState(0, control.CableSetpoint{})
	alone := turning()
	c.FullState(control.Setpoint{})
	c.CableState(0, control.CableSetpoint{})
	if after := turning(); !before || alone || !after {
		t.Errorf("the motors turn: %v in the take-off, %v after a cable packet, %v after a full state", before, alone, after)
	}

	imu.SpecificForce = r3.Vec{X: 7, Z: -7}
	for range 8 {
		turning()
	}
	if turning() || c.SupervisorInfo()&firmware.Crashed == 0 {
		t.Errorf("upside down, the status is %b", c.SupervisorInfo())
	}
}
