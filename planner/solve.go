// Package planner plans time-optimal motions for robots that are tied together, with pc-dbCBS.
//
// [Solve] takes guesses from sketches, from sampling, and from a search for each robot with db-A* that
// resolves the conflicts between them, and optimises each guess for the coupled team. Every plan that it returns has passed [Check].
package planner

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"time"

	"pcdbcbs/planner/internal/kernel"
	"pcdbcbs/planner/problem"
)

// maxDefaultThreads bounds memory on large machines, where more threads add little.
const maxDefaultThreads = 8

// Solve returns the shortest valid plan that it finds before the time limit or the end of ctx.
// Either of those is an error only if there is no plan yet. Every error is an [*Error], and the
// result's Stats are filled in also then. Solve does not change p.
func Solve(ctx context.Context, p *problem.Problem, options Options) (Result, error) {
	return solve(ctx, time.Now(), p, nil, options)
}

func failed(failure *Error) (Result, error) {
	return Result{Stats: Stats{Kernels: kernel.Name()}}, failure
}

// solve plans from a splice, unless that is nil.
func solve(ctx context.Context, began time.Time, p *problem.Problem, s *splice, options Options) (Result, error) {
	options, failure := options.complete()
	if failure == nil {
		failure = validate(p)
	}
	if failure != nil {
		return failed(failure)
	}
	ctx, stop := context.WithDeadline(ctx, began.Add(options.TimeLimit))
	defer stop()

	best := &incumbent{options: options, began: began, enough: stop}
	world := newWorld(p)
	workers := make([]*worker, options.Threads)
	var running sync.WaitGroup
	for id := range workers {
		running.Go(func() {
			workers[id] = newWorker(id, p, s, world, options, best)
			workers[id].run(ctx)
		})
	}
	running.Wait()

	result := Result{Plan: best.plan, Stats: Stats{Kernels: kernel.Name(), FirstPlan: best.first, Elapsed: time.Since(began)}}
	var setbacks setbacks
	for _, w := range workers {
		w.report(&result.Stats, &setbacks)
	}
	if result.Plan != nil {
		return result, nil
	}
	if errors.Is(ctx.Err(), context.Canceled) && best.impatient < options.Threads {
		return result, &Error{Canceled, "planning was canceled before it found a plan"}
	}
	elapsed := min(result.Stats.Elapsed, options.TimeLimit).Round(time.Millisecond)
	return result, &Error{TimeLimit, fmt.Sprintf("no plan within %v: %s%s", elapsed, setbacks.explain(result.Stats.Stages), unknownSpace(p))}
}

// complete fills in the defaults.
func (o Options) complete() (Options, *Error) {
	switch o.Algorithm {
	case "":
		o.Algorithm = Steered
	case Steered, Published, Baseline:
	default:
		return o, &Error{InvalidProblem, fmt.Sprintf("there is no planner %q; use %s, %s or %s", o.Algorithm, Steered, Published, Baseline)}
	}
	if o.Without != "" && !slices.Contains(Stages(), o.Without) {
		return o, &Error{InvalidProblem, fmt.Sprintf("there is no stage %q; use one of %v", o.Without, Stages())}
	}
	if len(o.sources()) == 0 {
		return o, &Error{InvalidProblem, fmt.Sprintf("without the stage %s, the planner %s has no guesses", o.Without, o.Algorithm)}
	}
	if o.TimeLimit < 0 || o.Threads < 0 {
		return o, &Error{InvalidProblem, "the time limit and the number of threads cannot be negative"}
	}
	if !(o.NotBefore < math.MaxInt32) {
		return o, &Error{InvalidProblem, "the least duration must be finite"}
	}
	if o.TimeLimit == 0 {
		o.TimeLimit = DefaultTimeLimit
	}
	if o.Threads == 0 {
		o.Threads = min(runtime.GOMAXPROCS(0), maxDefaultThreads)
	}
	return o, nil
}
