// Package rehearsal follows plans in simulation under disturbances, and makes plans for real robots
// by offering only those that stay clear. It is the one way from the robots' side to the simulators.
package rehearsal

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"pcdbcbs/internal/team/kind"
	"pcdbcbs/internal/team/kinds"
	"pcdbcbs/internal/team/reserves"
	"pcdbcbs/planner"
	"pcdbcbs/planner/problem"
)

const (
	// patience is how many guesses may fail on each thread before a clearance is taken not to fit.
	patience = 3
	// loyalty is how many plans may fail their rehearsals before the default firmware alone will do.
	loyalty = 4
	// A failed plan is worth a new search if it is below this share of the best plan's duration.
	promising = 0.95
)

// Plan is [planner.Solve] for real robots. It solves [reserves.Settings.Problem], and offers a plan only
// after following it in simulation. When one comes too close to anything, it plans again with more
// margin or less haste. Each plan names its reserves and firmwares. The result's counts are of the last search.
func Plan(ctx context.Context, p *problem.Problem, s reserves.Settings, options planner.Options) (planner.Result, error) {
	asked, err := s.Problem(p)
	if err != nil {
		return planner.Result{}, err
	}
	if options.TimeLimit < 0 || options.Threads < 0 {
		return planner.Solve(ctx, asked, options) // which refuses that
	}
	options.TimeLimit = cmp.Or(options.TimeLimit, planner.DefaultTimeLimit)
	d := newDirector(asked, s, options)
	ctx, stop := context.WithTimeout(ctx, options.TimeLimit)
	defer stop()
	if err := d.vetGoal(ctx); err != nil {
		return planner.Result{}, err
	}

	for round := uint64(0); ; round++ {
		err = d.attempt(ctx, round)
		if ctx.Err() != nil || !d.adapt(err) || options.First && d.result.Plan != nil {
			break
		}
	}
	d.settle()
	d.result.Stats.FirstPlan, d.result.Stats.Elapsed = d.firstOffer, time.Since(d.began)
	return d.result, d.failure(ctx, err)
}

// director runs the searches and rehearsals of one Plan.
type director struct {
	asked     *problem.Problem
	settings  reserves.Settings
	options   planner.Options
	kind      kind.Team
	firmwares []string // that a plan must suit, the default first
	credit    float64  // the clearance that the start lacks, which is no plan's fault
	began     time.Time

	caution    caution
	rejected   *rehearsal // the latest that failed
	spare      *candidate // the first that passed with the default firmware
	result     planner.Result
	firstOffer time.Duration
}

// candidate is a plan, what it was searched with, and its rehearsal under the default firmware.
type candidate struct {
	plan      problem.Plan
	caution   caution
	rehearsal *rehearsal
}

func newDirector(asked *problem.Problem, s reserves.Settings, options planner.Options) *director {
	k := kinds.Of(asked.Team)
	s.MaySqueeze = s.MaySqueeze && len(asked.Obstacles) > 0
	d := &director{asked: asked, settings: s, options: options, kind: k, firmwares: k.LikelyFirmwares(), began: time.Now(), caution: newCaution(k, &s)}
	if s.Firmware != "" {
		d.firmwares = []string{s.Firmware}
	}
	d.credit = d.tightness(asked.Start, asked.Obstacles)
	return d
}

// attempt searches with the current caution, and rehearses the newest plan whenever it is free to.
// It ends with the search, or with a failed *rehearsal that calls for another search.
func (d *director) attempt(ctx context.Context, round uint64) error {
	p, options, newest := *d.asked, d.options, make(chan *problem.Plan, 1)
	p.Reserves = d.caution.apply(d.settings.Reserves)
	options.Seed += round << 32
	if options.Patience = 0; d.caution.unproven() {
		options.Patience = patience
	}
	options.OnPlan = func(plan *problem.Plan, _ time.Duration) {
		select {
		case <-newest:
		default:
		}
		newest <- plan
	}

	search, stop := context.WithCancel(ctx)
	defer stop()
	var searchErr, verdict error
	var found planner.Result
	go func() {
		defer close(newest)
		found, searchErr = planner.Solve(search, &p, options)
	}()
	for plan := range newest {
		d.caution.fitted = d.caution.clearance
		if verdict == nil && !d.consider(ctx, *plan) && d.beats(plan, promising) {
			verdict = d.rejected
			stop()
		}
	}
	d.result.Stats = found.Stats
	return cmp.Or(verdict, searchErr)
}

// beats reports whether a plan takes less than a share of the best plan's duration.
func (d *director) beats(plan *problem.Plan, share float64) bool {
	return d.result.Plan == nil || plan.Duration() < share*d.result.Plan.Duration()
}

// consider offers a plan that is shorter than the best and passes its rehearsals. It reports false
// if the plan failed one.
func (d *director) consider(ctx context.Context, plan problem.Plan) bool {
	if !d.beats(&plan, 1) {
		return true
	}
	kept := d.settings.Reserves
	kept.Clearance = min(kept.Clearance, d.caution.clearance)
	plan.Reserves = &kept
	c := &candidate{plan: plan, caution: d.caution}
	for _, firmware := range d.firmwares {
		r := d.rehearse(ctx, &plan, firmware, d.kind.Leeway(), d.credit)
		if ctx.Err() != nil { // it was cut short
			return true
		}
		if r.failed() {
			d.rejected = r
			return false
		}
		if c.rehearsal == nil {
			c.rehearsal, d.spare = r, cmp.Or(d.spare, c)
		}
	}
	d.offer(c)
	return true
}

func (d *director) offer(c *candidate) {
	if d.result.Plan == nil {
		if asked, kept := d.settings.Reserves.Clearance, c.plan.Reserves.Clearance; kept < asked {
			d.warn("the way seems too tight for a clearance of %.3g m, so the plan keeps %.3g m", asked, kept)
		}
		if c.rehearsal.Clearance < d.kind.Leeway() {
			d.warn("the start has little room: leaving it in simulation, %s", c.rehearsal.encounter())
		}
	}
	elapsed := time.Since(d.began)
	c.plan.Firmwares = slices.Clone(d.firmwares)
	d.result.Plan, d.firstOffer = &c.plan, cmp.Or(d.firstOffer, elapsed)
	if d.options.OnPlan != nil {
		d.options.OnPlan(&c.plan, elapsed)
	}
}

// adapt chooses the next attempt's caution, and reports whether there should be one.
func (d *director) adapt(outcome error) bool {
	var failed *rehearsal
	switch {
	case errors.As(outcome, &failed):
		d.caution.increase(failed)
	case errors.Is(outcome, planner.TimeLimit) && d.caution.unproven(): // out of patience
		d.caution.retreat()
	default:
		return false
	}
	// Without room for more margin, the other firmware gets one calmer plan, unless even the usual margin is lacking.
	c := &d.caution
	if c.setbacks >= loyalty || c.cramped() && (c.setbacks > 1 || c.fitted < d.settings.Reserves.Clearance) {
		d.settle()
	}
	return true
}

// settle makes do with the default firmware, if nobody asked for the other and no plan suits it.
func (d *director) settle() {
	if d.result.Plan == nil && d.spare != nil {
		d.warn("no plan was found that suits the %s firmware; this one is only for the %s firmware", d.firmwares[1], d.firmwares[0])
		d.firmwares, d.caution = d.firmwares[:1], d.spare.caution
		d.offer(d.spare)
	}
}

func (d *director) warn(format string, args ...any) {
	if d.settings.OnWarning != nil {
		d.settings.OnWarning(fmt.Sprintf(format, args...))
	}
}

func (d *director) failure(ctx context.Context, last error) error {
	switch {
	case d.result.Plan != nil:
		return nil
	case errors.Is(ctx.Err(), context.Canceled):
		return &planner.Error{Code: planner.Canceled, Message: "planning was canceled before a plan had passed its simulation"}
	case d.rejected != nil:
		return d.outOfTime("none passed its simulation; in the last, %v", d.rejected)
	case last == nil:
		return d.outOfTime("one was found, but too late to simulate it")
	case errors.Is(last, planner.TimeLimit) && d.credit > d.settings.Reserves.Clearance/2:
		return d.outOfTime("the start has only %.3f m of room, and the team may be unable to leave it", d.settings.Reserves.Clearance-d.credit)
	case errors.Is(last, planner.TimeLimit):
		_, reason, _ := strings.Cut(last.Error(), ": ") // after that search's own time
		return d.outOfTime("with a clearance of %.3g m, %s", d.caution.clearance, reason)
	default:
		return last
	}
}

func (d *director) outOfTime(format string, args ...any) error {
	return &planner.Error{Code: planner.TimeLimit, Message: fmt.Sprintf("no plan for real robots within %v: ", d.options.TimeLimit) + fmt.Sprintf(format, args...)}
}
