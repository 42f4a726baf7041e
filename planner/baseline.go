package planner

import (
	"context"
	"math"

	"pcdbcbs/planner/internal/baseline"
	"pcdbcbs/planner/internal/team"
)

// sampling is the paper's baseline: RRT* over position and formation. The paper runs it once, for its
// whole time limit. Here it starts afresh with a growing budget, so that its first plan comes early too
// and one path that the optimiser cannot repair is not the end.
type sampling struct{ *worker }

func (s sampling) guess(ctx context.Context, attempt int) (team.Motion, bool) {
	const first, growth, largest, patience = 100, 1.3, 50_000, 50
	defer timed(&s.times.Route)()
	samples := int(min(first*math.Pow(growth, float64(s.iterations-1)), largest))
	motion, found := baseline.Find(s.team, s.request(ctx, attempt), baseline.Budget{Least: samples, Most: patience * samples})
	if !found && ctx.Err() == nil {
		s.setbacks.route++
	}
	return motion, found
}

func (sampling) learn(team.Trajectory, bool) {}
func (sampling) report(*Stats)               {}
