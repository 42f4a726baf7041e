package planner

import (
	"context"
	"math"
	"math/rand/v2"

	"pcdbcbs/planner/internal/cbs"
	"pcdbcbs/planner/internal/primitive"
	"pcdbcbs/planner/internal/team"
)

// search is the discrete half of pc-dbCBS. From one turn to the next δ shrinks, and the libraries of
// primitives and the budgets grow.
type search struct {
	*worker
	conflict cbs.Search
	delta    float64
}

// Growth stops here, which bounds memory however long planning runs.
const (
	maxDrawn, maxLearned = 6000, 2000 // primitives in a library
	maxNodes             = 500        // of the conflict search
	maxExpansions        = 10_000     // of one run of db-A*
)

func newSearch(w *worker, random *rand.Rand) *search {
	s := &search{worker: w, conflict: cbs.Search{Team: w.team, World: w.world, Rand: random}}
	shared := map[team.Robot]*primitive.Library{}
	for _, robot := range w.team.Robots() {
		if shared[robot] == nil {
			shared[robot] = primitive.NewLibrary(robot)
		}
		s.conflict.Libraries = append(s.conflict.Libraries, shared[robot])
	}
	return s
}

func (s *search) guess(ctx context.Context, turn int) (team.Motion, bool) {
	s.refine(turn)
	done := timed(&s.times.Search)
	motion, found := s.conflict.Find(ctx, cbs.Query{
		Start: s.start, Goal: s.goal, Delta: s.delta,
		Budget: grown(10, 1.2, turn, maxNodes), PathBudget: grown(2000, 1.2, turn, maxExpansions),
	})
	if done(); !found {
		if ctx.Err() == nil {
			s.setbacks.search++
		}
		return motion, false
	}
	// Conflicts that outlast the budget may be with what moves.
	if scheduled, fits := s.schedule(team.SketchRequest{Context: ctx, Goal: s.goal, Attempt: turn, Rand: s.conflict.Rand}, motion); fits {
		motion = scheduled
	}
	return motion, true
}

// refine shrinks δ and grows the libraries (Algorithm 1, UpdateHyperParameters).
func (s *search) refine(turn int) {
	defer timed(&s.times.Primitives)()
	s.delta = s.conflict.Libraries[0].Traits.Delta * max(math.Pow(0.93, float64(turn)), 0.2)
	for _, library := range s.conflict.Libraries {
		library.Grow(s.conflict.Rand, grown(500, 1.2, turn, maxDrawn))
	}
}

// learn cuts a few primitives for each robot from a result.
func (s *search) learn(result team.Trajectory) {
	const pieces = 3
	if s.options.Without == Learning {
		return
	}
	defer timed(&s.times.Primitives)()
	for robot, library := range s.conflict.Libraries {
		width, perStep := library.Traits.Actions, library.Traits.Dt/result.Step
		actions := make([]team.RobotAction, int(min(result.Duration()/library.Traits.Dt, 1e4)))
		for step := range actions {
			k := int(float64(step) * perStep)
			copy(actions[step][:], s.team.Command(result.States[k], result.Actions[k])[width*robot:][:width])
		}
		for range pieces {
			if len(actions) > 0 && library.Learned < maxLearned {
				library.Learn(s.conflict.Rand, actions, func(step int) team.RobotState {
					return s.team.Stack(result.States[int(float64(step)*perStep)])[robot]
				})
			}
		}
	}
}

func (s *search) report(stats *Stats) {
	if stats.Delta == 0 || 0 < s.delta && s.delta < stats.Delta {
		stats.Delta = s.delta
	}
	counted := map[*primitive.Library]bool{}
	for _, library := range s.conflict.Libraries {
		if !counted[library] {
			counted[library] = true
			stats.Primitives = max(stats.Primitives, len(library.Primitives))
			stats.LearnedPrimitives += library.Learned
		}
	}
	stats.Expansions += s.conflict.Expansions()
	stats.ConflictNodes += s.conflict.Nodes
	stats.Conflicts.Robot += s.conflict.Conflicts[cbs.RobotRobot]
	stats.Conflicts.Coupling += s.conflict.Conflicts[cbs.Coupling]
	stats.Conflicts.Link += s.conflict.Conflicts[cbs.LinkObstacle]
}
