package planner

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// solvedCase is a problem with a plan that is known in closed form.
type solvedCase struct {
	*problem.Problem
	plan *problem.Plan
}

func steadyCase(team problem.Team, first, action []float64, steps int, stride float64) solvedCase {
	plan := &problem.Plan{Dt: team.TimeStep()}
	for k := range steps + 1 {
		plan.States = append(plan.States, slices.Clone(first))
		plan.States[k][0] += stride * float64(k)
		plan.Actions = append(plan.Actions, slices.Clone(action))
	}
	plan.Actions = plan.Actions[:steps]
	return solvedCase{&problem.Problem{
		Team:      team,
		Workspace: r3.Box{Min: r3.Vec{X: -2, Y: -2, Z: -2}, Max: r3.Vec{X: 2, Y: 2, Z: 2}},
		Start:     slices.Clone(first), Goal: slices.Clone(plan.States[steps]),
	}, plan}
}

// cruise carries a payload from the origin to x = 1, under a ring of n robots whose first is on the left.
func cruise(n, steps int) solvedCase {
	const mass, payload, out, up = 0.04, 0.01, 0.6, 0.8
	team := &problem.Multirotors{PayloadMass: payload, Radius: 0.1, ArmLength: 0.05, TorquePerForce: 0.006, MaxMotor: 1.4, MaxSpeed: 4, MaxRate: 8, Dt: 0.01}
	tension := payload / float64(n) / up / mass // in robot weights
	var bodies, action []float64
	state := []float64{0, 0, 0, 1 / (float64(steps) * team.Dt), 0, 0}
	for i := range n {
		team.Robots = append(team.Robots, problem.Multirotor{Mass: mass, Inertia: r3.Vec{X: 2e-5, Y: 2e-5, Z: 3e-5}, CableLength: 0.5})
		y, x := math.Sincos(math.Pi/2 + 2*math.Pi*float64(i)/float64(n))
		sin, cos := math.Sincos(math.Atan2(tension*out, 1+tension*up) / 2)
		state, bodies = append(state, -out*x, -out*y, -up, 0, 0, 0), append(bodies, -y*sin, x*sin, 0, cos, 0, 0, 0)
		action = append(action, slices.Repeat([]float64{math.Hypot(tension*out, 1+tension*up)}, 4)...)
	}
	return steadyCase(team, append(state, bodies...), action, steps, 1/float64(steps))
}

// drive moves a chain that starts at the origin by one metre along x, in 20 steps.
func drive(rodAngles ...float64) solvedCase {
	n := len(rodAngles) + 1
	team := &problem.Unicycles{
		RodLengths: slices.Repeat([]float64{0.5}, n-1), Length: 0.1, Width: 0.05,
		MinSpeed: -0.5, MaxSpeed: 0.5, MinTurn: -0.5, MaxTurn: 0.5, Dt: 0.1,
	}
	return steadyCase(team, append(make([]float64, 2+n), rodAngles...), slices.Repeat([]float64{0.5, 0}, n), 20, 0.05)
}

func cruisingPair() solvedCase   { return cruise(2, 50) }
func drivingAbreast() solvedCase { return drive(math.Pi/2, math.Pi/2) }

func (c solvedCase) inTheAir() *problem.Multirotors  { return c.Team.(*problem.Multirotors) }
func (c solvedCase) onTheGround() *problem.Unicycles { return c.Team.(*problem.Unicycles) }

func (c solvedCase) addBall(x, y, z, radius float64) {
	c.Obstacles = append(c.Obstacles, problem.Obstacle{Shape: problem.Sphere, Center: r3.Vec{X: x, Y: y, Z: z}, Radius: radius})
}

func (c solvedCase) addVia(x, y, z float64) {
	c.Via = append(c.Via, problem.Via{Position: r3.Vec{X: x, Y: y, Z: z}, Radius: 0.1})
}

// verdictCase changes a solved case. It wants a fault whose "name: message" has this text, or none for "".
type verdictCase struct {
	change func(solvedCase)
	want   string
}

func wantVerdicts(t *testing.T, base func() solvedCase, cases []verdictCase) {
	t.Helper()
	for i, test := range cases {
		c := base()
		test.change(c)
		report := Check(c.Problem, c.plan)
		found := slices.ContainsFunc(report.Faults, func(f Fault) bool { return strings.Contains(f.Name+": "+f.Message, test.want) })
		if report.Valid() != (test.want == "") || !report.Valid() && !found {
			t.Errorf("case %d has the faults %v, want %q", i+1, report.Faults, test.want)
		}
	}
}

func TestCheckInTheAir(t *testing.T) {
	wantVerdicts(t, cruisingPair, []verdictCase{
		{func(solvedCase) {}, ""},
		{func(c solvedCase) { c.Start[1] += 0.9e-4 }, ""},
		{func(c solvedCase) { c.Start[1] += 1.1e-4 }, "start_error: the first state is not the start: the payload's position y"},
		{func(c solvedCase) { c.Goal[0] += 0.009 }, ""},
		{func(c solvedCase) { c.Goal[0] += 0.008; c.Goal[4] += 0.008 }, "goal_error"},
		{func(c solvedCase) { copy(c.Goal[18:], []float64{0, 0, 1, 0}) }, ""},
		{func(c solvedCase) { c.plan.States[50][31] += 1.1e-4 }, "step_error: at step 49, the next state does not follow from the dynamics: robot 2's body rate z"},
		{func(c solvedCase) { c.plan.States[9][18] *= -1; c.plan.States[9][21] *= -1 }, ""}, // -q is q
		{func(c solvedCase) { c.plan.States[9][10] = 60; c.plan.States[9][11] = 80 }, ""},   // w along s
		{func(c solvedCase) { c.plan.States[9][21] *= 1.0002 }, "unit_error: at step 9, the quaternion of robot 1"},
		{func(c solvedCase) { clear(c.plan.States[9][12:15]) }, "unit_error: at step 9, the cable direction of robot 2"},
		{func(c solvedCase) { c.plan.Actions[7][6] = 1.41 }, "action_excess: at step 7, motor 3 of robot 2 is 1.41"},
		{func(c solvedCase) { c.plan.Actions[7][0] = -2e-6 }, "action_excess: at step 7, motor 1 of robot 1"},
		{func(c solvedCase) { c.inTheAir().MaxSpeed = 1.9991 }, ""},
		{func(c solvedCase) { c.inTheAir().MaxSpeed = 1.998 }, "rate_excess: at step 0, the payload's velocity x"},
		{func(c solvedCase) { c.plan.States[3][15] = -8.1 }, "rate_excess: at step 3, cable 2's rate x"},
		{func(c solvedCase) { c.plan.States[3][24] = 8.1 }, "rate_excess: at step 3, robot 1's body rate z"},
		{func(c solvedCase) { c.Workspace.Min.Y = -0.2991 }, ""},
		{func(c solvedCase) { c.Workspace.Min.Y = -0.298 }, "robot 2 is 0.002 m outside the workspace along y"},
		{func(c solvedCase) { copy(c.plan.States[4][18:], []float64{1, 0, 0, 0}) }, "cable_push: at step 4, cable 1 would have to push"},
		{func(c solvedCase) { c.addBall(0.5, 0, -0.11, 0.1) }, ""},
		{func(c solvedCase) { c.addBall(0.5, 0, -0.1, 0.1) }, "penetration: at step 25, the payload overlaps obstacle 1 by 0.01 m"},
		{func(c solvedCase) { c.addBall(0.508, 0.12, 0.16, 0.001) }, "between steps 25 and 26, cable 1 overlaps obstacle 1"},
		{func(c solvedCase) {
			c.addBall(9, 9, 9, 1)
			c.addBall(0.5, -0.45, 0.4, 0.1)
			c.Obstacles[1].Name = "lamp"
		}, `robot 2 overlaps obstacle 2 ("lamp") by 0.05 m`},
		{func(c solvedCase) { c.inTheAir().Radius = 0.31 }, "robot 1 overlaps robot 2"},
		{func(c solvedCase) { c.inTheAir().Robots[0].CableLength = 0.11 }, "robot 1 overlaps cable 2"},
		{func(c solvedCase) { c.addVia(0.2, 0.09, 0); c.addVia(0.8, 0, 0.09) }, ""},
		{func(c solvedCase) { c.addVia(0.8, 0, 0); c.addVia(0.2, 0, 0) }, "stays outside via point 2"},
		{func(c solvedCase) { c.addVia(0.5, 0, 0.11) }, "via_miss"},
		{func(c solvedCase) { c.plan.Dt = 0.02 }, "malformed: the plan's dt is 0.02 s"},
		{func(c solvedCase) { c.plan.Actions = c.plan.Actions[1:] }, "malformed: the plan has 51 states and 49 actions"},
		{func(c solvedCase) { c.plan.States, c.plan.Actions = c.plan.States[:1], nil }, "malformed: the plan has no steps"},
		{func(c solvedCase) { c.plan.States[5] = nil }, "malformed: the state of step 5: expected 32 numbers"},
		{func(c solvedCase) { c.plan.Actions[5][1] = math.NaN() }, "malformed: the action of step 5: expected number 2 to be finite"},
	})
}

func TestCheckOnTheGround(t *testing.T) {
	plank := func(yaw float64) func(solvedCase) {
		return func(c solvedCase) {
			c.Obstacles = []problem.Obstacle{{Center: r3.Vec{X: 0.5, Y: -0.3, Z: 7}, Size: r3.Vec{X: 0.8, Y: 0.1}, Yaw: yaw}}
		}
	}
	wantVerdicts(t, drivingAbreast, []verdictCase{
		{func(c solvedCase) { c.plan.States[4][2] += 2 * math.Pi; c.plan.States[7][5] -= 4 * math.Pi }, ""},
		{func(c solvedCase) { c.Workspace.Min.Z, c.Workspace.Max.Z = 5, 5; c.addVia(0.5, 0.5, 9) }, ""},
		{func(c solvedCase) { c.Goal[2] += 0.019 }, ""},
		{func(c solvedCase) { c.Goal[2] += 0.011; c.Goal[6] += 0.011 }, "goal_error"},
		{func(c solvedCase) { c.plan.Actions[3][3] = 0.01 }, "step_error: at step 3, the next state does not follow from the dynamics: robot 2's heading"},
		{func(c solvedCase) { c.onTheGround().MinTurn = 0.1 }, "action_excess: at step 0, the turn rate of robot 1"},
		{func(c solvedCase) { c.onTheGround().MaxSpeed = 0.4 }, "action_excess: at step 0, the speed of robot 1"},
		{func(c solvedCase) { c.Workspace.Max.Y = 0.9 }, "robot 3 is 0.1 m outside"},
		{func(c solvedCase) { c.addBall(0.5, 0.75, 9, 0.01) }, "rod 2 overlaps obstacle 1"},
		{func(c solvedCase) { c.addBall(1.03, -0.015, 0, 0.002) }, "robot 1 overlaps obstacle 1"}, // wholly inside it
		{plank(0), ""},
		{plank(1), "overlaps obstacle 1"},
		{func(c solvedCase) { c.onTheGround().Width = 0.55 }, "robot 1 overlaps robot 2"},
	})
	for want, angles := range map[string][]float64{
		"rod 1 overlaps rod 3":   {0, 2.5, -1.3},
		"robot 4 overlaps rod 1": {0, 1.7, -1.942},
	} {
		wantVerdicts(t, func() solvedCase { return drive(angles...) }, []verdictCase{{func(solvedCase) {}, want}})
	}
}

func TestCheckFigures(t *testing.T) {
	c := drivingAbreast()
	c.addBall(0.5, -0.2, 0, 0.1)
	if got := Check(c.Problem, c.plan).Clearance; math.Abs(got-0.075) > 1e-9 {
		t.Errorf("the clearance is %v, want 0.075", got)
	}
	c = drive(math.Pi / 2)
	c.plan.States[0][2] = math.Pi / 2 // robot 1 pushes robot 2 sideways at half its speed
	if got := Check(c.Problem, c.plan).SideSlip; math.Abs(got-0.25) > 1e-9 {
		t.Errorf("the side slip is %v, want 0.25", got)
	}
}

func TestCheckRefusesWildNumbersAnywhere(t *testing.T) {
	if Check(nil, nil).Valid() || Check(cruisingPair().Problem, nil).Valid() {
		t.Error("nil is valid")
	}
	random := rand.New(rand.NewPCG(7, 8))
	wild := []float64{math.NaN(), math.Inf(1), math.Inf(-1), math.MaxFloat64, 1e9, -1e9}
	for i := range 400 {
		c := [...]func() solvedCase{cruisingPair, drivingAbreast}[i%2]()
		c.addBall(0, 0, 9, 1)
		c.Obstacles[0].Center.X = -1
		rows := slices.Concat(c.plan.States, c.plan.Actions)
		row := rows[random.IntN(len(rows))]
		row[random.IntN(len(row))] = wild[random.IntN(len(wild))]
		if Check(c.Problem, c.plan).Valid() {
			t.Errorf("a plan with the row %v is valid", row)
		}
	}
}

// BenchmarkCheck flies six robots past the paper's forest, and past many more obstacles far away.
func BenchmarkCheck(b *testing.B) {
	forest, err := files.LoadProblem("forest_6robots", "")
	if err != nil {
		b.Fatal(err)
	}
	for _, far := range []int{0, 1000} {
		c := cruise(6, 170)
		c.Obstacles = slices.Clone(forest.Obstacles)
		for i := range far {
			c.addBall(10+float64(i), 10, 0, 0.3)
		}
		b.Run(fmt.Sprint("far=", far), func(b *testing.B) {
			for b.Loop() {
				Check(c.Problem, c.plan)
			}
		})
	}
}
