package check

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// graceTime is how long after a tight start, and before a tight goal, less margin will do, s.
const graceTime = 1.0

// judgeMargins applies the clearance and the separation.
func judgeMargins(f *Findings, m model, p *problem.Problem, plan *problem.Plan) {
	if len(p.Obstacles) > 0 {
		judgeMargin(f, m, p, plan, p.Obstacles, "clearance", p.Reserves.Clearance)
	}
	judgeMargin(f, m, p, plan, nil, "separation", p.Reserves.Separation)
}

func judgeMargin(f *Findings, m model, p *problem.Problem, plan *problem.Plan, obstacles []problem.Obstacle, name string, margin float64) {
	if margin == 0 {
		return
	}
	near := func(end []float64, obstacles []problem.Obstacle) float64 {
		if gap := m.closest([][]float64{end}, obstacles).gap; gap < margin {
			return gap / 2
		}
		return margin
	}
	judge := func(from, to int, least float64) {
		if from >= to || least <= 0 {
			return
		}
		a := m.closest(plan.States[from:to+1], problem.After(obstacles, float64(from)*plan.Dt))
		f.observe(Reserve, 1-a.gap/least, float64(from)+a.step, func() string {
			return fmt.Sprintf("%s is %.3g m from %s, where the %s is %.3g m", a.shape, a.gap, a.other, name, least)
		})
	}
	last, grace := len(plan.Actions), int(math.Ceil(graceTime/plan.Dt))
	leaves, arrives := min(grace, last), max(last-grace, 0)                                // in a short plan the two graces overlap
	atStart, atGoal := near(p.Start, obstacles), near(p.Goal, problem.Standing(obstacles)) // a team can wait for what moves
	judge(0, min(leaves, arrives), atStart)
	judge(leaves, arrives, margin)
	judge(arrives, leaves, min(atStart, atGoal))
	judge(max(leaves, arrives), last, atGoal)
}

// limiter applies the reserves of one step to one body.
type limiter struct {
	*Findings
	step  int
	robot int // −1 for the payload
}

// atMost applies a limit, unless that is zero.
func (l limiter) atMost(limit, value float64, what string) {
	if limit > 0 && !(math.Abs(value) <= limit) {
		l.report(math.Abs(value)/limit-1, what, math.Abs(value), limit)
	}
}

func (l limiter) eachAtMost(limit float64, v r3.Vec, what string) {
	l.atMost(limit, max(math.Abs(v.X), math.Abs(v.Y), math.Abs(v.Z)), what)
}

func (l limiter) report(excess float64, what string, value, limit float64) {
	l.observe(Reserve, excess, float64(l.step), func() string {
		body := "the payload"
		if l.robot >= 0 {
			body = robotName(l.robot)
		}
		return fmt.Sprintf("%s's %s is %.4g, beyond the limit of %.4g for real robots", body, what, value, limit)
	})
}
