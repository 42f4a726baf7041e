package planner

import (
	"context"
	"fmt"
	"math"

	"pcdbcbs/planner/internal/baseline"
	"pcdbcbs/planner/internal/cbs"
	"pcdbcbs/planner/internal/primitive"
	"pcdbcbs/planner/internal/route"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/internal/tune"
)

// search is the discrete half of pc-dbCBS. From one iteration to the next δ shrinks and the
// libraries of primitives grow.
type search struct {
	*worker
	steered  bool
	conflict cbs.Search
	router   route.Router
	delta    float64
	feasible int              // optimisations so far
	elite    *team.Trajectory // a result that is among the shortest, for sketches to vary
}

// Libraries stop growing here, which bounds memory however long planning runs.
const maxDrawn, maxLearned = 6000, 2000

func newSearch(w *worker, steered bool) *search {
	s := &search{worker: w, steered: steered, conflict: cbs.Search{Team: w.team, World: w.world, Rand: w.rand}}
	stretch := 1
	if !steered {
		stretch = 2 // Primitives must outreach the merging radius δ/2.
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

var (
	tExplore = tune.F("EXPLORE", 4)
	tExploit = tune.F("EXPLOIT", 0.6)
	tAccept  = tune.F("ACCEPT", 1.002)
	tBypass  = tune.F("BYPASS", 0)
	tDelta   = tune.F("DELTA", 0.9)
	tLib     = tune.F("LIB", 250)
)

func (s *search) guess(ctx context.Context, attempt int) (team.Motion, bool) {
	s.refine()
	query := cbs.Query{Start: s.start, Goal: s.goal, Delta: s.delta}
	if s.steered {
		sketch, found := s.sketch(ctx, attempt)
		if !found {
			return team.Motion{}, false
		}
		tune.Dump("sketch", sketch.Joints, sketch.Attitudes)
		if tBypass > 0 {
			return sketch, true
		}
		query.Sketch = &sketch
	}
	defer timed(&s.times.Search)()
	motion, found := s.conflict.Find(ctx, query)
	for retry := 0; retry < 2 && !found && s.steered; retry++ {
		query.Sketch.Step *= 1.5 // Some robot could not keep up.
		motion, found = s.conflict.Find(ctx, query)
	}
	if !found && ctx.Err() == nil {
		if tune.Debug > 0 {
			fmt.Println("search failed")
		}
		s.setbacks.search++
	}
	return motion, found
}

// refine shrinks δ and grows the libraries (Algorithm 1, UpdateHyperParameters). A steered search
// makes hundreds of quick iterations, so it takes smaller steps than the published one.
func (s *search) refine() {
	defer timed(&s.times.Primitives)()
	done, libraries := float64(s.iterations-1), s.conflict.Libraries
	size := tLib + 10*done
	s.delta = tDelta * math.Pow(1+done/4, -0.15)
	if !s.steered {
		size = 500 * math.Pow(1.2, done)
		s.delta = libraries[0].Traits.Delta * math.Max(math.Pow(0.93, done), 0.2)
	}
	for _, library := range libraries {
		library.Grow(s.rand, int(min(size, maxDrawn)))
	}
}

func (s *search) sketch(ctx context.Context, attempt int) (team.Motion, bool) {
	defer timed(&s.times.Route)()
	if s.elite != nil && s.iterations > int(tExplore) && s.rand.Float64() < tExploit {
		return team.Trace(s.team, *s.elite).Vary(s.rand, s.conflict.Libraries[0].Traits), true
	}
	request := s.request(ctx, attempt)
	request.Router = &s.router
	// Sketches follow rules of thumb. When they keep failing, sampling finds what they cannot.
	const patience, period = 6, 3
	sampled := s.iterations > patience && s.iterations%period == 0
	var sketch team.Motion
	var found bool
	if sampled {
		samples := min(100*s.iterations, 20_000)
		if s.elite != nil {
			samples = 200
		}
		sketch, found = baseline.Find(s.team, request, baseline.Budget{Least: samples / 10, Most: 5 * samples})
	} else {
		sketch, found = s.team.Sketch(request)
	}
	if !found && ctx.Err() == nil {
		s.setbacks.route++
	}
	return sketch, found
}

// learn cuts a few primitives for each robot from a result, whether or not it is feasible.
func (s *search) learn(result team.Trajectory, feasible bool) {
	const pieces = 3
	defer timed(&s.times.Primitives)()
	if feasible {
		s.feasible++
		if s.elite == nil || result.Duration() < tAccept*s.elite.Duration() {
			s.elite = &result
		}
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
