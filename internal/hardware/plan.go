package hardware

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"pcdbcbs/planner"
	"pcdbcbs/planner/problem"
)

const (
	rehearsalRuns = 12 // for each firmware
	// rehearsalSeed keeps the disturbances of rehearsals apart from those that users ask for.
	rehearsalSeed = 0x9e3779b9
	easing        = 0.85 // of the pace, each time that a plan comes too close
	// patience is how many times longer than the first search one with more margin may take to
	// find a plan, before that margin is taken not to fit.
	patience      = 4
	leastPatience = 500 * time.Millisecond
)

// Plan is [planner.Solve] for real robots. It solves [Settings.Problem], and offers a plan only
// after following it in simulation. When one comes too close to anything, it plans again with more
// margin and less haste. The result's counts are those of the last search.
func Plan(ctx context.Context, p *problem.Problem, s Settings, options planner.Options) (planner.Result, error) {
	asked, err := s.Problem(p)
	if err != nil {
		return planner.Result{}, err
	}
	if options.TimeLimit < 0 {
		return planner.Solve(ctx, asked, options)
	}
	options.TimeLimit = cmp.Or(options.TimeLimit, planner.DefaultTimeLimit)
	d := &director{asked: asked, settings: s, options: options, kind: kindOf(p.Team), began: time.Now(), pace: 1}
	ctx, stop := context.WithTimeout(ctx, options.TimeLimit)
	defer stop()

	for round := uint64(0); ; round++ {
		err = d.attempt(ctx, round)
		if ctx.Err() != nil || options.First && d.result.Plan != nil || !d.adapt(err) {
			break
		}
	}
	d.result.Stats.FirstPlan, d.result.Stats.Elapsed = d.firstOffer, time.Since(d.began)
	return d.result, d.failure(ctx, err)
}

// errTooClose ends an attempt whose plan failed its rehearsal.
var errTooClose = errors.New("too close")

// director runs the searches and rehearsals of one Plan.
type director struct {
	asked    *problem.Problem
	settings Settings
	options  planner.Options
	kind     kind
	began    time.Time

	margin      float64       // added to the clearance and the separation
	fitted      float64       // the greatest margin that has given a plan
	cramped     bool          // more than that did not
	pace        float64       // 1 at first
	firstSearch time.Duration // until the first plan of all

	rejected   *Report // the latest rehearsal that failed
	result     planner.Result
	firstOffer time.Duration
}

// attempt searches with the current margin and pace, and rehearses the newest plan whenever it is
// free to. It ends with the search, or with the first plan that fails.
func (d *director) attempt(ctx context.Context, round uint64) error {
	p, reserves := *d.asked, d.kind.calm(d.settings.Reserves, d.pace)
	reserves.Clearance += d.margin
	reserves.Separation += d.margin
	p.Reserves = &reserves

	search, stop := context.WithCancel(ctx)
	defer stop()
	giveUp := time.AfterFunc(max(patience*d.firstSearch, leastPatience), stop)
	defer giveUp.Stop()
	if d.margin == d.fitted {
		giveUp.Stop()
	}

	newest, options := make(chan *problem.Plan, 1), d.options
	options.Seed += round << 32
	options.OnPlan = func(plan *problem.Plan, _ time.Duration) {
		giveUp.Stop()
		select {
		case <-newest:
		default:
		}
		newest <- plan
	}
	var found planner.Result
	var searchErr error
	go func() {
		defer close(newest)
		found, searchErr = planner.Solve(search, &p, options)
	}()

	var verdict error
	for plan := range newest {
		d.fitted = d.margin
		if verdict == nil && !d.consider(ctx, plan) {
			verdict = errTooClose
			stop()
		}
	}
	d.result.Stats, d.firstSearch = found.Stats, cmp.Or(d.firstSearch, found.Stats.FirstPlan)
	return cmp.Or(verdict, searchErr)
}

// consider offers a plan that is shorter than the best and passes its rehearsal. It reports false
// if the plan came too close.
func (d *director) consider(ctx context.Context, plan *problem.Plan) bool {
	if best := d.result.Plan; best != nil && plan.Duration() >= best.Duration() {
		return true
	}
	firmwares := d.kind.likely()
	if d.settings.Firmware != "" {
		firmwares = []string{d.settings.Firmware}
	}
	for _, firmware := range firmwares {
		s := d.settings
		s.Firmware = firmware
		report := simulate(ctx, d.asked, plan, &s, Trials{Runs: rehearsalRuns, Seed: rehearsalSeed, Threads: d.options.Threads})
		if report.Clearance < d.kind.leeway() || report.GaveUp != nil {
			d.rejected = &report
			return false
		}
		if report.Runs < rehearsalRuns {
			return true
		}
	}
	offer := *plan
	offer.Reserves = d.asked.Reserves
	elapsed := time.Since(d.began)
	d.result.Plan, d.firstOffer = &offer, cmp.Or(d.firstOffer, elapsed)
	if d.options.OnPlan != nil {
		d.options.OnPlan(&offer, elapsed)
	}
	return true
}

// adapt chooses the next attempt's margin and pace, and reports whether there should be one.
func (d *director) adapt(outcome error) bool {
	switch {
	case errors.Is(outcome, errTooClose):
		d.pace *= easing
		if !d.cramped {
			d.margin += min(max(d.kind.leeway()-d.rejected.Clearance, 0), d.kind.leeway())
		}
	case outcome != nil && d.margin > d.fitted:
		d.margin, d.cramped = d.fitted, true
	default:
		return false
	}
	return true
}

func (d *director) failure(ctx context.Context, last error) error {
	switch r := d.rejected; {
	case d.result.Plan != nil:
		return nil
	case errors.Is(ctx.Err(), context.Canceled):
		return &planner.Error{Code: planner.Canceled, Message: "planning was canceled before a plan had passed its simulation"}
	case r != nil && r.GaveUp != nil:
		return &planner.Error{Code: planner.TimeLimit, Message: fmt.Sprintf(
			"no plan within %v could be followed in simulation: in the last, %v", d.options.TimeLimit, r.GaveUp)}
	case r != nil:
		return &planner.Error{Code: planner.TimeLimit, Message: fmt.Sprintf(
			"no plan within %v stayed clear in simulation: in the last, %s came within %.3f m at %.2f s under the %s firmware, and %g m is needed",
			d.options.TimeLimit, cmp.Or(r.ClosestPair, "two things"), r.Clearance, r.ClosestAt, r.Firmware, d.kind.leeway())}
	case last == nil:
		return &planner.Error{Code: planner.TimeLimit, Message: fmt.Sprintf("a plan was found within %v, but too late to simulate it", d.options.TimeLimit)}
	default:
		return last
	}
}
