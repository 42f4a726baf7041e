package executornode

import (
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/mocap"
	"pcdbcbs/internal/mocap/sighting"
	"pcdbcbs/internal/ros/tf"
	"pcdbcbs/planner/problem"
)

func TestTicksWaitForPosesAfterALeapOfSimulatedTime(t *testing.T) {
	const never, pause = -1, 270 * time.Millisecond
	resting := sighting.Sample{Pose: problem.Pose{Position: r3.Vec{X: 1}, Orientation: tf.Identity.Rotation}}
	for name, c := range map[string]struct {
		simulated  bool
		age, step  time.Duration // of the pose before the step, and of the clock
		comesAfter int           // ticks
		want       int
	}{
		"the pose is late":       {true, 0, pause, 2, 2},
		"the pose is first":      {true, 0, pause, 0, 0},
		"it is lost in the leap": {true, 0, pause, never, leapPatience},
		"it was lost before":     {true, time.Second, pause, never, 0},
		"an ordinary step":       {true, leap, mission.Tick, never, 0},
		"wall time never waits":  {false, 0, pause, 2, 0},
	} {
		began, tracker, ticks := time.Unix(100, 0), new(mocap.Tracker), clock{simulated: c.simulated}
		ticks.advance(began)
		ticks.arrivals["cf1"] = began.Add(-c.age)
		tracker.Observe("cf1", resting, tf.Identity, began.Add(-c.age))
		waited, now := 0, began.Add(c.step)
		for ; waited <= leapPatience; waited++ {
			if waited == c.comesAfter {
				tracker.Observe("cf1", resting, tf.Identity, now)
			}
			if !ticks.awaitsPoses(now, tracker) {
				break
			}
		}
		if waited != c.want {
			t.Errorf("%s: %d ticks were left out, want %d", name, waited, c.want)
		}
	}
}
