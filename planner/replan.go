package planner

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"pcdbcbs/planner/internal/check"
	"pcdbcbs/planner/problem"
)

// Replan is [Solve] for a team that is following a plan when its problem changes to p. Each plan that it
// gives is whole: the old one up to the first step at or after a time, unchanged, and then the new motion.
//
// Time 0 of p's obstacles is the old plan's first state, and p.Start is not used. Via points that the team
// has passed by then stay passed. Without reserves of its own, p has those of the plan. The past is not
// judged, so a plan passes [Check] unless p would have forbidden what has already happened.
func Replan(ctx context.Context, p *problem.Problem, old *problem.Plan, at float64, options Options) (Result, error) {
	began := time.Now()
	s, failure := newSplice(p, old, at)
	if failure != nil {
		return failed(failure)
	}
	if report := options.OnPlan; report != nil {
		options.OnPlan = func(rest *problem.Plan, elapsed time.Duration) { report(s.join(rest), elapsed) }
	}
	options.NotBefore -= float64(s.step) * old.Dt
	result, err := solve(ctx, began, s.remaining, s, options)
	if result.Plan != nil {
		result.Plan = s.join(result.Plan)
	}
	return result, err
}

// CheckFrom is [Check] for the part of a plan that [Replan] would have made from a time on. Its messages count steps from there.
func CheckFrom(p *problem.Problem, plan *problem.Plan, at float64) Report {
	s, failure := newSplice(p, plan, at)
	if failure != nil {
		return Report{Faults: []Fault{{check.Form.String(), failure.Message}}}
	}
	return reportOf(s.judge(plan))
}

// splice is where a new motion takes over from an old plan.
type splice struct {
	old              *problem.Plan
	step             int
	whole, remaining *problem.Problem
}

func newSplice(p *problem.Problem, old *problem.Plan, at float64) (*splice, *Error) {
	if p == nil || old == nil || len(old.States) == 0 {
		return nil, &Error{InvalidProblem, "replanning needs a problem and a plan"}
	}
	whole := *p
	whole.Start, whole.Reserves = old.States[0], cmp.Or(p.Reserves, old.Reserves)
	if err := check.Fits(&whole, old); err != nil {
		return nil, &Error{InvalidProblem, err.Error()}
	}
	const rounding = 1e-6 // steps
	step := math.Ceil(at/old.Dt - rounding)
	if !(at >= 0 && step <= float64(len(old.Actions))) {
		return nil, &Error{InvalidProblem, fmt.Sprintf("expected a time from 0 to the plan's end at %.6g s, found %g", old.Duration(), at)}
	}
	s, remaining := &splice{old: old, step: int(step), whole: &whole}, whole
	remaining.Start, remaining.Obstacles = old.States[s.step], problem.After(p.Obstacles, step*old.Dt)
	remaining.Via, s.remaining = p.Via[check.ViasPassed(p, old.States[:s.step+1]):], &remaining
	return s, nil
}

// ahead returns what is left of the old plan, which may have no steps.
func (s *splice) ahead() *problem.Plan {
	return &problem.Plan{Dt: s.old.Dt, States: s.old.States[s.step:], Actions: s.old.Actions[s.step:]}
}

func (s *splice) join(rest *problem.Plan) *problem.Plan {
	whole := *s.old
	whole.States, whole.Actions = slices.Concat(s.old.States[:s.step+1], rest.States[1:]), slices.Concat(s.old.Actions[:s.step], rest.Actions)
	whole.Reserves = s.whole.Reserves
	return &whole
}

// judge applies every rule to what follows the splice in a whole plan.
func (s *splice) judge(whole *problem.Plan) *check.Findings {
	var before []float64
	if s.step > 0 {
		before = whole.Actions[s.step-1]
	}
	return check.Sequel(s.remaining, &problem.Plan{Dt: whole.Dt, States: whole.States[s.step:], Actions: whole.Actions[s.step:]}, before)
}

// admits reports whether a new motion is valid by itself, and adds no fault to the whole.
func (s *splice) admits(rest *problem.Plan) bool {
	whole := s.join(rest)
	if !s.judge(whole).ValidAfter(-1) {
		return false
	}
	// Only reserves make a rule depend on the time since the start.
	return s.whole.Reserves == nil || check.Plan(s.whole, whole).ValidAfter(float64(s.step))
}
