package planner

import (
	"cmp"
	"fmt"

	"pcdbcbs/planner/internal/check"
	"pcdbcbs/planner/problem"
)

// validate returns what rules out every plan before any search, or nil.
func validate(p *problem.Problem) *Error {
	if err := check.WellFormed(p); err != nil {
		return &Error{InvalidProblem, err.Error()}
	}
	return cmp.Or(
		validateState(p, "start", p.Start, StartOutsideWorkspace, StartInCollision),
		validateState(p, "goal", p.Goal, GoalOutsideWorkspace, GoalInCollision),
		validateVias(p),
		validateLift(p.Team),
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

// validateLift compares the whole team's thrust with its weight, which no formation can improve on.
func validateLift(team problem.Team) *Error {
	flying, ok := team.(*problem.Multirotors)
	if !ok {
		return nil
	}
	var spare float64 // kg
	for _, robot := range flying.Robots {
		spare += (flying.MaxMotor - 1) * robot.Mass
	}
	if flying.PayloadMass < spare {
		return nil
	}
	return &Error{PayloadTooHeavy, fmt.Sprintf(
		"the payload of %.4g kg is too heavy to hover: at full thrust the team lifts %.4g kg besides its robots",
		flying.PayloadMass, max(0, spare))}
}
