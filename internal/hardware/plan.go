package hardware

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"pcdbcbs/planner"
	"pcdbcbs/planner/problem"
)

const (
	easing = 0.9 // of the pace, each time that a plan comes too close
	// A margin is taken not to fit if it gives no plan in this share of the time limit.
	patience      = 0.2
	leastPatience = 1500 * time.Millisecond
)

// Plan is [planner.Solve] for real robots. It solves [Settings.Problem], and offers a plan only
// after following it in simulation. When one comes too close to anything, it plans again with more
// margin and less haste. Each plan names its reserves. The result's counts are of the last search.
func Plan(ctx context.Context, p *problem.Problem, s Settings, options planner.Options) (planner.Result, error) {
	asked, err := s.Problem(p)
	if err != nil {
		return planner.Result{}, err
	}
	if options.TimeLimit < 0 {
		return planner.Solve(ctx, asked, options) // which refuses that
	}
	options.TimeLimit = cmp.Or(options.TimeLimit, planner.DefaultTimeLimit)
	d := newDirector(asked, s, options)
	ctx, stop := context.WithTimeout(ctx, options.TimeLimit)
	defer stop()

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
	settings  Settings
	options   planner.Options
	kind      kind
	firmwares []string // that a plan must suit
	began     time.Time

	pace    float64 // 1 at first
	margin  float64 // added to the clearance, and if positive to the separation
	retreat float64 // the margin to fall back on: the last that gave a plan, or the least allowed
	cramped bool    // a margin has not fitted

	rejected   *setback      // the latest
	spare      *problem.Plan // passed with the default firmware only
	result     planner.Result
	firstOffer time.Duration
}

func newDirector(asked *problem.Problem, s Settings, options planner.Options) *director {
	k := kindOf(asked.Team)
	d := &director{asked: asked, settings: s, options: options, kind: k, firmwares: k.likely(), began: time.Now(), pace: 1}
	if s.Firmware != "" {
		d.firmwares = []string{s.Firmware}
	}
	if s.MaySqueeze && len(asked.Obstacles) > 0 {
		d.retreat = -s.Reserves.Clearance / 2
	}
	return d
}

// attempt searches with the current margin and pace, and rehearses the newest plan whenever it is
// free to. It ends with the search, or with a *setback while there is no plan to offer.
func (d *director) attempt(ctx context.Context, round uint64) error {
	p, reserves := *d.asked, d.kind.calm(d.settings.Reserves, d.pace)
	reserves.Clearance += d.margin
	if !d.cramped {
		reserves.Separation += d.margin
	}
	p.Reserves = &reserves

	search, stop := context.WithCancel(ctx)
	defer stop()
	giveUp := time.AfterFunc(max(time.Duration(patience*float64(d.options.TimeLimit)), leastPatience), stop)
	defer giveUp.Stop()
	if d.margin <= d.retreat {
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
	var searchErr, verdict error
	var found planner.Result
	go func() {
		defer close(newest)
		found, searchErr = planner.Solve(search, &p, options)
	}()
	for plan := range newest {
		d.retreat = d.margin
		if verdict == nil && !d.consider(ctx, *plan) && d.result.Plan == nil {
			verdict = d.rejected
			stop()
		}
	}
	d.result.Stats = found.Stats
	return cmp.Or(verdict, searchErr)
}

// consider offers a plan that is shorter than the best and passes its rehearsals. It reports false
// if the plan failed one.
func (d *director) consider(ctx context.Context, plan problem.Plan) bool {
	if best := d.result.Plan; best != nil && plan.Duration() >= best.Duration() {
		return true
	}
	kept := d.settings.Reserves
	kept.Clearance += min(d.margin, 0)
	plan.Reserves = &kept
	for i, firmware := range d.firmwares {
		s := d.settings
		s.Firmware = firmware
		if failed := rehearse(ctx, d.asked, &plan, &s, d.options.Threads); failed != nil {
			if d.rejected = failed; i > 0 && d.spare == nil {
				d.spare = &plan
			}
			return false
		}
		if ctx.Err() != nil { // the rehearsal was cut short
			return true
		}
	}
	d.offer(&plan)
	return true
}

func (d *director) offer(plan *problem.Plan) {
	elapsed := time.Since(d.began)
	if d.result.Plan == nil && d.margin < 0 {
		d.warn("the way seems too tight for a clearance of %g m, so the plan keeps %g m", d.settings.Reserves.Clearance, plan.Reserves.Clearance)
	}
	d.result.Plan, d.firstOffer = plan, cmp.Or(d.firstOffer, elapsed)
	if d.options.OnPlan != nil {
		d.options.OnPlan(plan, elapsed)
	}
}

// adapt chooses the next attempt's margin and pace, and reports whether there should be one.
func (d *director) adapt(outcome error) bool {
	var failed *setback
	switch {
	case errors.As(outcome, &failed):
		d.pace *= easing
		if !d.cramped {
			d.margin += min(max(failed.shortfall, d.kind.leeway()/2), 2*d.kind.leeway())
		}
	case errors.Is(outcome, planner.Canceled) && d.margin > d.retreat:
		d.margin, d.cramped = d.retreat, true
	default:
		return false
	}
	if d.cramped {
		d.settle()
	}
	return true
}

// settle makes do with the default firmware, if nobody asked for the other and no plan suits it.
func (d *director) settle() {
	if d.result.Plan == nil && d.spare != nil {
		d.warn("no plan suits the %s firmware; this one is only for the %s firmware", d.firmwares[1], d.firmwares[0])
		d.firmwares = d.firmwares[:1]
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
	case errors.Is(last, planner.Canceled):
		return d.outOfTime("a clearance of %g m may not fit", d.settings.Reserves.Clearance)
	case errors.Is(last, planner.TimeLimit):
		_, reason, _ := strings.Cut(last.Error(), ": ") // after that search's own time
		return d.outOfTime("with a clearance of %g m, %s", d.settings.Reserves.Clearance+d.margin, reason)
	default:
		return last
	}
}

func (d *director) outOfTime(format string, args ...any) error {
	return &planner.Error{Code: planner.TimeLimit, Message: fmt.Sprintf("no plan for real robots within %v: ", d.options.TimeLimit) + fmt.Sprintf(format, args...)}
}
