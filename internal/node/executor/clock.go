package executor

import (
	"errors"
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/node/mocap"
)

const (
	// leap is a step of simulated time that shows that this process has stood still.
	leap = 5 * mission.Tick
	// leapPatience is how many ticks then wait for the poses to catch up.
	leapPatience = 10
	// stillPatience is how many ticks may bring new poses before simulated time has passed one tick.
	// Setpoints by a clock any slower would come too seldom to hold real robots up.
	stillPatience = 20
)

// clock turns the node's time, which may start late or again, into the mission's, which only grows.
type clock struct {
	began, last time.Time
	now         time.Duration
	arrivals    map[string]time.Time // of each body's latest sample
	simulated   bool
	waited      int // ticks in a row that have waited for poses

	ticked    time.Time // the latest simulated time that was a whole tick after the one before
	samples   int       // that the tracker had been given by the last tick
	unmatched int       // ticks with new poses since ticked
}

// errClockStill is for a clock that is not the robots' own.
var errClockStill = errors.New("use_sim_time is set, and /clock stood still while motion capture went on")

// begin sets the mission's time at one of the node's.
func (c *clock) begin(at time.Time, now time.Duration) {
	c.began, c.last, c.now, c.arrivals = at, at, now, map[string]time.Time{}
}

// fallsBehind reports whether simulated time stands still in a world that does not. A simulator
// that pauses stops its poses too.
func (c *clock) fallsBehind(at time.Time, samples int) bool {
	if at.Sub(c.ticked).Abs() >= mission.Tick {
		c.ticked, c.unmatched = at, 0
	} else if samples != c.samples {
		c.unmatched++
	}
	c.samples = samples
	return c.simulated && c.unmatched >= stillPatience
}

// advance reports whether time has passed.
func (c *clock) advance(to time.Time) bool {
	if to.Unix() == 0 { // simulated time has not begun
		return false
	}
	if c.began.IsZero() {
		c.begin(to, 0)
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

// readPoses puts each body's newest sighting on the mission's clock.
func (e *executor) readPoses(at time.Time) {
	for i, name := range e.names {
		e.tracker.Expect(name, e.role(i))
		body, arrived, seen := e.tracker.Latest(name)
		if seen && !arrived.Equal(e.clock.arrivals[name]) {
			e.clock.arrivals[name] = arrived
			e.bodies[i] = driver.Body{Pose: body.Pose, Oriented: body.Oriented, Seen: true, At: e.clock.now - max(at.Sub(arrived), 0)}
		}
		e.bodies[i].Doubt = body.Doubt
	}
}
