package rehearsal

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"sync"

	"pcdbcbs/internal/sim"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/internal/team/kinds"
	"pcdbcbs/internal/team/reserves"
	"pcdbcbs/planner/files"
	"pcdbcbs/planner/problem"
)

// Trials say how often [Simulate] follows a plan.
type Trials struct {
	Runs    int
	Seed    uint64       // the same seed gives the same report, on any number of threads
	Threads int          // zero means one for each core
	OnRun   func(Run)    // if set, receives the runs in order
	Scene   *files.Scene // if set, its obstacles wander, differently in each run
}

func (t *Trials) seed(run int) uint64 { return t.Seed<<32 ^ t.Seed>>32 ^ uint64(run) }

// Report sums up the runs of a simulation. Errors count during the plan, and clearance also while
// the team waits before and after it.
type Report struct {
	Firmware   string
	Runs       int
	Collisions int   // runs in which anything touched
	Unfinished int   // runs in which the robots gave up
	GaveUp     error // why they did in the first of those

	MeanError      float64 // m, over all runs
	WorstMeanError float64 // m, of the run that was worst on average
	MaxError       float64 // m, at any instant
	FinalError     float64 // m, the mean at the runs' last instants
	Energy         float64 // J, the mean of the runs

	Clearance   float64 // m, the least of all runs; +Inf if nothing could collide
	ClosestAt   float64 // s since the plan began
	ClosestPair string  // what came that near; may be empty
}

// Simulate follows a plan under disturbances, with the settings' floor and firmware. The plan need
// not be valid, only well formed. If ctx ends, the report covers the runs so far.
func Simulate(ctx context.Context, p *problem.Problem, plan *problem.Plan, s reserves.Settings, trials Trials) (Report, error) {
	if err := s.Validate(p); err != nil {
		return Report{}, err
	}
	if fault := kind.Malformed(p, plan); fault != "" {
		return Report{}, kind.Invalid("%s", fault)
	}
	if s.Firmware == "" {
		s.Firmware = kinds.Of(p.Team).Firmwares()[0]
	}
	report := newReport(s.Firmware)
	report.extend(ctx, p, plan, &s, trials)
	return report, ctx.Err()
}

func newReport(firmware string) Report { return Report{Firmware: firmware, Clearance: math.Inf(1)} }

// extend adds the runs that the report still lacks.
func (r *Report) extend(ctx context.Context, p *problem.Problem, plan *problem.Plan, s *reserves.Settings, trials Trials) {
	threads := trials.Threads
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	for r.Runs < trials.Runs && ctx.Err() == nil {
		batch := make([]Run, min(threads, trials.Runs-r.Runs))
		var running sync.WaitGroup
		for i := range batch {
			seed, world := trials.seed(r.Runs+i), *p
			if trials.Scene != nil {
				world.Obstacles = sim.Wander(trials.Scene, seed, plan.Duration())
			}
			running.Go(func() { batch[i] = follow(&world, plan, s, seed) })
		}
		running.Wait()
		for _, run := range batch {
			r.add(&run, plan)
			if trials.OnRun != nil {
				trials.OnRun(run)
			}
		}
	}
}

func (r *Report) add(run *Run, plan *problem.Plan) {
	var sum, count float64
	for _, sample := range run.Samples {
		if during(plan, sample.Time) {
			sum, count, r.MaxError = sum+sample.Error, count+1, max(r.MaxError, sample.Error)
		}
		if gap := sample.Gap; gap.Distance < r.Clearance {
			r.Clearance, r.ClosestAt, r.ClosestPair = gap.Distance, sample.Time, gap.String()
		}
	}
	if run.Nearest.Distance < 0 {
		r.Collisions++
	}
	if run.GaveUp != nil {
		r.Unfinished, r.GaveUp = r.Unfinished+1, cmp.Or(r.GaveUp, run.GaveUp)
	}
	r.Runs++
	average := func(mean *float64, value float64) { *mean += (value - *mean) / float64(r.Runs) }
	average(&r.MeanError, sum/count)
	average(&r.FinalError, run.Samples[len(run.Samples)-1].Error)
	average(&r.Energy, run.Energy)
	r.WorstMeanError = max(r.WorstMeanError, sum/count)
}

func during(plan *problem.Plan, time float64) bool {
	const rounding = 1e-9
	return -rounding < time && time < plan.Duration()+rounding
}
