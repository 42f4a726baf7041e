package planner

import (
	"context"
	"math/rand/v2"

	"pcdbcbs/planner/internal/baseline"
	"pcdbcbs/planner/internal/team"
)

// sampler is the paper's baseline: RRT* over position and formation. The paper runs it once, for its
// whole time limit. Here it starts afresh with a growing budget, so that its first plan comes early too
// and one path that the optimiser cannot repair is not the end.
type sampler struct {
	*worker
	rand *rand.Rand
}

func (s sampler) guess(ctx context.Context, turn int) (team.Motion, bool) {
	const patience = 50
	samples := grown(100, 1.3, turn, 50_000)
	return s.guessBy(s.request(ctx, turn, s.rand), func(request team.SketchRequest) (team.Motion, bool) {
		return baseline.Find(s.team, request, baseline.Budget{Least: samples, Most: patience * samples})
	})
}

func (sampler) learn(team.Trajectory) {}
func (sampler) report(*Stats)         {}
