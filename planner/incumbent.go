package planner

import (
	"math"
	"sync"
	"time"

	"pcdbcbs/planner/problem"
)

// incumbent is the best plan so far, which all workers share.
type incumbent struct {
	options Options
	began   time.Time
	enough  func() // stops the workers

	mutex     sync.Mutex
	plan      *problem.Plan
	first     time.Duration
	impatient int // workers
}

// duration returns the best plan's, or +Inf without one.
func (b *incumbent) duration() float64 {
	if plan := b.current(); plan != nil {
		return plan.Duration()
	}
	return math.Inf(1)
}

// current returns the best plan, or nil.
func (b *incumbent) current() *problem.Plan {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.plan
}

// losePatience counts one worker, and stops them all with the last unless there is a plan.
func (b *incumbent) losePatience() {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.impatient++; b.impatient == b.options.Threads && b.plan == nil {
		b.enough()
	}
}

// offer keeps a valid plan if it is the shortest yet.
func (b *incumbent) offer(plan *problem.Plan) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	elapsed := time.Since(b.began)
	if b.plan == nil {
		b.first = elapsed
	} else if len(plan.Actions) >= len(b.plan.Actions) {
		return
	}
	b.plan = plan
	if b.options.First || len(plan.Actions) == 1 {
		b.enough()
	}
	if b.options.OnPlan != nil {
		b.options.OnPlan(plan, elapsed)
	}
}
