package dbastar

import (
	"math/rand/v2"
	"testing"

	"pcdbcbs/planner/internal/primitive"
	"pcdbcbs/planner/internal/team/teamtest"
)

// forEachRobot asks for the first robot's way through a window.
func forEachRobot(t *testing.T, test func(t *testing.T, s *Searcher, q Query)) {
	t.Helper()
	for _, name := range teamtest.Pairs {
		t.Run(name, func(t *testing.T) {
			scene, s := teamtest.Load(t, name), &Searcher{Rand: rand.New(rand.NewPCG(1, 2))}
			library := primitive.NewLibrary(scene.Team.Robots()[0])
			library.Grow(s.Rand, 1000)
			test(t, s, Query{
				Library: library, World: scene.World, Delta: library.Traits.Delta / 2, Budget: 50_000,
				Start: scene.Team.Stack(scene.Start)[0], Goal: scene.Team.Stack(scene.Goal)[0],
			})
		})
	}
}

func find(t *testing.T, s *Searcher, q Query) Path {
	t.Helper()
	path := s.Find(t.Context(), q)
	if path == nil {
		t.Fatalf("no path after %d expansions", s.Expansions)
	}
	return path
}

func TestAPathIsClearAndJumpsLessThanDelta(t *testing.T) {
	forEachRobot(t, func(t *testing.T, s *Searcher, q Query) {
		path, traits := find(t, s, q), q.Library.Traits
		last := len(path) - 1
		if path[0] != q.Start || traits.Metric.Distance(path.At(last+9), &q.Goal) > q.Delta {
			t.Errorf("it leads from %v to %v", path[0], path[last])
		}
		for k, state := range path[1:] {
			before := &path[k]
			if state.Position.Distance(before.Position) > 2*traits.Speed*traits.Dt || traits.Metric.Jump(before, &state) > q.Delta {
				t.Errorf("step %d jumps from %v to %v", k, before, state)
			}
			if q.World.Clearance(state.Position, 1) < traits.Radius || !q.World.Workspace.Grow(1e-3).Contains(state.Position) {
				t.Errorf("step %d ends in collision or outside, at %v", k, state.Position)
			}
		}
	})
}

func TestConstraintsHoldOnTheWayAndAfterArrival(t *testing.T) {
	forEachRobot(t, func(t *testing.T, s *Searcher, q Query) {
		free := find(t, s, q)
		last := len(free) - 1
		for _, c := range []Constraint{{last / 2, *free.At(last / 2)}, {last + last/4, *free.At(last)}} {
			q.Constraints = []Constraint{c}
			if d := q.Library.Traits.Metric.Distance(find(t, s, q).At(c.Step), &c.State); d < q.Delta {
				t.Errorf("at step %d it is %.3f from the forbidden state", c.Step, d)
			}
		}
	})
}

func TestTheBudgetEndsASearchForAGoalOutOfReach(t *testing.T) {
	forEachRobot(t, func(t *testing.T, s *Searcher, q Query) {
		q.Goal.Position.X, q.Budget = 100, 50
		if path := s.Find(t.Context(), q); path != nil || s.Expansions != q.Budget {
			t.Errorf("got %v after %d expansions", path, s.Expansions)
		}
	})
}
