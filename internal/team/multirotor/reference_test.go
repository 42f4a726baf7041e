package multirotor

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/sim/simtest"
	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

func TestSetpointsObeyNewton(t *testing.T) {
	p, err := files.LoadProblem("window_2robots_exp", "")
	if err != nil {
		t.Fatal(err)
	}
	team := p.Team.(*problem.Multirotors)
	team.MaxRate = 4 // bounds the errors below, whatever plan is found
	found, err := planner.Solve(t.Context(), p, planner.Options{First: true, Threads: 1, TimeLimit: 10 * planner.DefaultTimeLimit})
	if err != nil {
		t.Fatal(err)
	}
	plan := found.Plan
	reference := Of(team).Reference(plan)
	for k := range len(plan.Actions) - 1 {
		now, next := reference.At(float64(k)*plan.Dt), reference.At(float64(k+1)*plan.Dt)
		var pull r3.Vec
		for i, robot := range now.Robots {
			pull = r3.Add(pull, robot.Cable.Force)
			simtest.WantVec(t, "a robot's position", robot.Position, team.Poses(plan.States[k])[i].Position, 1e-9)
			// Euler steps leave errors of the order of the time step.
			simtest.WantVec(t, "its velocity", robot.Velocity, r3.Scale(1/plan.Dt, r3.Sub(next.Robots[i].Position, robot.Position)), 0.15)
			own := robot.Own(team.Robots[i].Mass)
			simtest.WantVec(t, "its acceleration without the cable's share", own, r3.Scale(1/plan.Dt, r3.Sub(next.Robots[i].Velocity, robot.Velocity)), 1.5)
			simtest.WantVec(t, "its cable's rate", r3.Scale(team.Robots[i].CableLength, robot.Cable.Rate), r3.Sub(now.Payload.Velocity, robot.Velocity), 1e-9)

			held, then := control.AxesAlong(r3.Add(robot.Acceleration, vec.UpwardG), robot.Yaw), vec.Direction(r3.Add(next.Robots[i].Acceleration, vec.UpwardG))
			simtest.WantVec(t, "the turning of its thrust", r3.Cross(held.ToWorld(robot.Rates), held.Z), r3.Scale(1/plan.Dt, r3.Sub(then, held.Z)), 0.8)
		}
		simtest.WantVec(t, "the cables' pull", pull, r3.Scale(team.PayloadMass, r3.Add(now.Payload.Acceleration, vec.UpwardG)), 2e-4)
	}

	simtest.WantVec(t, "the payload before the start", reference.At(-5).Payload.Position, vec.Of(p.Start), 1e-4)
	simtest.WantVec(t, "the payload between two states", reference.At(0.505).Payload.Position, vec.Between(vec.Of(plan.States[50]), vec.Of(plan.States[51]), 0.5), 1e-9)
	end := reference.At(math.Inf(1))
	simtest.WantVec(t, "the payload after the end", end.Payload.Position, vec.Of(p.Goal), 0.01)
	simtest.WantVec(t, "its velocity", end.Payload.Velocity, r3.Vec{}, 0)
	simtest.WantVec(t, "the cables' pull", r3.Add(end.Robots[0].Cable.Force, end.Robots[1].Cable.Force), r3.Scale(team.PayloadMass, vec.UpwardG), 2e-3)
}

func TestSharesHoldThePayload(t *testing.T) {
	ring := []r3.Vec{{X: 0.6, Z: 0.8}, {Y: 0.6, Z: 0.8}, {X: -0.6, Z: 0.8}, {Y: -0.6, Z: 0.8}}
	for _, test := range []struct{ preferred, want []float64 }{
		{[]float64{0, 0, 0, 0}, []float64{0.3125, 0.3125, 0.3125, 0.3125}},
		{[]float64{0.5, 0.125, 0.5, 0.125}, []float64{0.5, 0.125, 0.5, 0.125}},
		{[]float64{1, 0, 1, 0}, []float64{0.525, 0.1, 0.525, 0.1}},
	} {
		got := loadShares(ring, test.preferred, 0.1)
		if !slices.EqualFunc(got, test.want, func(a, b float64) bool { return math.Abs(a-b) < 1e-3 }) {
			t.Errorf("the shares near %v are %v, want %v", test.preferred, got, test.want)
		}
	}
}

func TestHoveringTakesAWattForFourGrams(t *testing.T) {
	team := &problem.Multirotors{Robots: []problem.Multirotor{{Mass: 0.04}, {Mass: 0.08}}}
	anHour := &problem.Plan{Dt: 1800, Actions: slices.Repeat([][]float64{{1, 1, 1, 1, 0.5, 1.5, 0.5, 1.5}}, 2)}
	if got := Of(team).Energy(anHour) / 3600; math.Abs(got-30) > 1e-9 {
		t.Errorf("120 g hover for an hour on %g Wh, want 30", got)
	}
}
