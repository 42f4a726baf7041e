package optimise

// phase holds the settings for one run of iterations.
type phase struct {
	fixed bool // the time step is the model's
	exact bool // constraints hold at every step, not just at the ends of stages

	stage       float64 // the length of a stage, over the layout's
	margin      float64 // metres
	limitMargin float64 // in each limit's scale
	reach       float64 // metres; anything further away is left out of a linearisation
	slack       float64 // the least that a new row starts with

	firstBarrier, lastBarrier float64
	stiffness, leastStiffness float64
	steady                    float64 // the duration has converged when τ moves less than this
	allowance                 float64 // the share of the duration that settling should add
}

// rough takes a guess to within a few per cent of a local minimum.
func rough() phase {
	return phase{
		stage: 1.3, margin: 3e-3, limitMargin: 1e-3, reach: 0.2, slack: 0.05,
		firstBarrier: 0.015, lastBarrier: 4e-4, stiffness: 1, leastStiffness: 0.02, steady: 8e-3, allowance: 2e-3,
	}
}

// polish takes it the rest of the way.
func polish() phase {
	return phase{
		exact: true, stage: 0.4, margin: 6e-4, limitMargin: 1e-4, reach: 0.1, slack: 3e-3,
		firstBarrier: 1e-3, lastBarrier: 2e-5, stiffness: 0.3, leastStiffness: 1e-3, steady: 2e-4,
	}
}

// settling returns the phase that follows p, with a fixed duration.
func (p phase) settling() phase {
	return phase{
		fixed: true, exact: true, margin: min(p.margin, 8e-4), limitMargin: min(p.limitMargin, 5e-4),
		reach: 0.1, slack: 3e-3, firstBarrier: p.lastBarrier, stiffness: 1,
	}
}

func (o *Optimiser) begin(p phase) { o.phase, o.barrier, o.stiffness = p, p.firstBarrier, p.stiffness }
