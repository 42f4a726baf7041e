package planner_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/bench/generate"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/internal/team/reserves"
	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/internal/geom"
	"pcdbcbs/planner/problem"
)

func ball(at r3.Vec, motion problem.Motion) problem.Obstacle {
	return problem.Obstacle{Shape: problem.Sphere, Center: at, Radius: 0.1, Motion: &motion}
}

func TestTheCheckerAndThePlannerAgreeOnWhereAnObstacleIs(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	place := func() r3.Vec { return r3.Vec{X: rng.Float64(), Y: rng.Float64(), Z: rng.Float64()} }
	for range 200 {
		motion := problem.Motion{Velocity: place(), Elapsed: rng.NormFloat64()}
		for i := range rng.IntN(4) {
			motion.Path = append(motion.Path, problem.Stop{Time: float64(i) + rng.Float64()/2, Center: place()})
		}
		obstacles, at := []problem.Obstacle{ball(place(), motion)}, 3*rng.Float64()
		want := geom.Vec(problem.After(obstacles, at/3)[0].At(2 * at / 3).Center)
		if got := geom.NewWorld(geom.Bounds{}, obstacles, false).Movers[0].At(at); got.Distance(want) > 1e-9 {
			t.Fatalf("%+v at %g: %v, want %v", motion, at, got, want)
		}
	}
}

func TestAnObstacleCountsWhereItIsAtEachMoment(t *testing.T) {
	for _, name := range []string{"window_2robots", "window_2robots_unicycle"} {
		p := scene(t, name)
		robot, plan := p.Team.Poses(p.Start)[0].Position, kind.Standstill(p.Team, p.Start)
		plan.States, plan.Actions = slices.Repeat(plan.States[:1], 101), slices.Repeat(plan.Actions, 100)
		for _, c := range []struct {
			passes float64 // as a share of the plan
			hits   bool
		}{{-0.2, false}, {0.505, true}, {1.2, false}} {
			velocity := r3.Vec{X: 0.6 / plan.Dt} // so quick that it misses at every state
			p.Obstacles = []problem.Obstacle{ball(robot, problem.Motion{Velocity: velocity, Elapsed: -c.passes * plan.Duration()})}
			if got := planner.Check(p, plan).Clearance; got < 0 != c.hits {
				t.Errorf("%s, %+v: the clearance is %g", name, c, got)
			}
		}
	}
}

func TestTheSearchAloneWaitsAndHurries(t *testing.T) {
	for _, name := range []string{"opening_unicycles_1", "shutting_unicycles_1", "taken_multirotors_2"} {
		if result := solve(t, generate.Named(name), first(planner.Published, 1)); result.Stats.Expansions == 0 {
			t.Errorf("%s was not searched", name)
		}
	}
}

func TestMovingObstaclesAtTheEnds(t *testing.T) {
	p := scene(t, "window_2robots")
	robot := func(state []float64) r3.Vec { return p.Team.Poses(state)[0].Position }
	p.Obstacles = []problem.Obstacle{ball(r3.Vec{}, problem.Motion{Path: []problem.Stop{{Time: 4, Center: robot(p.Goal)}, {Time: 5, Center: r3.Vec{Z: 5}}}})}
	if got := solve(t, p, first(planner.Steered, 1)).Plan.Duration(); got < 4 || got > 4.6 {
		t.Errorf("a goal that is taken for 4 s is reached after %g s", got)
	}
	p.Obstacles[0].Motion.Path = p.Obstacles[0].Motion.Path[:1]
	if _, err := planner.Solve(t.Context(), p, planner.Options{TimeLimit: 200 * time.Millisecond}); !errors.Is(err, planner.TimeLimit) {
		t.Errorf("a goal that stays taken: %v", err)
	}
	p.Obstacles[0] = ball(robot(p.Start), problem.Motion{Velocity: r3.Vec{X: 1}})
	if _, err := planner.Solve(t.Context(), p, planner.Options{}); !errors.Is(err, planner.StartInCollision) {
		t.Errorf("a start that is taken: %v", err)
	}
	p.Obstacles[0].Motion.Path = make([]problem.Stop, 2)
	if _, err := planner.Solve(t.Context(), p, planner.Options{}); !errors.Is(err, planner.InvalidProblem) {
		t.Errorf("two stops at one time: %v", err)
	}
}

// underWay returns a problem, with or without reserves, and a plan for it.
func underWay(t *testing.T, name string, hardware bool) (*problem.Problem, *problem.Plan) {
	s, err := files.LoadScene(name, "")
	if err != nil {
		t.Fatal(err)
	}
	p := s.Problem
	if settings, _ := reserves.Of(s); hardware {
		if p, err = settings.Problem(p); err != nil {
			t.Fatal(err)
		}
	}
	plan := solve(t, p, first(planner.Steered, 1)).Plan
	plan.Reserves, plan.Firmwares = p.Reserves, []string{"any"}
	return p, plan
}

func leastSpeed(team problem.Team, plan *problem.Plan, from, to int) float64 {
	least := math.Inf(1)
	for k := from; k < to; k++ {
		least = min(least, r3.Norm(r3.Sub(team.Anchor(plan.States[k+1]), team.Anchor(plan.States[k])))/plan.Dt)
	}
	return least
}

func TestReplanningKeepsThePastAndDoesNotStop(t *testing.T) {
	for _, name := range []string{"window_2robots_exp", "window_3robots_unicycle"} {
		for _, hardware := range []bool{false, true} {
			p, old := underWay(t, name, hardware)
			step := len(old.Actions) / 4
			for change, apply := range map[string]func(p *problem.Problem){
				"nothing": func(*problem.Problem) {},
				"onwards": func(p *problem.Problem) {
					p.Goal = p.Team.Place(p.Goal, r3.Add(p.Team.Anchor(p.Goal), r3.Vec{X: 0.1}), 0)
				},
				"back": func(p *problem.Problem) { p.Goal = p.Start },
				"taken": func(p *problem.Problem) {
					at := p.Team.Poses(p.Goal)[0].Position
					leaves := []problem.Stop{{Time: old.Duration() + 1, Center: at}, {Time: old.Duration() + 2, Center: r3.Add(at, r3.Vec{X: 3})}}
					p.Obstacles = append(slices.Clone(p.Obstacles), ball(at, problem.Motion{Path: leaves}))
				},
			} {
				changed, options := *p, first(planner.Steered, 1)
				apply(&changed)
				var reported *problem.Plan
				options.OnPlan = func(plan *problem.Plan, _ time.Duration) { reported = plan }
				result, err := planner.Replan(t.Context(), &changed, old, (float64(step)-0.5)*old.Dt, options)
				if err != nil {
					t.Fatalf("%s, %s, hardware %v: %v", name, change, hardware, err)
				}
				plan := result.Plan
				if report := planner.Check(&changed, plan); !report.Valid() || reported.Duration() != plan.Duration() || plan.Reserves != old.Reserves || len(plan.Firmwares) != 1 {
					t.Errorf("%s, %s: %v", name, change, report.Faults)
				}
				if !slices.EqualFunc(plan.States[:step+1], old.States[:step+1], floats.Equal) || !slices.EqualFunc(plan.Actions[:step], old.Actions[:step], floats.Equal) {
					t.Errorf("%s, %s: the past has changed", name, change)
				}
				slowest := leastSpeed(p.Team, plan, step, 2*len(plan.Actions)/3)
				if change == "nothing" && result.Stats.OptimiserIterations > 0 || change == "onwards" && slowest < leastSpeed(p.Team, old, step, step+1)/3 {
					t.Errorf("%s, %s: %d iterations, and slows to %g m/s", name, change, result.Stats.OptimiserIterations, slowest)
				}
			}
		}
	}
}

func TestReplanningLeavesThePastUnjudged(t *testing.T) {
	p, old := underWay(t, "window_2robots_exp", true)
	step := len(old.Actions) / 2
	p.Via = []problem.Via{{Position: p.Team.Anchor(old.States[step/2]), Radius: 0.05}, {Position: r3.Add(p.Team.Anchor(p.Goal), r3.Vec{Z: 0.3}), Radius: 0.05}}
	p.Obstacles = append(p.Obstacles, problem.Obstacle{Shape: problem.Sphere, Center: p.Team.Anchor(p.Start), Radius: 0.1})
	result, err := planner.Replan(t.Context(), p, old, float64(step)*old.Dt, first(planner.Steered, 1))
	if err != nil {
		t.Fatal(err)
	}
	if p.Obstacles = p.Obstacles[:len(p.Obstacles)-1]; !planner.Check(p, result.Plan).Valid() {
		t.Error(planner.Check(p, result.Plan).Faults)
	}

	for _, at := range []float64{-1, math.NaN(), old.Duration() + 0.1} {
		if _, err := planner.Replan(t.Context(), p, old, at, planner.Options{}); !errors.Is(err, planner.InvalidProblem) || !strings.Contains(err.Error(), "expected a time") {
			t.Errorf("at %g: %v", at, err)
		}
	}
	if _, err := planner.Replan(t.Context(), scene(t, "window_3robots"), old, 0, planner.Options{}); !errors.Is(err, planner.InvalidProblem) {
		t.Errorf("another team's plan: %v", err)
	}
	if _, err := planner.Replan(t.Context(), p, old, old.Duration(), first(planner.Steered, 1)); err != nil {
		t.Errorf("at the end: %v", err)
	}
}
