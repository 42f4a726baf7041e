package rehearsal

import (
	"context"

	"pcdbcbs/internal/team/reserves"
	"pcdbcbs/planner"
	"pcdbcbs/planner/problem"
)

// Replan is [planner.Replan] for real robots. A team that is under way cannot wait for a rehearsal, so
// the new motion has only the settings' reserves to go by.
func Replan(ctx context.Context, p *problem.Problem, old *problem.Plan, at float64, s reserves.Settings, options planner.Options) (planner.Result, error) {
	begun := *p
	if len(old.States) > 0 {
		begun.Start = old.States[0]
	}
	asked, err := s.Problem(&begun)
	if err != nil {
		return planner.Result{}, err
	}
	if err := newDirector(asked, s, options).vetGoal(ctx); err != nil {
		return planner.Result{}, err
	}
	return planner.Replan(ctx, asked, old, at, options)
}
