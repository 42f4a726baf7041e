package planner

import (
	"context"
	"math/rand/v2"

	"pcdbcbs/planner/internal/route"
	"pcdbcbs/planner/internal/team"
)

// sketcher guesses quickly, by the team's rules of thumb.
type sketcher struct {
	*worker
	rand   *rand.Rand
	router route.Router
}

func (s *sketcher) guess(ctx context.Context, turn int) (team.Motion, bool) {
	request := s.request(ctx, turn, s.rand)
	request.Router = &s.router
	return s.guessBy(request, s.team.Sketch)
}

func (*sketcher) learn(team.Trajectory) {}
func (*sketcher) report(*Stats)         {}
