package optimise

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/internal/check"
	"pcdbcbs/planner/internal/route"
	"pcdbcbs/planner/internal/team"
	"pcdbcbs/planner/internal/team/teamtest"
	"pcdbcbs/planner/problem"
)

// prepare returns an optimiser, and a sketch as its guess.
func prepare(t testing.TB, scene teamtest.Scene) (*Optimiser, team.Trajectory) {
	t.Helper()
	sketch, found := scene.Team.Sketch(team.SketchRequest{
		Context: t.Context(), World: scene.World, Router: new(route.Router),
		Start: scene.Start, Goal: scene.Goal, Rand: rand.New(rand.NewPCG(1, 2)),
	})
	if !found {
		t.Fatal("no sketch")
	}
	return New(scene.Team, scene.World, scene.Problem), scene.Team.Assemble(sketch, scene.Start, scene.Goal)
}

// finish polishes and settles, and returns the duration of a plan that the checker has passed.
func finish(t *testing.T, o *Optimiser, scene teamtest.Scene) float64 {
	t.Helper()
	valid := func(result team.Trajectory) bool {
		plan := &problem.Plan{Dt: result.Step, Actions: result.Actions}
		for _, x := range result.States {
			plan.States = append(plan.States, scene.Team.Decode(x))
		}
		found := check.Plan(scene.Problem, plan)
		for rule := range found.Rules {
			if fault := found.Sentence(check.Rule(rule)); fault != "" {
				t.Log(fault)
				return false
			}
		}
		return true
	}
	if !o.Polish(t.Context(), math.Inf(1)) || !o.Settle(t.Context(), math.Inf(1), valid) {
		t.Fatal("no valid plan")
	}
	return o.Duration()
}

func TestAChainInTheOpenDrivesAtTopSpeed(t *testing.T) {
	scene := teamtest.Load(t, "window_3robots_unicycle", func(p *problem.Problem) {
		p.Obstacles, p.Goal = nil, p.Team.Place(p.Start, r3.Add(p.Team.Anchor(p.Start), r3.Vec{X: 1.49}), 0)
	})
	o, guess := prepare(t, scene)
	guess.Step *= 2
	if !o.Shorten(t.Context(), guess, 0, math.Inf(1)) {
		t.Fatal("infeasible")
	}
	if got := finish(t, o, scene); math.Abs(got-3) > 1e-9 {
		t.Errorf("1.49 m at 0.5 m/s take %v s", got)
	}
}

func TestAGuessBecomesAValidPlanUnlessItCannotBeatTheBound(t *testing.T) {
	for _, name := range teamtest.Pairs {
		scene := teamtest.Load(t, name)
		o, guess := prepare(t, scene)
		if !o.Shorten(t.Context(), guess, 0, math.Inf(1)) {
			t.Fatalf("%s is infeasible", name)
		}
		unbounded := o.Iterations
		duration := finish(t, o, scene)
		if o.Iterations = 0; o.Shorten(t.Context(), guess, 0, duration/2) || o.Iterations >= unbounded {
			t.Errorf("%s: a hopeless bound took %d iterations, and none %d", name, o.Iterations, unbounded)
		}
	}
}

func TestAGuessThroughAWallIsGivenUp(t *testing.T) {
	for _, name := range teamtest.Pairs {
		_, guess := prepare(t, teamtest.Load(t, name))
		scene := teamtest.Load(t, name, func(p *problem.Problem) { p.Obstacles[0].Size = r3.Vec{X: 0.3, Y: 50, Z: 50} })
		if New(scene.Team, scene.World, scene.Problem).Shorten(t.Context(), guess, 0, math.Inf(1)) {
			t.Errorf("%s passed the wall", name)
		}
	}
}

// started returns an optimiser after a few iterations.
func started(t testing.TB, name string) *Optimiser {
	t.Helper()
	o, guess := prepare(t, teamtest.Load(t, name))
	if !o.Shorten(t.Context(), guess, 0, math.Inf(1)) {
		t.Fatalf("%s is infeasible", name)
	}
	return o
}

func TestTheNewtonStepClosesTheLinearisedDefects(t *testing.T) {
	for _, name := range teamtest.Pairs {
		o := started(t, name)
		o.stages[3].x[0] += 0.01
		o.shoot()
		o.assess()
		before := o.stages[2].defect[0]
		taken, ok := o.iterate(t.Context())
		if !ok || taken.fraction < 0.1 {
			t.Fatalf("%s: no step, or only %v of one", name, taken.fraction)
		}
		for k, s := range o.running() {
			for i, got := range o.stages[k+1].target[o.nu:][:o.nx] {
				if want := floats.Dot(s.jacobian.Row(i), s.target); math.Abs(got-want) > 1e-9 {
					t.Fatalf("%s: state %d of stage %d moves by %v, not %v", name, i, k+1, got, want)
				}
			}
		}
		if left := o.stages[2].defect[0]; math.Abs(left-(1-taken.fraction)*before) > 1e-3 {
			t.Errorf("%s: %v m of %v m are left after %v of a step", name, left, before, taken.fraction)
		}
	}
}

func TestIterationsDoNotAllocate(t *testing.T) {
	for _, name := range []string{"forest_3robots", "forest_3robots_unicycle"} {
		o, ctx := started(t, name), t.Context()
		for _, p := range []phase{rough(), polish()} {
			o.begin(p)
			iterate := func() {
				o.assess()
				o.iterate(ctx)
			}
			for range 10 { // Storage for rows grows to what the trajectory needs.
				iterate()
			}
			if allocations := testing.AllocsPerRun(10, iterate); allocations > 0 {
				t.Errorf("%s: %v allocations in each iteration", name, allocations)
			}
		}
	}
}

func BenchmarkIteration(b *testing.B) {
	for _, name := range []string{"forest_2robots", "forest_6robots", "forest_6robots_unicycle"} {
		b.Run(name, func(b *testing.B) {
			o := started(b, name)
			b.ReportAllocs()
			for b.Loop() {
				o.assess()
				o.iterate(b.Context())
			}
		})
	}
}
