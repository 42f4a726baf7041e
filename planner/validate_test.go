package planner

import (
	"math"
	"strings"
	"testing"

	"pcdbcbs/planner/problem"
)

func TestValidate(t *testing.T) {
	air, ground := cruisingPair, drivingAbreast
	for i, test := range []struct {
		base   func() solvedCase
		change func(solvedCase)
		want   string // "code: message" has this text
	}{
		{air, func(c solvedCase) { c.Workspace.Min.X = 0.0009; c.addVia(0.5, 2.05, 0) }, ""},
		{ground, func(c solvedCase) { c.addBall(0.5, 0.5, 0, 0.05); c.addVia(0.5, 0.5, 9) }, ""},
		{air, func(c solvedCase) { c.Team = nil }, "invalid_problem: the problem has no team"},
		{air, func(c solvedCase) { c.Team = (*problem.Unicycles)(nil) }, "invalid_problem: the problem has no team"},
		{air, func(c solvedCase) { c.inTheAir().Robots = nil }, "invalid_problem: the team: expected at least one robot"},
		{air, func(c solvedCase) { c.inTheAir().Robots[1].Mass = 0 }, "invalid_problem: the team: robot 2: expected a positive mass"},
		{air, func(c solvedCase) { c.inTheAir().Dt = math.NaN() }, "invalid_problem: the team: expected a positive time step"},
		{ground, func(c solvedCase) { c.onTheGround().MinSpeed = 1 }, "invalid_problem: the team: expected limits of speed"},
		{ground, func(c solvedCase) { c.onTheGround().RodLengths = nil }, "invalid_problem: the team: expected at least one rod"},
		{air, func(c solvedCase) { c.Start = c.Start[1:] }, "invalid_problem: the start: expected 32 numbers"},
		{air, func(c solvedCase) { c.Goal[2] = math.Inf(1) }, "invalid_problem: the goal: expected number 3 to be finite"},
		{air, func(c solvedCase) { c.Workspace.Max.Z = -2 }, "invalid_problem: the workspace: expected limits of z"},
		{air, func(c solvedCase) { c.addBall(0, 9, 0, -1) }, "invalid_problem: obstacle 1: expected a positive radius"},
		{air, func(c solvedCase) { c.Obstacles = []problem.Obstacle{{Shape: 7}} }, "invalid_problem: obstacle 1: expected a box"},
		{air, func(c solvedCase) { c.Via = []problem.Via{{}} }, "invalid_problem: via point 1: expected a positive radius"},
		{air, func(c solvedCase) { clear(c.Start[6:9]) }, "invalid_problem: at the start, the cable direction of robot 1 has length 0"},
		{air, func(c solvedCase) { c.Goal[5] = 5 }, "invalid_problem: at the goal, the payload's velocity z is 5"},
		{air, func(c solvedCase) { c.Workspace.Max.Y = 0.2 }, "start_outside_workspace: at the start, robot 1 is 0.1 m outside"},
		{ground, func(c solvedCase) { c.Goal[1] = 1.5 }, "goal_outside_workspace: at the goal, robot 3 is 0.5 m outside"},
		{air, func(c solvedCase) { c.inTheAir().Radius = 0.35 }, "start_in_collision: at the start, robot 1 overlaps robot 2 by 0.1 m"},
		{air, func(c solvedCase) { c.addBall(1, 0, 0, 0.05) }, "goal_in_collision: at the goal, the payload overlaps obstacle 1"},
		{ground, func(c solvedCase) { c.addBall(1, 0.25, 5, 0.05) }, "goal_in_collision: at the goal, rod 1 overlaps obstacle 1"},
		{air, func(c solvedCase) { c.addVia(0, 0, 3) }, "via_unreachable: via point 1 is 1 m outside the workspace"},
		{air, func(c solvedCase) { c.addBall(0, 0, -1, 0.3); c.addVia(0, 0, -1.1) }, "via_unreachable: via point 1 is inside obstacle 1"},
		{ground, func(c solvedCase) { c.addBall(0, -1, 5, 0.3); c.addVia(0, -1, 0) }, "via_unreachable: via point 1 is inside obstacle 1"},
		{air, func(c solvedCase) { c.inTheAir().PayloadMass = 0.031 }, ""},
		{air, func(c solvedCase) { c.inTheAir().PayloadMass = 0.033 }, "payload_too_heavy: the payload of 0.033 kg is too heavy to hover: at full thrust the team lifts 0.032 kg"},
	} {
		c, got := test.base(), ""
		test.change(c)
		if err := validate(c.Problem); err != nil {
			got = string(err.Code) + ": " + err.Message
		}
		if (got == "") != (test.want == "") || !strings.HasPrefix(got, test.want) {
			t.Errorf("case %d gave %q, want %q", i+1, got, test.want)
		}
		if strings.HasPrefix(got, string(InvalidProblem)) && Check(c.Problem, c.plan).Valid() {
			t.Errorf("case %d is invalid, yet has a valid plan", i+1)
		}
	}
	if err := validate(nil); err == nil || err.Code != InvalidProblem {
		t.Errorf("nil gave %v", err)
	}
}
