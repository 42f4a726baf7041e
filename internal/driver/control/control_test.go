package control

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

func wantVec(t *testing.T, what string, got, want r3.Vec, tolerance float64) {
	t.Helper()
	if !(length(r3.Sub(got, want)) <= tolerance) {
		t.Fatalf("%s is %v, want %v within %v", what, got, want, tolerance)
	}
}

func randomVec(random *rand.Rand, size float64) r3.Vec {
	return r3.Scale(size, r3.Vec{X: random.NormFloat64(), Y: random.NormFloat64(), Z: random.NormFloat64()})
}

func scene(t *testing.T, name string) (*problem.Problem, *problem.Multirotors) {
	p, err := files.LoadProblem(name, "")
	if err != nil {
		t.Fatal(err)
	}
	return p, p.Team.(*problem.Multirotors)
}

func TestSetpointsObeyNewton(t *testing.T) {
	p, team := scene(t, "window_2robots_exp")
	team.MaxRate = 4 // bounds the errors below, whatever plan is found
	found, err := planner.Solve(t.Context(), p, planner.Options{First: true, Threads: 1, TimeLimit: 10 * planner.DefaultTimeLimit})
	if err != nil {
		t.Fatal(err)
	}
	plan := found.Plan
	reference := NewReference(team, plan)
	for k := range len(plan.Actions) - 1 {
		now, next := reference.At(float64(k)*plan.Dt), reference.At(float64(k+1)*plan.Dt)
		var pull r3.Vec
		for i, robot := range now.Robots {
			pull = r3.Add(pull, robot.Cable.Force)
			wantVec(t, "a robot's position", robot.Position, team.Poses(plan.States[k])[i].Position, 1e-9)
			// Euler steps leave errors of the order of the time step.
			wantVec(t, "its velocity", robot.Velocity, r3.Scale(1/plan.Dt, r3.Sub(next.Robots[i].Position, robot.Position)), 0.15)
			own := addScaled(robot.Acceleration, -1/team.Robots[i].Mass, robot.Cable.Force)
			wantVec(t, "its acceleration without the cable's share", own, r3.Scale(1/plan.Dt, r3.Sub(next.Robots[i].Velocity, robot.Velocity)), 1.5)
			wantVec(t, "its cable's rate", r3.Scale(team.Robots[i].CableLength, robot.Cable.Rate), r3.Sub(now.Payload.Velocity, robot.Velocity), 1e-9)

			held, then := axesAlong(r3.Add(robot.Acceleration, upwardG), robot.Yaw), direction(r3.Add(next.Robots[i].Acceleration, upwardG))
			wantVec(t, "the turning of its thrust", r3.Cross(held.ToWorld(robot.Rates), held.Z), r3.Scale(1/plan.Dt, r3.Sub(then, held.Z)), 0.8)
		}
		wantVec(t, "the cables' pull", pull, r3.Scale(team.PayloadMass, r3.Add(now.Payload.Acceleration, upwardG)), 2e-4)
	}

	wantVec(t, "the payload before the start", reference.At(-5).Payload.Position, vec(p.Start), 1e-4)
	wantVec(t, "the payload between two states", reference.At(0.505).Payload.Position, between(vec(plan.States[50]), vec(plan.States[51]), 0.5), 1e-9)
	end := reference.At(math.Inf(1))
	wantVec(t, "the payload after the end", end.Payload.Position, vec(p.Goal), 0.01)
	wantVec(t, "its velocity", end.Payload.Velocity, r3.Vec{}, 0)
	wantVec(t, "the cables' pull", r3.Add(end.Robots[0].Cable.Force, end.Robots[1].Cable.Force), r3.Scale(team.PayloadMass, upwardG), 2e-3)
}

func TestSharesHoldThePayload(t *testing.T) {
	ring := []r3.Vec{{X: 0.6, Z: 0.8}, {Y: 0.6, Z: 0.8}, {X: -0.6, Z: 0.8}, {Y: -0.6, Z: 0.8}}
	for _, test := range []struct{ preferred, want []float64 }{
		{[]float64{0, 0, 0, 0}, []float64{0.3125, 0.3125, 0.3125, 0.3125}},
		{[]float64{0.5, 0.125, 0.5, 0.125}, []float64{0.5, 0.125, 0.5, 0.125}},
		{[]float64{1, 0, 1, 0}, []float64{0.525, 0.1, 0.525, 0.1}},
	} {
		got := Shares(ring, test.preferred, 0.1)
		if !slices.EqualFunc(got, test.want, func(a, b float64) bool { return math.Abs(a-b) < 1e-3 }) {
			t.Errorf("the shares near %v are %v, want %v", test.preferred, got, test.want)
		}
	}
}

func TestMixKeepsTheTorqueWhenItSaturates(t *testing.T) {
	a, torque := crazyflie, r3.Vec{X: 1e-3, Y: -5e-4, Z: 1e-4}
	for _, thrust := range []float64{0.3, 5} {
		f := a.Mix(Wrench{thrust, torque})
		got := r3.Vec{X: a.Lever * (f[2] + f[3] - f[0] - f[1]), Y: a.Lever * (f[1] + f[2] - f[0] - f[3]), Z: a.TorquePerForce * (f[1] + f[3] - f[0] - f[2])}
		wantVec(t, "the torque", got, torque, 1e-12)
		if total := f[0] + f[1] + f[2] + f[3]; slices.Max(f[:]) > a.MaxForce+1e-12 || thrust < 1 && math.Abs(total-thrust) > 1e-12 {
			t.Errorf("a thrust of %v gives the forces %v", thrust, f)
		}
	}
}

func TestTheRadioTruncatesAndWraps(t *testing.T) {
	wantVec(t, "a setpoint in range", overRadio(r3.Vec{X: 1.2349, Y: -0.0009, Z: 32.767}), r3.Vec{X: 1.234, Z: 32.767}, 0)
	wantVec(t, "one beyond it", overRadio(r3.Vec{X: 33, Y: math.NaN(), Z: -1e300}), r3.Vec{X: -32.536}, 0)
}

func TestAMoveJoinsItsEndsSmoothly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 50 {
		from, goal := Setpoint{Motion: Motion{randomVec(random, 1), randomVec(random, 1), randomVec(random, 1)}, Yaw: 1}, randomVec(random, 1)
		piece := move(from, goal, -1, 0.5+3*random.Float64())
		for time, want := range map[float64]Setpoint{0: from, piece.Duration: {Motion: Motion{Position: goal}, Yaw: -1}} {
			got := piece.At(time)
			wantVec(t, "the position", got.Position, want.Position, 1e-9)
			wantVec(t, "the velocity", got.Velocity, want.Velocity, 1e-9)
			wantVec(t, "the acceleration", got.Acceleration, want.Acceleration, 1e-9)
			wantVec(t, "the yaw and its rate", r3.Vec{X: got.Yaw, Y: got.Rates.Z}, r3.Vec{X: want.Yaw}, 1e-9)
		}
	}
}

// The allocation is a projection on a convex set: no other allowed forces may be nearer to the plan's.
func TestAllocationIsFeasibleAndOptimal(t *testing.T) {
	_, team := scene(t, "window_3robots_exp")
	random, a := rand.New(rand.NewPCG(3, 4)), newAllocator(team)
	a.formation = nearPlan
	weight, pressed, rivals := 2*a.towardsReference/(1+2*a.towardsReference), 0, 0
	for range 100 {
		total, robots, plan := r3.Add(r3.Vec{Z: 0.1}, randomVec(random, 0.01)), make([]r3.Vec, 3), make([]CableSetpoint, 3)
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
				sum += r3.Norm2(addScaled(f[i], -weight, plan[i].Force))
			}
			return sum
		}
		if !ok || !allowed(forces) {
			t.Fatalf("the forces %v cross the walls %v", forces, a.walls)
		}
		wantVec(t, "the forces' sum", r3.Add(forces[0], r3.Add(forces[1], forces[2])), total, 2e-5)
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
	_, team := scene(t, "window_2robots_exp")
	a := newAllocator(team)
	forces, _ := a.solve(r3.Vec{Z: 0.1}, r3.Vec{}, []r3.Vec{{Y: 0.3, Z: 0.4}, {Y: -0.3, Z: 0.4}}, nil)
	chord := r3.Sub(r3.Scale(0.5, direction(forces[0])), r3.Vec{Z: 0.5})
	if forces[0].Y <= 0 || math.Abs(length(chord)-team.Radius) > 1e-3 {
		t.Errorf("the forces %v put robot 1 %v m from the top, want its radius", forces, length(chord))
	}
}

func TestACablePacketAloneStopsTheMotors(t *testing.T) {
	_, team := scene(t, "window_2robots_exp")
	imu := IMU{SpecificForce: upwardG}
	c := NewCrazyflie(team, 0, true)
	turning := func() bool {
		for range 20 {
			c.Step(&imu)
		}
		return c.Step(&imu) != [4]float64{}
	}
	c.HearRobot(0, r3.Vec{}, quat.Number{})
	c.Takeoff(1, 2)
	before := turning()
	c.CableState(0, CableSetpoint{})
	alone := turning()
	c.FullState(Setpoint{})
	c.CableState(0, CableSetpoint{})
	if after := turning(); !before || alone || !after {
		t.Errorf("the motors turn: %v in the take-off, %v after a cable packet, %v after a full state", before, alone, after)
	}

	imu.SpecificForce = r3.Vec{X: 7, Z: -7}
	for range 8 {
		turning()
	}
	if turning() || c.SupervisorInfo()&Crashed == 0 {
		t.Errorf("upside down, the status is %b", c.SupervisorInfo())
	}
}

func TestTheSteadierWaitsOutADropOut(t *testing.T) {
	p, team := scene(t, "window_2robots_exp")
	escort := NewEscort(team)
	var first r3.Vec
	for k := range 10 { // the plan climbs on, and the robots were last seen on it
		wanted, fixes := Hover(team, p.Start), make([]Fix, 2)
		escort.Settle(&wanted)
		for i := range fixes {
			fixes[i].Position = wanted.Robots[i].Position
			wanted.Robots[i].Position.Z += 0.01 * float64(k)
		}
		wanted.Payload.Position.Z += 0.01 * float64(k)
		if escort.Correct(&wanted, fixes, PayloadController, 0.01); k == 0 {
			first = wanted.Payload.Acceleration
		}
		wantVec(t, "the acceleration asked for", wanted.Payload.Acceleration, first, 1e-9)
	}
}
