package optimise

import (
	"context"

	"pcdbcbs/planner/internal/kernel"
)

// approach takes a few interior point steps on the linearised problem. It leaves the result in
// each stage's step, and returns the fraction of the defects which that closes.
func (o *Optimiser) approach(ctx context.Context) (closed float64, ok bool) {
	const maxSteps, enough = 3, 0.5
	barrier := o.barrier / float64(len(o.stages))
	for _, s := range o.stages {
		copy(s.origin, s.z)
		clear(s.step)
		for i := range s.rows.list {
			s.rows.list[i].start(barrier, o.price, o.phase.slack)
		}
	}
	var primal, dual float64
	for range maxSteps {
		for _, s := range o.stages {
			for i := range s.rows.list {
				s.rows.list[i].condense(barrier, o.price)
			}
		}
		if !o.newton(ctx) {
			return 0, false
		}
		primal, dual = o.stepFractions(barrier)
		o.advance(primal, dual)
		closed += primal * (1 - closed)
		if min(primal, dual) > enough {
			break
		}
	}
	o.findCostates(dual)
	return closed, true
}

// start gives a new row a central interior point, with a slack of at least floor.
func (r *row) start(barrier, price, floor float64) {
	if r.now.multiplier == 0 {
		slack := max(-r.g, floor)
		multiplier := min(barrier/slack, price/2)
		r.now = interior{slack, max(r.g+slack, barrier/(price-multiplier)), multiplier}
	}
	r.origin, r.moved = r.now, 0
}

// condense eliminates the slack and the excess from the row's Newton equations.
func (r *row) condense(barrier, price float64) {
	perSlack, perExcess := 1/r.now.multiplier, 1/(price-r.now.multiplier)
	r.weight = 1 / (r.now.slack*perSlack + r.now.excess*perExcess)
	r.pull = r.weight * (r.g + barrier*(perSlack-perExcess))
}

// stepFractions completes the Newton step, and returns how much of it stays in the interior.
func (o *Optimiser) stepFractions(barrier float64) (primal, dual float64) {
	const toBoundary = 0.99
	price := o.price
	primal, dual = 1/toBoundary, 1/toBoundary
	keepPositive := func(fraction *float64, value, change float64) {
		if value+*fraction*change < 0 {
			*fraction = -value / change
		}
	}
	for _, s := range o.stages {
		for i := range s.rows.list {
			r := &s.rows.list[i]
			r.slope = s.rows.slope(r, s.target)
			now, change := r.now, r.weight*r.slope+r.pull
			r.change = interior{
				slack:      (barrier-now.slack*change)/now.multiplier - now.slack,
				excess:     (barrier+now.excess*change)/(price-now.multiplier) - now.excess,
				multiplier: change,
			}
			keepPositive(&primal, now.slack, r.change.slack)
			keepPositive(&primal, now.excess, r.change.excess)
			keepPositive(&dual, now.multiplier, change)
			keepPositive(&dual, price-now.multiplier, -change)
		}
	}
	return toBoundary * primal, toBoundary * dual
}

// advance moves the steps and the interior points along the Newton step.
func (o *Optimiser) advance(primal, dual float64) {
	for _, s := range o.stages {
		kernel.ScaleTo(s.step, 1-primal, s.step)
		kernel.Axpy(s.step, primal, s.target)
		for i := range s.rows.list {
			r := &s.rows.list[i]
			r.now.slack += primal * r.change.slack
			r.now.excess += primal * r.change.excess
			r.now.multiplier += dual * r.change.multiplier
			r.moved += primal * (r.slope - r.moved)
		}
	}
}

// commit keeps a fraction of the way that the rows have come.
func (o *Optimiser) commit(fraction float64) {
	for _, s := range o.stages {
		for i := range s.rows.list {
			r := &s.rows.list[i]
			r.g += fraction * r.moved
			r.now.slack = r.origin.slack + fraction*(r.now.slack-r.origin.slack)
			r.now.excess = r.origin.excess + fraction*(r.now.excess-r.origin.excess)
			r.now.multiplier = r.origin.multiplier + fraction*(r.now.multiplier-r.origin.multiplier)
		}
	}
}
