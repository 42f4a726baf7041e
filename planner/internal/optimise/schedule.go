package optimise

import (
	"context"
	"fmt"
	"math"

	"pcdbcbs/planner/internal/tune"
)

// phase holds the settings for one run of iterations.
type phase struct {
	fixed bool // the time step is the model's
	exact bool // constraints hold at every step, not just at the ends of stages

	stage       float64 // the length of a stage, over the layout's
	margin      float64 // metres
	limitMargin float64 // in each limit's scale
	reach       float64 // anything further away is left out of a linearisation
	slack       float64 // the least that a new row starts with

	firstBarrier, lastBarrier float64
	stiffness                 float64
	steady                    float64 // the duration has converged when τ moves less than this
	allowance                 float64 // the share of the duration that settling should add
}

var (
	tMargin   = tune.F("MARGIN", 0.003)
	tLMargin  = tune.F("LMARGIN", 0.001)
	tRaise    = tune.F("RAISE", 0.05)
	tMuGamma  = tune.F("MUGAMMA", 100)
	tSurprise = tune.F("SURPRISE", 0.03)
	tReach    = tune.F("REACH", 0.2)
	tSlack0   = tune.F("SLACK0", 0.05)
	tMu0      = tune.F("MU0", 0.02)
	tMu1      = tune.F("MU1", 3e-4)
	tMuRate   = tune.F("MURATE", 0.5)
	tMuFrac   = tune.F("MUFRAC", 0.45)
	tMuTime   = tune.F("MUTIME", 0.03)
	tSteady   = tune.F("STEADY", 5e-3)
	tViol     = tune.F("VIOL", 3e-3)
	tGap      = tune.F("GAP", 1e-2)
	tGamma    = tune.F("GAMMA", 1)
	tGammaMin = tune.F("GAMMAMIN", 1e-3)
	tGammaDn  = tune.F("GAMMADN", 0.5)
	tFMu      = tune.F("FMU", 3e-4)
	tFGamma   = tune.F("FGAMMA", 1)
	tFGrow    = tune.F("FGROW", 4)
	tFSlack   = tune.F("FSLACK", 0.003)
	tFIter    = tune.F("FITER", 12)
	tPMu0     = tune.F("PMU0", 1e-3)
	tPMu1     = tune.F("PMU1", 2e-5)
	tPSteady  = tune.F("PSTEADY", 2e-4)
	tPatience = tune.F("PATIENCE", 10)
)

func rough() phase {
	return phase{
		stage: tStage, margin: tMargin, limitMargin: tLMargin, reach: tReach, slack: tSlack0,
		firstBarrier: tMu0, lastBarrier: tMu1, stiffness: tGamma, steady: tSteady, allowance: tSlack,
	}
}

func polish() phase {
	return phase{
		exact: true, stage: tPolish, margin: 6e-4, limitMargin: 1e-4, reach: 0.1, slack: tFSlack,
		firstBarrier: tPMu0, lastBarrier: tPMu1, stiffness: 0.3, steady: tPSteady,
	}
}

// settling returns the phase that follows p, with a fixed duration.
func (p phase) settling() phase {
	return phase{
		fixed: true, exact: true, margin: min(p.margin, 8e-4), limitMargin: min(p.limitMargin, 5e-4), reach: 0.1,
		slack: tFSlack, firstBarrier: p.lastBarrier, stiffness: tFGamma,
	}
}

func (o *Optimiser) begin(p phase) { o.phase, o.barrier, o.stiffness = p, p.firstBarrier, p.stiffness }

// outcome is why descend returned.
type outcome int

const (
	converged outcome = iota
	abandoned
	outgrown // the duration has changed so much that it needs another grid
)

// descend minimises the duration while it lowers the barrier.
func (o *Optimiser) descend(ctx context.Context, bound float64) outcome {
	const maxIterations = 120
	moving, watch := 1.0, watchdog{infeasibility: math.Inf(1), duration: math.Inf(1)}
	var p progress
	for iteration := 0; ; iteration++ {
		r, duration := o.assess(), o.Duration()
		if tune.Debug > 1 {
			fmt.Printf("    %3d K=%d T=%.3f mu=%.1e gam=%.1e viol=%.4f tot=%.4f gap=%.4f worst=%x@%d rows=%d/%d", iteration, len(o.stages), duration, o.barrier, o.stiffness, r.violation, r.total, r.gap, Worst, WorstStage, o.stages[len(o.stages)/2].rows.dense.Rows, len(o.stages[len(o.stages)/2].rows.list))
		}
		tolerance := tViol * max(0.1, basePrice/o.price)
		feasible, nearly := r.violation < tolerance && r.gap < tGap, r.violation < tRaise && r.gap < 10*tGap
		idle := watch.observe(r, duration, nearly)
		growth := float64(o.stagesFor(duration)) / float64(len(o.running()))
		switch {
		case feasible && o.barrier <= o.phase.lastBarrier && moving < o.phase.steady:
			return converged
		case feasible && duration*(1-30*moving-30*o.barrier) > bound:
			return abandoned
		case idle > int(tPatience) || iteration == maxIterations || !(duration < 1e3*maxStages*o.layout.Stage):
			if r.violation < 3*tolerance && nearly {
				return converged
			}
			return abandoned
		case nearly && moving < 0.05 && (growth > 1.6 || growth < 0.6):
			return outgrown
		case idle == int(tPatience)/2 && nearly: // The violation may just be too cheap, or the steps too bold.
			o.price, o.stiffness = min(4*o.price, 100*basePrice), 4*o.stiffness
		}
		if iteration > 0 {
			o.adaptStiffness(p, r.surprise)
		}
		n := Newtons
		var ok bool
		p, ok = o.iterate(ctx)
		if tune.Debug > 1 {
			fmt.Printf(" | frac=%.2f short=%v curv=%.2f newtons=%d\n", p.fraction, p.shortened, p.curvature, Newtons-n)
		}
		if !ok {
			return abandoned
		}
		moving = max(math.Abs(p.time), (min(moving, 0.02)+math.Abs(p.time))/2)
		if p.fraction > tMuFrac && math.Abs(p.time) < tMuTime || feasible && moving < o.phase.steady {
			o.barrier = max(tMuRate*o.barrier, o.phase.lastBarrier)
		}
	}
}

// watchdog notices when iterations stop paying.
type watchdog struct {
	infeasibility, duration float64 // at the latest progress
	idle                    int
}

// observe returns for how many iterations there has been no progress: neither towards feasibility
// nor, while nearly feasible, towards a shorter duration.
func (w *watchdog) observe(r residual, duration float64, nearly bool) int {
	w.idle++
	infeasibility := r.total + r.gap/10
	if infeasibility < 0.8*w.infeasibility {
		w.infeasibility, w.idle = infeasibility, 0
	}
	if nearly && duration < 0.99*w.duration {
		w.infeasibility, w.duration, w.idle = infeasibility, duration, 0
	}
	return w.idle
}

func (o *Optimiser) adaptStiffness(p progress, surprise float64) {
	switch {
	case p.shortened || surprise > tSurprise:
		o.stiffness *= 2
	case p.curvature > 0.5 || surprise > tSurprise/3:
		o.stiffness *= 1.5
	case p.curvature < 0.25 && surprise < tSurprise/8:
		o.stiffness = max(o.stiffness*tGammaDn, tGammaMin)
	}
}

// restore moves a trajectory of fixed duration as little as it takes to meet every constraint.
func (o *Optimiser) restore(ctx context.Context) bool {
	const maxDefect = 3e-5 // The contract allows 1e-4, in coordinates that differ by up to 4 times.
	before := math.Inf(1)
	for iteration := range int(tFIter) {
		r := o.assess()
		if tune.Debug > 1 {
			fmt.Printf("    f%2d gam=%.1e viol=%.5f excess=%.5f defect=%.6f worst=%x@%d\n", iteration, o.stiffness, r.violation, r.excess, r.defect, Worst, WorstStage)
		}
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
			o.stiffness *= tFGrow
		}
	}
	return false
}
