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
	penalty   float64 // of its cost, s
	first     time.Duration
	impatient int // workers
}

// A plan's cost is its duration, and so many seconds for each metre that it lacks of an obstacle's margin.
// One that lacks less than a hair is as good as any.
const (
	shortfallPrice = 12
	hair           = 0.03 // m
)

// duration returns the longest that a better plan can take, which is +Inf without one.
func (b *incumbent) duration() float64 {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.plan == nil {
		return math.Inf(1)
	}
	return b.plan.Duration() + b.penalty
}

// settled reports whether there is a plan that leaves only time to gain.
func (b *incumbent) settled() bool {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.plan != nil && b.penalty == 0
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

// offer keeps a valid plan if it is the cheapest yet.
func (b *incumbent) offer(plan *problem.Plan, shortfall float64) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	elapsed, penalty := time.Since(b.began), shortfallPrice*max(shortfall-hair, 0)
	if b.plan == nil {
		b.first = elapsed
	} else if plan.Duration()+penalty >= b.plan.Duration()+b.penalty {
		return
	}
	b.plan, b.penalty = plan, penalty
	if penalty == 0 && (b.options.First || len(plan.Actions) == 1) {
		b.enough()
	}
	if b.options.OnPlan != nil {
		b.options.OnPlan(plan, elapsed)
	}
}
