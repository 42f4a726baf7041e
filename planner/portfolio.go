package planner

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"pcdbcbs/planner/internal/team"
)

// guesser finds the motions that the optimiser starts from.
type guesser interface {
	// guess proposes a motion from start to goal. Its turns count from zero.
	guess(ctx context.Context, turn int) (team.Motion, bool)
	// learn is told what the optimiser made of the latest guess, feasible or not.
	learn(result team.Trajectory)
	report(stats *Stats)
}

// source is a guesser, and what it has had of one worker.
type source struct {
	guesser
	share float64 // of the time, once there is a plan
	head  int     // turns that it takes before the others get theirs

	turns int
	spent time.Duration // on its guesses and on optimising them
}

// portfolio shares a worker between sources. Each has random numbers of its own, so it makes the same
// guesses as it would alone: whatever one solves, the portfolio solves.
type portfolio []*source

// sources returns the stages that guesses come from.
func (o Options) sources() []Stage {
	stages := map[Algorithm][]Stage{Steered: {Sketching, Sampling, Searching}, Published: {Searching}, Baseline: {Sampling}}
	return slices.DeleteFunc(stages[o.Algorithm], func(s Stage) bool { return s == o.Without })
}

func newPortfolio(w *worker) (p portfolio) {
	for _, stage := range w.options.sources() {
		random := rand.New(rand.NewPCG(w.options.Seed, uint64(slices.Index(Stages(), stage))<<32|uint64(w.id)))
		switch stage {
		case Sketching:
			p = append(p, &source{guesser: &sketcher{worker: w, rand: random}, share: 0.8, head: 3})
		case Sampling:
			p = append(p, &source{guesser: sampler{w, random}, share: 0.1})
		default:
			p = append(p, &source{guesser: newSearch(w, random), share: 0.1})
		}
	}
	return p
}

// next returns whose turn it is. Without a plan the clock plays no part, so that a seed fixes the
// first one: the sources take turns, and those of the searches grow longer while a sketch's do not.
// With a plan, it is the one that is furthest behind its share.
func (p portfolio) next(planned bool) *source {
	had := func(s *source) float64 {
		if planned && s.turns >= s.head {
			return s.spent.Seconds() / s.share
		}
		return float64(s.turns - s.head)
	}
	return slices.MinFunc(p, func(a, b *source) int { return cmp.Compare(had(a), had(b)) })
}

// allowance returns how long a source may look for one guess while there is a plan to improve: its
// share of the time so far, so that a slow search cannot hold up the others.
func (p portfolio) allowance(s *source) time.Duration {
	others := time.Duration(0)
	for _, other := range p {
		if other != s {
			others += other.spent
		}
	}
	if others == 0 {
		return math.MaxInt64
	}
	return time.Duration(float64(others) * s.share / (1 - s.share))
}

// grown returns a budget after some turns, up to the most that memory allows.
func grown(first, growth float64, turn, most int) int {
	return int(min(first*math.Pow(growth, float64(turn)), float64(most)))
}
