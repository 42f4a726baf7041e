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
	tReach    = tune.F("REACH", 0.2)
	tSlack0   = tune.F("SLACK0", 0.05)
	tMu0      = tune.F("MU0", 0.02)
	tMu1      = tune.F("MU1", 3e-4)
	tMuRate   = tune.F("MURATE", 0.5)
	tMuFrac   = tune.F("MUFRAC", 0.45)
	tMuTime   = tune.F("MUTIME", 0.03)
	tSteady   = tune.F("STEADY", 3e-3)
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
	tPatience = tune.F("PATIENCE", 12)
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
	const maxIterations = 150
	moving, least, stalled := 1.0, math.Inf(1), 0
	for iteration := range maxIterations {
		r := o.assess()
		feasible, duration := r.violation < tViol*max(0.1, basePrice/o.price) && r.gap < tGap, o.Duration()
		if tune.Debug > 1 {
			fmt.Printf("    %3d K=%d T=%.3f mu=%.1e gam=%.1e viol=%.4f tot=%.4f gap=%.4f worst=%x@%d rows=%d/%d", iteration, len(o.stages), duration, o.barrier, o.stiffness, r.violation, r.total, r.gap, Worst, WorstStage, o.stages[len(o.stages)/2].rows.dense.Rows, len(o.stages[len(o.stages)/2].rows.list))
		}
		if feasible && o.barrier <= o.phase.lastBarrier && moving < o.phase.steady {
			return converged
		}
		if feasible && duration*(1-30*moving-30*o.barrier) > bound {
			return abandoned
		}
		if stalled++; feasible || r.total+r.gap/10 < 0.85*least {
			least, stalled = r.total+r.gap/10, 0
			if feasible {
				least = math.Inf(1)
			}
		}
		if stalled == 5 && r.violation < tRaise && r.gap < 5*tGap && o.price < 100*basePrice {
			o.price *= 4 // So nearly feasible that the violation may just be too cheap.
		}
		if stalled > int(tPatience) || !(duration < 1e3*maxStages*o.layout.Stage) {
			break
		}
		if ratio := float64(o.stagesFor(duration)) / float64(len(o.running())); r.violation < 0.02 && moving < 0.05 && (ratio > 1.6 || ratio < 0.6) {
			return outgrown
		}
		n := Newtons
		p, ok := o.iterate(ctx)
		if tune.Debug > 1 {
			fmt.Printf(" | frac=%.2f short=%v curv=%.2f newtons=%d\n", p.fraction, p.shortened, p.curvature, Newtons-n)
		}
		if !ok {
			return abandoned
		}
		moving = 0.5*min(moving, 0.02) + 0.5*math.Abs(p.time)
		moving = max(moving, math.Abs(p.time))
		o.adaptStiffness(p)
		if p.fraction > tMuFrac && math.Abs(p.time) < tMuTime {
			o.barrier = max(tMuRate*o.barrier, o.phase.lastBarrier)
		}
	}
	if r := o.assess(); r.violation < 3*tViol {
		return converged
	}
	return abandoned
}

func (o *Optimiser) adaptStiffness(p progress) {
	switch {
	case p.shortened:
		o.stiffness *= 2
	case p.curvature > 0.5:
		o.stiffness *= 1.5
	case p.curvature < 0.25:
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
