package mission_test

import (
	"testing"
	"time"

	"pcdbcbs/internal/mission"
)

// BenchmarkWayDown is the longest tick after motion capture is lost in flight, which is the one that chooses the landing.
func BenchmarkWayDown(b *testing.B) {
	for _, name := range []string{"window_3robots_exp", "forest_6robots", "forest_16robots"} {
		b.Run(name, func(b *testing.B) {
			plan := planOnce(name)()
			var longest time.Duration
			for b.Loop() {
				scene := load(name)
				scene.Floor = new(scene.Problem.Workspace.Min.Z - 0.1)
				d := newAirIn(b, scene)
				d.Mission.OnChange = func(mission.State, error) {}
				d.TakeOff()
				d.Follow(plan)
				d.Wait(time.Duration(plan.Duration() / 2 * float64(time.Second)))
				for d.blind = true; d.Mission.State() != mission.Idle; {
					began := time.Now()
					d.Step()
					longest = max(longest, time.Since(began))
				}
			}
			b.ReportMetric(1000*longest.Seconds(), "longest-ms")
		})
	}
}
