package planner_test

import (
	"errors"
	"testing"

	"pcdbcbs/planner"
	"pcdbcbs/planner/problem"
)

func TestPatienceEndsASearchLongBeforeItsTimeLimit(t *testing.T) {
	p, options := scene(t, "window_2robots"), first(planner.Steered, 1)
	p.Reserves = &problem.Reserves{Clearance: 0.2} // the gap leaves 0.05 m
	options.Patience, options.Threads = 2, 2
	if result, err := planner.Solve(t.Context(), p, options); !errors.Is(err, planner.TimeLimit) || result.Stats.Elapsed >= options.TimeLimit {
		t.Errorf("after %v, the error is %v", result.Stats.Elapsed, err)
	}
}

func TestAnEndThatJustHasTheSeparationKeepsIt(t *testing.T) {
	p, options := scene(t, "window_5robots"), first(planner.Steered, 1)
	p.Reserves = &problem.Reserves{Separation: 0.024} // the ends have 0.025 m
	options.Patience = 2
	solve(t, p, options)
}
