package crazyswarm

import (
	"fmt"
	"testing"
	"time"

	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/sim/aerial"
	"pcdbcbs/internal/sim/crazyserver"
)

func delayedBy(seconds float64) func(*setup) {
	return func(s *setup) { s.robots.Disturbances.RadioDelay = aerial.Range{Min: seconds, Max: seconds} }
}

// The delay decides when a filter restarts, and so which copies of a position follow its predictions.
func TestCopiesOfAPositionDoNotMisleadTheFilter(t *testing.T) {
	for _, firmware := range []string{stockFirmware, leeFirmware} {
		for seed, delay := range []float64{0.003, 0.005, 0.007, 0.009, 0.011} {
			t.Run(fmt.Sprint(firmware, "/", delay), func(t *testing.T) {
				newLab(t, firmware, uint64(seed), behind(crazyserver.CFLib), delayedBy(delay)).flyThroughTheWindow()
			})
		}
	}
}

func TestTheHeadingIsDoubtedAsLongBehindEveryServer(t *testing.T) {
	for b := range backends {
		for _, delay := range []float64{0.003, 0.015, 0.026} {
			l := newLab(t, leeFirmware, 1, behind(b), delayedBy(delay))
			l.beginTakeOff()
			noise, doubted := l.Swarm.Crazyflies[0].Parameters()[headingNoise], time.Duration(0)
			l.Until("the hop", func() bool {
				if *noise == doubtHeading[headingNoise] {
					doubted += tick
				}
				return l.sent > 0 || l.Mission.State() != mission.Arming
			})
			if (doubted-spacing).Abs() > spacing/3 || *noise == doubtHeading[headingNoise] {
				t.Errorf("back end %d, delay %v s: doubted for %v, and the hop begins with a noise of %v", b, delay, doubted, *noise)
			}
		}
	}
}
