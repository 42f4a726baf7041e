package crazyswarm

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/sim/aerial"
	"pcdbcbs/planner/problem"
)

func (l *lab) face(degrees float64) {
	for i := range l.Swarm.Robots {
		l.Swarm.Robots[i].Attitude = control.Attitude(r3.Vec{Z: 1}, degrees*math.Pi/180)
	}
}

func (l *lab) flyThroughTheWindow() {
	l.t.Helper()
	run := l.flyUntil(0)
	if l.Finish(run); run.MeanError > 0.05 {
		l.t.Errorf("the mean error is %.3f m", run.MeanError)
	}
	l.wantNothingHit()
}

// wantDropped waits for a take-off that ends in its trial, before any cable is taut.
func (l *lab) wantDropped(complaint string) {
	l.t.Helper()
	l.beginTakeOff()
	l.Until("the trial's end", func() bool {
		if slices.ContainsFunc(l.Swarm.Robots, func(r aerial.Robot) bool { return r.Tension > 0 }) {
			l.t.Fatal("a cable is taut")
		}
		return l.Mission.State() == mission.Idle
	})
	l.wantLanded()
	wantComplaint(l.t, l.Mission.Report().Cause, complaint)
}

func TestAWrongHeadingIsLearntOrNamed(t *testing.T) {
	for _, firmware := range firmwares {
		for seed, degrees := range []float64{20, -25, 90, -135, 180} {
			t.Run(fmt.Sprint(firmware, "/", degrees), func(t *testing.T) {
				l := newLab(t, firmware, uint64(seed))
				if l.face(degrees); math.Abs(degrees) < 30 {
					l.flyThroughTheWindow()
				} else {
					l.wantDropped("stand it facing along x")
				}
			})
		}
	}
}

func TestARobotWithAnOrientationMayFaceAnyWay(t *testing.T) {
	for seed, degrees := range []float64{60, -170} {
		l := newLab(t, stockFirmware, uint64(seed), func(s *setup) { s.robots.WholePoses = true })
		l.face(degrees)
		l.flyThroughTheWindow()
	}
}

// Mellinger's controller commands motors and not forces, so it alone depends on the platform.
func TestEveryPlatformFlies(t *testing.T) {
	for _, test := range []struct{ built, described firmware.Platform }{
		{firmware.Upgraded, firmware.Upgraded}, {firmware.Brushless, firmware.Brushless},
		{firmware.Upgraded, firmware.Brushed}, {firmware.Brushless, firmware.Brushed},
	} {
		t.Run(test.built.Name+" as "+test.described.Name, func(t *testing.T) {
			fitted := func(p firmware.Platform) *problem.Problem {
				fitted := window().Problem
				team := fitted.Team.(*problem.Multirotors)
				team.MaxMotor = max(team.MaxMotor, 4*p.FullScale/(team.Robots[0].Mass*problem.Gravity))
				return fitted
			}
			l := newLab(t, stockFirmware, 1, func(s *setup) { s.scene.Problem, s.robots.Problem = fitted(test.described), fitted(test.built) })
			l.flyThroughTheWindow()
		})
	}
}

func TestAThrustFarFromThePlatformsIsNamed(t *testing.T) {
	l := newLab(t, stockFirmware, 1)
	l.Swarm.Robots[1].Strength = [4]float64{2, 2, 2, 2}
	l.wantDropped("cf2 hovers on")
}

func TestAStallInTheTrialIsNotTakenForAWrongHeading(t *testing.T) {
	for _, stall := range []time.Duration{100 * time.Millisecond, mission.MaxSilence} {
		for seed := range uint64(12) {
			l := newLab(t, stockFirmware, seed)
			l.beginTakeOff()
			l.Until("the rise", func() bool { return !l.Swarm.Robots[0].Grounded })
			l.Wait(time.Duration(seed) * 160 * time.Millisecond)
			l.Now += stall
			l.Until("the trial's end", func() bool { return l.Mission.State() != mission.Arming })
			if cause := l.Mission.Report().Cause; cause != nil {
				t.Errorf("seed %d, after %v: %v", seed, stall, cause)
			}
		}
	}
}

// The authors' firmware cannot be armed for a while after a flight, though it says that it can fly.
func TestASecondTakeOffMayBeAskedAtAnyMoment(t *testing.T) {
	for _, pause := range []time.Duration{0, 3 * time.Second, 4 * time.Second, 5 * time.Second} {
		l := newLab(t, payloadFirmware, 1)
		l.TakeOff()
		l.Mission.Land()
		l.Await(mission.Idle)
		l.Wait(pause)
		l.TakeOff()
	}
}
