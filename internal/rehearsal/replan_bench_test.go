package rehearsal_test

import (
	"errors"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/rehearsal"
	"pcdbcbs/internal/team/reserves"
	"pcdbcbs/planner"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// changes are what may happen to a problem while its plan is at a step.
var changes = []struct {
	name  string
	apply func(p *problem.Problem, plan *problem.Plan, step int, rng *rand.Rand)
}{
	{"nudged", func(p *problem.Problem, _ *problem.Plan, _ int, rng *rand.Rand) {
		p.Goal = p.Team.Place(p.Goal, r3.Add(p.Team.Anchor(p.Goal), r3.Vec{X: 0.6*rng.Float64() - 0.3, Y: 0.6*rng.Float64() - 0.3}), 0)
	}},
	{"elsewhere", func(p *problem.Problem, _ *problem.Plan, _ int, rng *rand.Rand) {
		size := p.Workspace.Size()
		p.Goal = p.Team.Place(p.Goal, r3.Vec{X: p.Workspace.Min.X + size.X*rng.Float64(), Y: p.Workspace.Min.Y + size.Y*rng.Float64(), Z: p.Team.Anchor(p.Goal).Z}, 0)
	}},
	{"crossed", func(p *problem.Problem, plan *problem.Plan, step int, rng *rand.Rand) {
		meets, velocity := (step+3*len(plan.Actions))/4, r3.Rotate(r3.Vec{X: 0.7}, 1+rng.Float64(), r3.Vec{Z: 1})
		p.Obstacles = append(slices.Clone(p.Obstacles), problem.Obstacle{
			Shape: problem.Cylinder, Radius: 0.15, Height: 9, Center: p.Team.Anchor(plan.States[meets]), Motion: &problem.Motion{Velocity: velocity, Elapsed: -float64(meets) * plan.Dt},
		})
	}},
}

// BenchmarkReplan changes the problem in the first 40 % of a plan for real robots. It compares the time to the first
// plan with that of planning the changed problem from rest, and follows each new plan four times in simulation.
func BenchmarkReplan(b *testing.B) {
	for _, team := range []struct {
		name   string
		scenes []string
	}{
		{"air", []string{"window_2robots_exp", "window_3robots_exp", "forest_2robots_exp", "forest_3robots_exp", "window_4robots", "loft_3robots"}},
		{"ground", []string{"window_2robots_unicycle", "forest_3robots_unicycle", "window_4robots_unicycle", "forest_4robots_unicycle"}},
	} {
		for _, change := range changes {
			b.Run(team.name+"/"+change.name, func(b *testing.B) {
				var tally replanTally
				for rng := rand.New(rand.NewPCG(1, 1)); b.Loop(); {
					for before := tally.tried; tally.tried == before; {
						tally.try(b, team.scenes[before%len(team.scenes)], rng, change.apply)
					}
				}
				tally.report(b)
			})
		}
	}
}

type replanTally struct {
	warm, cold              []float64
	tried, runs, collisions int
	meanError               float64
}

// try does not count a change after which there is no plan even from rest.
func (t *replanTally) try(b *testing.B, name string, rng *rand.Rand, change func(*problem.Problem, *problem.Plan, int, *rand.Rand)) {
	scene, err := files.LoadScene(name, "")
	if err != nil {
		b.Fatal(err)
	}
	p, options := scene.Problem, planner.Options{First: true, Seed: rng.Uint64(), TimeLimit: time.Minute}
	s, _ := reserves.Of(scene)
	old, err := rehearsal.Plan(b.Context(), p, s, options)
	if err != nil {
		b.Fatal(err)
	}
	options.TimeLimit = 3 * time.Second
	step := rng.IntN(2 * len(old.Plan.Actions) / 5)
	change(p, old.Plan, step, rng)
	cold, err := rehearsal.Plan(b.Context(), p, s, options)
	if err != nil {
		return
	}
	s.Reserves = *old.Plan.Reserves
	warm, err := rehearsal.Replan(b.Context(), p, old.Plan, float64(step)*old.Plan.Dt, s, options)
	if errors.Is(err, planner.StartInCollision) {
		return
	}
	if t.tried++; err != nil {
		b.Logf("%s at step %d of %d: %v", name, step, len(old.Plan.Actions), err)
		return
	}
	t.warm, t.cold = append(t.warm, warm.Stats.FirstPlan.Seconds()), append(t.cold, cold.Stats.FirstPlan.Seconds())
	flown, err := rehearsal.Simulate(b.Context(), p, warm.Plan, s, rehearsal.Trials{Runs: 4, Seed: options.Seed})
	if err != nil {
		b.Fatal(err)
	}
	t.runs, t.collisions, t.meanError = t.runs+flown.Runs, t.collisions+flown.Collisions+flown.Unfinished, t.meanError+flown.MeanError
}

func (t *replanTally) report(b *testing.B) {
	slices.Sort(t.warm)
	slices.Sort(t.cold)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(float64(len(t.warm)), "solved")
	if solved := len(t.warm); solved > 0 {
		b.ReportMetric(t.warm[solved/2], "median-s")
		b.ReportMetric(t.warm[solved-1], "longest-s")
		b.ReportMetric(t.cold[solved/2], "cold-s")
		b.ReportMetric(float64(t.collisions), "collisions")
		b.ReportMetric(t.meanError/float64(solved), "error-m")
	}
}
