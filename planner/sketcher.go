package planner

import (
	"context"

	"pcdbcbs/planner/internal/baseline"
	"pcdbcbs/planner/internal/route"
	"pcdbcbs/planner/internal/team"
)

// sketcher chooses what steers each iteration's search. Every source is random, and none is ever
// dropped, so no kind of solution is ruled out.
type sketcher struct {
	*worker
	router route.Router
	elite  *team.Trajectory // a result that is among the shortest
}

func (s *sketcher) sketch(ctx context.Context, attempt int) (sketch team.Motion, found bool) {
	const (
		exploring = 4   // iterations before any sketch varies a result
		varying   = 0.6 // the share of later ones that do
		patience  = 6   // iterations before any sketch is sampled
		period    = 3
	)
	defer timed(&s.times.Route)()
	request := s.request(ctx, attempt)
	switch {
	case s.elite != nil && s.iterations > exploring && s.rand.Float64() < varying:
		return team.Trace(s.team, *s.elite).Vary(s.rand, s.team.Robots()[0].Traits()), true
	case s.iterations > patience && s.iterations%period == 0:
		// A team sketches by rules of thumb. Sampling finds the ways that those miss.
		sketch, found = baseline.Find(s.team, request, s.samples())
	default:
		request.Router = &s.router
		sketch, found = s.team.Sketch(request)
	}
	if !found && ctx.Err() == nil {
		s.setbacks.route++
	}
	return sketch, found
}

// samples returns a budget that grows for as long as nothing has been feasible.
func (s *sketcher) samples() baseline.Budget {
	most := 1000
	if s.elite == nil {
		most = min(500*s.iterations, 100_000)
	}
	return baseline.Budget{Least: most / 50, Most: most}
}

// remember takes a feasible result as the elite unless it is clearly longer, so that the elite can
// drift across a plateau.
func (s *sketcher) remember(result team.Trajectory) {
	if s.elite == nil || result.Duration() < 1.002*s.elite.Duration() {
		s.elite = &result
	}
}
