package dbastar

import (
	"math/rand/v2"
	"testing"

	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/internal/primitive"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/internal/team/teamtest"
)

// forEachRobot asks for the first robot's way through a window.
func forEachRobot(t *testing.T, test func(t *testing.T, s *Searcher, q Query)) {
	t.Helper()
	for _, name := range teamtest.Pairs {
		t.Run(name, func(t *testing.T) {
			scene, s := teamtest.Load(t, name), &Searcher{Rand: rand.New(rand.NewPCG(1, 2))}
			library := primitive.NewLibrary(scene.Team.Robots()[0], 2)
			library.Grow(s.Rand, 1000)
			test(t, s, Query{
				Library: library, World: scene.World, Delta: library.Traits.Delta / 2, Budget: 50_000,
				Start: scene.Team.Stack(scene.Start)[0], Goal: scene.Team.Stack(scene.Goal)[0],
			})
		})
	}
}

func find(t *testing.T, s *Searcher, q Query) *Path {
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
		last := len(path.States) - 1
		if path.States[0] != q.Start || traits.Metric.Distance(path.At(last+9), &q.Goal) > q.Delta || path.Cost != float64(last) {
			t.Errorf("it leads from %v to %v, at a cost of %v", path.States[0], path.States[last], path.Cost)
		}
		for k, state := range path.States[1:] {
			before := &path.States[k]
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
		last := len(free.States) - 1
		for _, c := range []Constraint{
			{From: last / 3, To: last / 2, State: *free.At(last / 2), Radius: 0.15},
			{From: last, To: last + last/4, State: *free.At(last), Radius: 0.15},
		} {
			q.Constraints = []Constraint{c}
			path := find(t, s, q)
			for step := c.From; step <= c.To; step++ {
				if d := path.At(step).Position.Distance(c.State.Position); d < c.Radius {
					t.Errorf("at step %d of %d to %d it is %.3f m from the forbidden place", step, c.From, c.To, d)
				}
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

func TestASteeredPathTakesTheSketchsDetour(t *testing.T) {
	forEachRobot(t, func(t *testing.T, s *Searcher, q Query) {
		q.Library, q.World = primitive.NewLibrary(q.Library.Robot, 1), geom.NewWorld(geom.Bounds{}.Grow(9), nil, q.World.Planar)
		q.Library.Grow(s.Rand, 500)
		corner := q.Start.Position.Lerp(q.Goal.Position, 0.5).Add(geom.Vec{Y: 0.6})
		sketch := team.Resample([][]geom.Vec{{q.Start.Position}, {corner}, {q.Goal.Position}}, []float64{0, 4, 8}, 0.1, 1)
		q.Steering, q.Delta = &Steering{Reference: Reference(sketch, 0, q.Library.Traits)}, 0.9
		if miss := find(t, s, q).At(int(4 / q.Library.Traits.Dt)).Position.Distance(corner); miss > 0.2 {
			t.Errorf("it passes the corner at %.2f m", miss)
		}
	})
}
