package ros

import (
	"sync/atomic"
	"time"

	"pcdbcbs/internal/msgs"
)

// clock is wall time or, under use_sim_time, the latest time on /clock.
type clock struct {
	simulated    atomic.Bool
	nanoseconds  atomic.Int64
	subscription *Subscription // changes only while parameters are being set
}

// Now is the node's time. Under use_sim_time it is the Unix epoch until /clock has been heard.
func (n *Node) Now() time.Time {
	if n.clock.simulated.Load() {
		return time.Unix(0, n.clock.nanoseconds.Load())
	}
	return time.Now()
}

func (n *Node) followClock() error {
	useSimTime := Declare(n, "use_sim_time", false, "Take the time from /clock.", OnChange(func(simulated bool) {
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
