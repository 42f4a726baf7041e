package planner

import (
	"context"
	"math"

	"pcdbcbs/planner/internal/cbs"
	"pcdbcbs/planner/internal/primitive"
	"pcdbcbs/planner/internal/team"
)

// search is the discrete half of pc-dbCBS. From one iteration to the next δ shrinks and the
// libraries of primitives grow.
type search struct {
	*worker
	sketcher *sketcher // nil in the published algorithm
	conflict cbs.Search
	delta    float64
}

// Libraries stop growing here, which bounds memory however long planning runs.
const maxDrawn, maxLearned = 6000, 2000

func newSearch(w *worker, steered bool) *search {
	s := &search{worker: w, conflict: cbs.Search{Team: w.team, World: w.world, Rand: w.rand}}
	stretch := 2 // Unsteered primitives must outreach the merging radius δ/2.
	if steered {
		s.sketcher, stretch = &sketcher{worker: w}, 1
	}
	shared := map[team.Robot]*primitive.Library{}
	for _, robot := range w.team.Robots() {
		if shared[robot] == nil {
			shared[robot] = primitive.NewLibrary(robot, stretch)
		}
		s.conflict.Libraries = append(s.conflict.Libraries, shared[robot])
	}
	return s
}

func (s *search) guess(ctx context.Context, attempt int) (team.Motion, bool) {
	s.refine()
	query, tries := cbs.Query{Start: s.start, Goal: s.goal, Delta: s.delta}, 1
	if s.sketcher != nil {
		sketch, found := s.sketcher.sketch(ctx, attempt)
		if !found {
			return team.Motion{}, false
		}
		query.Sketch, tries = &sketch, 3
	}
	defer timed(&s.times.Search)()
	for try := range tries {
		if try > 0 {
			query.Sketch.Step *= 1.5 // Some robot could not keep up.
		}
		if motion, found := s.conflict.Find(ctx, query); found || ctx.Err() != nil {
			return motion, found
		}
	}
	s.setbacks.search++
	return team.Motion{}, false
}

// refine shrinks δ and grows the libraries (Algorithm 1, UpdateHyperParameters). A steered search
// makes hundreds of quick iterations, so it takes smaller steps than the published one.
func (s *search) refine() {
	defer timed(&s.times.Primitives)()
	done, libraries := float64(s.iterations-1), s.conflict.Libraries
	size, delta := 250+10*done, 0.9*math.Pow(1+done/4, -0.15)
	if s.sketcher == nil {
		size, delta = 500*math.Pow(1.2, done), libraries[0].Traits.Delta*max(math.Pow(0.93, done), 0.2)
	}
	s.delta = delta
	for _, library := range libraries {
		library.Grow(s.rand, int(min(size, maxDrawn)))
	}
}

// learn cuts a few primitives for each robot from a result, whether or not it is feasible.
func (s *search) learn(result team.Trajectory, feasible bool) {
	const pieces = 3
	defer timed(&s.times.Primitives)()
	if feasible && s.sketcher != nil {
		s.sketcher.remember(result)
	}
	for robot, library := range s.conflict.Libraries {
		width, perStep := library.Traits.Actions, library.Traits.Dt/result.Step
		actions := make([]team.RobotAction, int(min(result.Duration()/library.Traits.Dt, 1e4)))
		for step := range actions {
			k := int(float64(step) * perStep)
			copy(actions[step][:], s.team.Command(result.States[k], result.Actions[k])[width*robot:][:width])
		}
		for range pieces {
			if len(actions) > 0 && library.Learned < maxLearned {
				library.Learn(s.rand, actions, func(step int) team.RobotState {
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
