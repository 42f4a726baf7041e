package optimise

import (
	"context"
	"math"
)

// outcome is why descend returned.
type outcome int

const (
	converged outcome = iota
	abandoned
	outgrown // the duration has changed so much that it needs another grid
)

// nearlyFeasible reports whether what is wrong is the kind that further steps usually mend.
func (r residual) nearlyFeasible() bool { return r.violation < 0.05 && r.gap < 0.1 }

// descend minimises the duration while it lowers the barrier.
func (o *Optimiser) descend(ctx context.Context, bound float64) outcome {
	const (
		maxIterations = 120
		patience      = 10  // iterations without progress
		wishing       = 8   // iterations after which margins, which never stop pulling, must let it settle
		maxDuration   = 1e6 // time steps
	)
	var latest progress
	moving := 1.0 // how much τ has been changing
	watch := watchdog{infeasibility: math.Inf(1), duration: math.Inf(1)}
	for iteration := 0; ; iteration++ {
		r, duration := o.assess(), o.Duration()
		tolerance := 3e-3 * max(0.1, basePrice/o.price)
		feasible, idle := r.violation < tolerance && r.gap < 0.01, watch.observe(r, duration)
		growth := float64(o.stagesFor(duration)) / float64(len(o.running()))
		switch {
		case duration > maxDuration*o.layout.Dt, feasible && duration*(1-30*(moving+o.barrier)) > bound:
			return abandoned
		case feasible && o.barrier <= o.phase.lastBarrier && moving < o.phase.steady:
			return converged
		case o.wishful && iteration > wishing && r.violation < 3*tolerance && r.gap < 0.03:
			return converged
		case idle > patience || iteration == maxIterations:
			if r.nearlyFeasible() && r.violation < 3*tolerance {
				return converged
			}
			return abandoned
		case r.nearlyFeasible() && moving < 0.05 && (growth > 1.6 || growth < 0.6):
			return outgrown
		case r.nearlyFeasible() && idle == patience/2: // The violation may be too cheap, or the steps too bold.
			o.price, o.stiffness = min(4*o.price, 100*basePrice), 4*o.stiffness
		}
		switch {
		case o.barrier <= o.phase.lastBarrier && moving < o.phase.steady && r.nearlyFeasible() && r.surprise+r.gap/3 > r.violation/2:
			o.stiffness *= 3 // Bold steps now gain little time, and are all that keeps it infeasible.
		case o.wishful && iteration > wishing:
			o.stiffness *= 1.6
		case iteration > 0:
			o.adaptStiffness(latest, r.surprise)
		}
		var ok bool
		if latest, ok = o.iterate(ctx); !ok {
			return abandoned
		}
		wanted := math.Abs(latest.time) / max(latest.fraction, 0.3) // A step that was cut short shows no convergence.
		moving = max(wanted, (min(moving, 0.02)+wanted)/2)
		if latest.fraction > 0.45 && math.Abs(latest.time) < 0.03 || feasible && moving < o.phase.steady {
			o.barrier = max(o.barrier/2, o.phase.lastBarrier)
		}
	}
}

// adaptStiffness damps the steps as much as dynamics and constraints stray from their linearisation.
func (o *Optimiser) adaptStiffness(p progress, surprise float64) {
	switch {
	case p.shortened || surprise > 0.03:
		o.stiffness *= 2
	case p.curvature > 0.5 || surprise > 0.01:
		o.stiffness *= 1.5
	case p.curvature < 0.25 && surprise < 0.004:
		o.stiffness = max(o.stiffness/2, o.phase.leastStiffness)
	}
}

// watchdog notices when iterations stop paying.
type watchdog struct {
	infeasibility, duration float64 // at the latest progress
	idle                    int
}

// observe returns for how many iterations there has been no progress: neither towards feasibility
// nor, while nearly feasible, towards a shorter duration.
func (w *watchdog) observe(r residual, duration float64) int {
	w.idle++
	infeasibility := r.total + r.gap/10
	if infeasibility < 0.8*w.infeasibility {
		w.infeasibility, w.idle = infeasibility, 0
	}
	if r.nearlyFeasible() && duration < 0.99*w.duration {
		w.infeasibility, w.duration, w.idle = infeasibility, duration, 0
	}
	return w.idle
}

// maxDefect is what a finished trajectory may have. The contract allows 1e-4, in coordinates that are
// up to twice as large.
const maxDefect = 3e-5

// restore moves a trajectory of fixed duration as little as it takes to meet every constraint, and
// reports whether it then does.
func (o *Optimiser) restore(ctx context.Context) bool {
	const maxIterations = 12
	before := math.Inf(1)
	for iteration := range maxIterations {
		r := o.assess()
		if r.excess <= 0 && r.defect < maxDefect {
			return true
		}
		if iteration > 3 && r.excess > 0 && r.total > 0.9*before {
			return false
		}
		before = r.total
		p, ok := o.iterate(ctx)
		if !ok {
			return false
		}
		if p.shortened || iteration > 0 && p.fraction > 0.9 {
			o.stiffness *= 4 // Ever shorter steps leave ever smaller defects.
		}
	}
	return false
}
