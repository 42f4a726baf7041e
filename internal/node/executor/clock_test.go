package executor

import (
	"errors"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/sighting"
	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/node/mocap"
	"pcdbcbs/internal/node/simulator"
	"pcdbcbs/internal/ros"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/ros/rostest"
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

// The simulator stands for real robots here, as its clock reaches the executor through a relay that stops.
func TestATeamIsLandedWhenTheClockStopsAndTheWorldDoesNot(t *testing.T) {
	t.Parallel()
	domain := rostest.NewDomain(t)
	l := &lab{TB: t, user: domain.Node("user"), simulator: domain.Node("crazyflie_server")}
	l.executor = domain.Node("pcdbcbs_executor", "-r", "/clock:=/relayed", "-p", "use_sim_time:=true", "-p", "recordings:=''", "-p", "max_pose_age:=2")
	l.states = rostest.Listen[msgs.String](t, l.user, "/pcdbcbs/state", ros.QoS{Reliable: true, Latched: true, Depth: 10})
	relayed := rostest.Must(ros.NewPublisher[msgs.Clock](l.user.Node, "/relayed", ros.Reliable))
	relay := rostest.Must(ros.Subscribe(l.user.Node, "/clock", ros.SensorData, func(m *msgs.Clock) { _ = relayed.Publish(m) }))
	if err := errors.Join(simulator.Start(l.simulator.Node), start(l.executor.Node, nil)); err != nil {
		t.Fatal(err)
	}
	l.takeOff()
	if err := relay.Close(); err != nil {
		t.Fatal(err)
	}
	l.await("landing")
	l.await("idle")
	if reply := l.service("takeoff")(); !strings.Contains(reply.Message, "/clock stood still") || l.simulator.Console.Count("collision") > 0 {
		t.Errorf("the simulator tells of a collision, or takeoff replies %+v", reply)
	}
}

func TestOnlyAClockThatThePosesOutrunFallsBehind(t *testing.T) {
	for name, c := range map[string]struct {
		simulated, poses bool
		step             time.Duration // of the clock in a tick
		want             bool
	}{
		"it has stopped":       {true, true, 0, true},
		"it crawls":            {true, true, mission.Tick / 100, true},
		"it is slow":           {true, true, mission.Tick / 10, false},
		"the simulator pauses": {true, false, 0, false},
		"it is the wall's":     {false, true, 0, false},
	} {
		ticks, behind, samples := clock{simulated: c.simulated}, false, 0
		for k := range 3 * stillPatience {
			if c.poses {
				samples++
			}
			behind = behind || ticks.fallsBehind(time.Unix(100, 0).Add(time.Duration(k)*c.step), samples)
		}
		if behind != c.want {
			t.Errorf("%s: %t", name, behind)
		}
	}
}
