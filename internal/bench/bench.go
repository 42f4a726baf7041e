// Package bench runs planners on the same problems and seeds, and reports them side by side.
package bench

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"time"

	"pcdbcbs/internal/team/kinds"
	"pcdbcbs/planner"
	"pcdbcbs/planner/problem"
)

// Suite is every combination of some cases, planners and seeds.
type Suite struct {
	Cases    []Case
	Planners []Planner
	Seeds    int
	Options  planner.Options // for every run; Seed is the first, and Algorithm, Without and OnPlan are ignored
}

// Planner is an algorithm, perhaps with one stage switched off.
type Planner struct {
	Algorithm planner.Algorithm
	Without   planner.Stage
}

func (p Planner) String() string {
	if p.Without == "" {
		return string(p.Algorithm)
	}
	return fmt.Sprintf("%s-no-%s", p.Algorithm, p.Without)
}

// Case is a problem, and the row of the table that it counts towards.
type Case struct {
	Row     string
	Problem *problem.Problem
}

// Run is the outcome of one planner on one case with one seed.
type Run struct {
	Case
	Planner Planner
	Seed    uint64

	Plans      []Improvement // in order, so the last is the shortest
	Energy     float64       // of the shortest plan, in Wh; zero on the ground
	Failure    planner.Code  // if there are no plans
	Elapsed    time.Duration
	Iterations int
}

// Improvement is a valid plan that is shorter than all before it.
type Improvement struct {
	Found time.Duration
	Cost  float64 // the plan's duration, in seconds
}

// Size returns the number of runs.
func (s Suite) Size() int { return len(s.Cases) * len(s.Planners) * s.Seeds }

// Measure makes one run at a time, so that none slows another, and tells starting of each beforehand.
// Seeds change last, which lets a suite that is cut short cover as many cases as it can. When ctx ends,
// Measure returns the runs that were complete.
func (s Suite) Measure(ctx context.Context, starting func(done int, next Run)) []Run {
	var runs []Run
	for i := range s.Size() {
		planners := len(s.Planners)
		run := Run{
			Planner: s.Planners[i%planners],
			Case:    s.Cases[i/planners%len(s.Cases)],
			Seed:    s.Options.Seed + uint64(i/planners/len(s.Cases)),
		}
		starting(i, run)
		if run.measure(ctx, s.Options); ctx.Err() != nil {
			break
		}
		runs = append(runs, run)
	}
	return runs
}

func (r *Run) measure(ctx context.Context, options planner.Options) {
	options.Algorithm, options.Without, options.Seed = r.Planner.Algorithm, r.Planner.Without, r.Seed
	options.OnPlan = func(plan *problem.Plan, elapsed time.Duration) {
		r.Plans = append(r.Plans, Improvement{elapsed, plan.Duration()})
	}
	runtime.GC() // No run pays for the garbage of the one before.
	result, err := planner.Solve(ctx, r.Problem, options)
	r.Elapsed, r.Iterations = result.Stats.Elapsed, result.Stats.Iterations
	if !errors.As(err, &r.Failure) {
		r.Energy = kinds.Of(r.Problem.Team).Energy(result.Plan) / time.Hour.Seconds()
	}
}

func (r Run) solved() bool       { return len(r.Plans) > 0 }
func (r Run) time() float64      { return r.Plans[0].Found.Seconds() }
func (r Run) firstCost() float64 { return r.Plans[0].Cost }
func (r Run) cost() float64      { return r.Plans[len(r.Plans)-1].Cost }
