package rehearsal

import (
	"math"

	"pcdbcbs/internal/team/kind"
	"pcdbcbs/internal/team/reserves"
	"pcdbcbs/planner/problem"
)

const (
	easing    = 0.9 // of the pace, each time that it is lowered
	leastPace = 0.5 // a slower team could not leave a tight start in the second that it has
)

// caution is the margins and the pace of the next search. It learns from the searches before.
type caution struct {
	kind                  kind.Team
	clearance, separation float64
	pace                  float64 // 1 at first

	// The clearance stays from fitted, which gave a plan or is the least allowed, to below tooWide, which gave none.
	fitted, tooWide float64
	setbacks        int
}

func newCaution(k kind.Team, s *reserves.Settings) caution {
	r := &s.Reserves
	c := caution{kind: k, clearance: r.Clearance, separation: r.Separation, pace: 1, fitted: r.Clearance, tooWide: math.Inf(1)}
	if s.MaySqueeze {
		c.fitted /= 2
	}
	return c
}

// apply returns the settings' reserves as a search should have them.
func (c *caution) apply(r problem.Reserves) *problem.Reserves {
	r = c.kind.Calm(r, c.pace)
	r.Clearance, r.Separation = c.clearance, c.separation
	return &r
}

// unproven reports whether there is a smaller clearance to fall back on.
func (c *caution) unproven() bool { return c.clearance > c.fitted }

// cramped reports whether the way has been too tight for some clearance.
func (c *caution) cramped() bool { return !math.IsInf(c.tooWide, 1) }

// retreat answers a search that found no plan.
func (c *caution) retreat() {
	c.clearance, c.tooWide = c.fitted, c.clearance
	if c.setbacks > 0 { // this clearance has been rehearsed already
		c.slowDown()
	}
}

// increase answers a plan that failed its rehearsal. Margin comes first: it costs less time than
// calm does, and most of the error is from gusts and wrong masses, which no pace avoids.
func (c *caution) increase(failed *rehearsal) {
	if c.setbacks++; failed.shortfall <= 0 { // the robots gave up
		c.slowDown()
		return
	}
	leeway := c.kind.Leeway()
	step := min(max(failed.shortfall, leeway/2), 2*leeway)
	if failed.withinTeam {
		c.separation += step
	} else if step = min(step, (c.tooWide-c.clearance)/2); step >= leeway/2 {
		c.clearance += step
	}
	if c.setbacks > 1 || step < leeway/2 {
		c.slowDown()
	}
}

func (c *caution) slowDown() { c.pace = max(easing*c.pace, leastPace) }
