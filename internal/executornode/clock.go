package executornode

import (
	"time"

	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/mocap"
)

const (
	// leap is a step of simulated time that shows that this process has stood still.
	leap = 5 * mission.Tick
	// leapPatience is how many ticks then wait for the poses to catch up.
	leapPatience = 10
)

// clock turns the node's time, which may start late or again, into the mission's, which only grows.
type clock struct {
	began, last time.Time
	now         time.Duration
	arrivals    map[string]time.Time // of each body's latest sample
	simulated   bool
	waited      int // ticks in a row that have waited for poses
}

// advance reports whether time has passed.
func (c *clock) advance(to time.Time) bool {
	if to.Unix() == 0 { // simulated time has not begun
		return false
	}
	if c.began.IsZero() {
		c.began, c.last, c.arrivals = to, to, map[string]time.Time{}
	}
	passed := max(to.Sub(c.last), 0)
	c.now, c.last = c.now+passed, to
	return passed > 0
}

// awaitsPoses reports whether a tick should be left out, since simulated time has leapt ahead of a
// body that was being seen. After a pause /clock and the poses are read in any order.
func (c *clock) awaitsPoses(to time.Time, tracker *mocap.Tracker) bool {
	if c.simulated && to.Sub(c.last) > leap && c.waited < leapPatience {
		for name, before := range c.arrivals {
			if _, arrived, _ := tracker.Latest(name); c.last.Sub(before) <= leap && to.Sub(arrived) > leap {
				c.waited++
				return true
			}
		}
	}
	c.waited = 0
	return false
}
