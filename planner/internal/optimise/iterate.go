package optimise

import (
	"context"
	"math"

	"pcdbcbs/planner/internal/kernel"
)

// residual is how far a trajectory is from being finished.
type residual struct {
	violation float64 // of any row
	excess    float64 // of any row, beyond its tolerance
	total     float64 // the sum of all violations, for each stage
	surprise  float64 // the most by which a violation exceeds what the linearisation promised
	defect    float64 // the largest, in the state's own units
	gap       float64 // the largest defect, in the variables' scales
}

// assess builds every stage's rows for the current trajectory.
func (o *Optimiser) assess() residual {
	o.rememberVisits()
	o.updateVisits()
	final, elapsed, duration := o.stages[len(o.stages)-1], 0.0, o.Duration()
	for k, s := range o.running() {
		s.rows.reopen(&o.scratch.rows)
		for step := range s.steps + 1 {
			if o.phase.exact || step == 0 || step == s.steps {
				o.survey(s, step)
			}
		}
		o.addLimits(s, k == 0)
		span := float64(s.steps) * s.stepSize()
		o.addCollisions(s, o.margins(elapsed, duration-elapsed-span, span))
		o.addWishes(s)
		elapsed += span
		o.addVisits(k)
	}
	final.rows.reopen(&o.scratch.rows)
	o.addGoal(final)

	return o.residual()
}

func (o *Optimiser) residual() residual {
	r, last := residual{excess: -1}, len(o.stages)-1
	for k, s := range o.stages {
		for i := range s.rows.list {
			row := &s.rows.list[i]
			if row.g > 0 && !math.IsInf(row.tolerance, 1) {
				r.surprise = max(r.surprise, row.g-max(row.expected, 0))
				r.violation, r.excess, r.total = max(r.violation, row.g), max(r.excess, row.g-row.tolerance), r.total+row.g
			}
		}
		if k < last {
			for i, defect := range s.defect {
				r.defect, r.gap = max(r.defect, math.Abs(defect)), max(r.gap, math.Abs(defect)/o.layout.States[i].Scale)
			}
		}
	}
	r.total /= float64(last)
	return r
}

// progress describes one iteration.
type progress struct {
	fraction  float64 // of a full Newton step
	shortened bool    // by the line search
	curvature float64 // what the linearisation missed, over what the damping allowed for
	time      float64 // the change of τ
}

// iterate linearises the assessed trajectory and moves it. It reports false if it cannot.
func (o *Optimiser) iterate(ctx context.Context) (progress, bool) {
	o.Iterations++
	for k, s := range o.stages {
		if ctx.Err() != nil {
			return progress{}, false
		}
		if k < len(o.stages)-1 {
			o.team.Linearise(s.jacobian.View(0, 0, o.nx, len(s.z)), s.x, s.u, s.stepSize(), s.steps)
			for i, defect := range s.defect {
				s.jacobian.Row(i)[len(s.z)] = defect
			}
		}
		o.densify(s)
	}
	closed, ok := o.approach(ctx)
	if !ok {
		return progress{}, false
	}
	return o.searchLine(closed)
}

// searchLine halves the step until the dynamics stay close to their linearisation, and no shape
// sinks so deep into an obstacle that it might be pushed out on the wrong side.
func (o *Optimiser) searchLine(closed float64) (progress, bool) {
	const (
		maxError      = 0.15 // in the variables' scales
		harmlessDepth = 0.03 // metres
	)
	allowance, depth := o.stepEnergy(), max(1.1*o.depth(), harmlessDepth)
	for length := 1.0; length > 1e-3; length /= 2 {
		for _, s := range o.stages {
			copy(s.z, s.origin)
			kernel.Axpy(s.z, length, s.step[:len(s.z)])
		}
		o.shoot()
		largest, weighted := o.linearisationError(1 - length*closed)
		if curvature := weighted / (length*allowance + 1e-9); largest < maxError && curvature < 1 && o.depth() <= depth {
			o.commit(length)
			return progress{length * closed, length < 1, curvature, length * o.stages[0].step[o.nu+o.nx]}, true
		}
	}
	for _, s := range o.stages {
		copy(s.z, s.origin)
	}
	o.shoot()
	return progress{}, false
}

// stepEnergy returns dᵀ H d for the step d, where the barrier counts for no more than the damping.
func (o *Optimiser) stepEnergy() float64 {
	damping, barrier := 0.0, 0.0
	for _, s := range o.stages {
		for i, weight := range o.damping {
			damping += weight * s.step[i] * s.step[i]
		}
		for i := range s.rows.list {
			r := &s.rows.list[i]
			barrier += r.weight * r.moved * r.moved
		}
	}
	damping *= o.stiffness / float64(len(o.stages))
	return damping + min(barrier, damping)
}

// linearisationError compares the defects with the share of the old ones that should be left. It
// returns the largest error in the variables' scales, and the errors' effect on the cost.
func (o *Optimiser) linearisationError(left float64) (largest, weighted float64) {
	for _, s := range o.running() {
		for i, defect := range s.defect {
			err := defect - left*s.jacobian.Row(i)[len(s.z)]
			largest = max(largest, math.Abs(err)/o.layout.States[i].Scale)
			weighted += s.costate[i] * err
		}
	}
	return largest, math.Abs(weighted)
}
