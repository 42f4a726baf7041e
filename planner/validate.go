package planner

import (
	"cmp"
	"fmt"

	"pcdbcbs/planner/internal/check"
	"pcdbcbs/planner/internal/team/kinds"
	"pcdbcbs/planner/problem"
)

// validate returns what rules out every plan before any search, or nil.
func validate(p *problem.Problem) *Error {
	if err := check.WellFormed(p); err != nil {
		return &Error{InvalidProblem, err.Error()}
	}
	whenever := *p // the team arrives
	whenever.Obstacles = problem.Standing(p.Obstacles)
	return cmp.Or(
		validateState(p, "start", p.Start, StartOutsideWorkspace, StartInCollision),
		validateState(&whenever, "goal", p.Goal, GoalOutsideWorkspace, GoalInCollision),
		validateVias(p),
		validateLoad(p.Team),
	)
}

func validateState(p *problem.Problem, name string, state []float64, outside, inCollision Code) *Error {
	found := check.State(p, state)
	failure := func(rule check.Rule, code Code) *Error {
		if fault := found.Rules[rule].Fault; fault != "" {
			return &Error{code, fmt.Sprintf("at the %s, %s", name, fault)}
		}
		return nil
	}
	return cmp.Or(
		failure(check.Unit, InvalidProblem),
		failure(check.Rate, InvalidProblem),
		failure(check.Workspace, outside),
		failure(check.Collision, inCollision),
	)
}

func validateVias(p *problem.Problem) *Error {
	if err := check.ViaReachable(p); err != nil {
		return &Error{ViaUnreachable, err.Error()}
	}
	return nil
}

func validateLoad(team problem.Team) *Error {
	if err := kinds.Of(team).Overload(); err != nil {
		return &Error{PayloadTooHeavy, err.Error()}
	}
	return nil
}
