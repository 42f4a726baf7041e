package planner

import (
	"context"
	"math/rand/v2"

	"pcdbcbs/planner/internal/route"
	"pcdbcbs/planner/internal/team"
)

// sketcher guesses quickly: by the team's rules of thumb, or by varying the best result of any source.
type sketcher struct {
	*worker
	rand   *rand.Rand
	router route.Router
}

func (s *sketcher) guess(ctx context.Context, turn int) (team.Motion, bool) {
	const (
		exploring = 4   // turns before any sketch varies a result
		varying   = 0.6 // the share of later ones that do
	)
	defer timed(&s.times.Route)()
	if s.elite != nil && turn >= exploring && s.options.Without != Varying && s.rand.Float64() < varying {
		return team.Trace(s.team, *s.elite).Vary(s.rand, s.team.Links()[0].Length/4), true
	}
	request := s.request(ctx, turn, s.rand)
	request.Router = &s.router
	sketch, found := s.team.Sketch(request)
	if !found && ctx.Err() == nil {
		s.setbacks.route++
	}
	return sketch, found
}

func (*sketcher) learn(team.Trajectory) {}
func (*sketcher) report(*Stats)         {}
