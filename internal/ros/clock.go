package ros

import (
	"errors"
	"sync/atomic"
	"time"

	"pcdbcbs/internal/ros/msgs"
)

// Simulated time stands still once so many looks in a row have found it unchanged. Counting them
// keeps a pause of this process from being blamed on /clock.
const (
	clockLookPeriod = 250 * time.Millisecond
	stillLooks      = 16
)

const useSimTimeName = "use_sim_time"

var (
	errNoClock    = errors.New("time stands still: use_sim_time is set, but nothing has come on /clock")
	errClockStill = errors.New("time stands still: use_sim_time is set, but /clock has stopped")
)

// clock is wall time or, under use_sim_time, the latest time on /clock.
type clock struct {
	simulated    atomic.Bool
	nanoseconds  atomic.Int64
	offset       atomic.Int64 // of wall time, in nanoseconds, once it stands in for /clock
	still        atomic.Bool
	subscription *Subscription // changes only while parameters are being set
}

// Now is the node's time. Under use_sim_time it is the Unix epoch until /clock has been heard.
func (n *Node) Now() time.Time {
	if n.clock.simulated.Load() {
		return time.Unix(0, n.clock.nanoseconds.Load())
	}
	return time.Now().Add(time.Duration(n.clock.offset.Load()))
}

// LeaveSimulatedTime sets the node's time, which from then on keeps the pace of wall time. It is for
// a node that has called [Node.FixClock].
func (n *Node) LeaveSimulatedTime(now time.Time) {
	n.clock.offset.Store(int64(time.Until(now)))
	n.clock.simulated.Store(false)
}

// ClockFault returns why [Node.Now] does not advance, or nil. A clock that stops takes 4 s to show.
func (n *Node) ClockFault() error {
	switch c := &n.clock; {
	case !c.simulated.Load():
	case c.nanoseconds.Load() == 0:
		return errNoClock
	case c.still.Load():
		return errClockStill
	}
	return nil
}

// FixClock refuses every further change of use_sim_time, for a node whose time must never stop.
// It returns the value.
func (n *Node) FixClock() (simulated bool) {
	n.parameters.fix(useSimTimeName)
	return n.clock.simulated.Load()
}

// watchClock logs when simulated time stops, and when it goes on.
func (n *Node) watchClock() {
	c := &n.clock
	var last int64
	var unchanged int
	n.Every(clockLookPeriod, func() {
		unchanged++
		if now := c.nanoseconds.Load(); now != last || !c.simulated.Load() {
			last, unchanged = now, 0
		}
		if still := unchanged >= stillLooks; c.still.Swap(still) == still {
			return
		}
		if err := n.ClockFault(); err != nil {
			n.Log.Warnf("%v", err)
		} else {
			n.Log.Infof("time runs again")
		}
	})
}

func (n *Node) followClock() error {
	n.watchClock()
	useSimTime := Declare(n, useSimTimeName, false, "Take the time from /clock.", OnChange(func(simulated bool) {
		if err := n.useSimulatedTime(simulated); err != nil {
			n.Log.Errorf("%v", err)
		}
	}))
	if err := n.parameters.declarationError(); err != nil {
		return err
	}
	n.parameters.setting.Lock()
	defer n.parameters.setting.Unlock()
	return n.useSimulatedTime(useSimTime.Get())
}

func (n *Node) useSimulatedTime(simulated bool) (err error) {
	c := &n.clock
	c.simulated.Store(simulated)
	switch {
	case simulated && c.subscription == nil:
		c.subscription, err = Subscribe(n, "/clock", QoS{Depth: 1}, func(m *msgs.Clock) {
			c.nanoseconds.Store(m.Clock.Time().UnixNano())
		})
	case !simulated && c.subscription != nil:
		err, c.subscription = c.subscription.Close(), nil
	}
	return err
}
