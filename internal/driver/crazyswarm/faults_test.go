package crazyswarm

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/mission/missiontest"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/sim/aerial"
	"pcdbcbs/planner/files"
)

var firmwares = []string{stockFirmware, leeFirmware, payloadFirmware}

// places are where faults strike, by the payload's x. The window is at 0, between -0.15 and 0.15.
var places = []float64{-0.8, -0.4, 0, 0.4}

// faults is the table of docs/safety.md. Each strikes at x, and checks the response to its end.
var faults = map[string]func(l *lab, x float64){
	"payload lost": func(l *lab, x float64) { l.lose(x, 3) },
	"stop": func(l *lab, x float64) {
		run := l.flyUntil(x)
		l.Mission.Stop()
		l.Wait(10 * time.Second)
		if l.Mission.State() != mission.Hovering || !errors.Is(run.Cause, mission.ErrRequested) || l.speed() > 0.15 {
			l.t.Errorf("%s at %.2f m/s after %v", l.Mission.State(), l.speed(), run.Cause)
		}
		l.Mission.Land()
		l.wantLanded()
	},
	"land": func(l *lab, x float64) {
		l.flyUntil(x)
		l.Mission.Land()
		asked := l.Now
		if l.Until("the motors to stop", func() bool { return l.driver.phase == driver.Idle }); l.Now-asked > 9*time.Second {
			l.t.Errorf("the landing took %v, and launch kills after 10 s", l.Now-asked)
		}
		l.wantLanded()
	},
	"low battery": func(l *lab, x float64) {
		l.flyUntil(x)
		l.Charge[1] = 0.1
		l.wantLanded()
		l.WantCause(mission.ErrLowBattery)
	},
	"growing error": func(l *lab, x float64) { // one robot loses a twentieth of its thrust each second, until the team lands
		l.flyUntil(x)
		for l.Mission.State() != mission.Landing {
			for motor := range l.Swarm.Robots[0].Strength {
				l.Swarm.Robots[0].Strength[motor] -= 0.0005
			}
			l.Step()
		}
		l.wantLanded()
		l.WantCause(mission.ErrTracking)
	},
	"no rise": func(l *lab, _ float64) {
		l.Swarm.Robots[l.seed%3].Strength = [4]float64{0.3, 0.3, 0.3, 0.3}
		l.beginTakeOff()
		l.Until("the landing", func() bool {
			if !l.Swarm.Payload.Grounded || slices.ContainsFunc(l.Swarm.Robots, func(r aerial.Robot) bool { return r.Tension > 0 }) {
				l.t.Fatal("a cable is taut")
			}
			return l.Mission.State() == mission.Idle
		})
		l.wantLanded()
		l.WantCause(mission.ErrNoRise)
	},
}

// blindFaults leave robots to drift, so that no response can be sure to keep them apart.
var blindFaults = map[string]func(l *lab, x float64){
	"robot lost": func(l *lab, x float64) { l.lose(x, int(l.seed%3)) },
	"all lost":   func(l *lab, x float64) { l.lose(x, 0, 1, 2, 3) },
}

func (l *lab) lose(x float64, bodies ...int) { l.spoil(x, l.Faults().Hidden, bodies...) }

// spoil switches one of the tracker's faults on for some bodies, which must lead to a landing.
func (l *lab) spoil(x float64, fault []bool, bodies ...int) {
	l.flyUntil(x)
	for _, body := range bodies {
		fault[body] = true
	}
	l.Notice()
	l.wantLanded()
	l.WantCause(mission.ErrMocapLost)
}

func (l *lab) beginTakeOff() {
	l.AwaitFit()
	if err := l.Mission.TakeOff(); err != nil {
		l.t.Fatal(err)
	}
}

func TestFaults(t *testing.T) {
	for name, strike := range faults {
		for _, firmware := range firmwares {
			for seed, x := range places {
				t.Run(fmt.Sprint(name, "/", firmware, "/", x), func(t *testing.T) { strike(newLab(t, firmware, uint64(seed)), x) })
			}
		}
	}
}

// They are lost in the hover, all along the way into the window, where the formation is at its tightest, and past it.
// A blind robot drifts with every gust, so a few in 30 touch, most of all after a change of controller.
func TestBlindRobotsLandAndSeldomTouch(t *testing.T) {
	const rounds = 3 // of 30 runs; in one alone, luck decides
	spots := []float64{-2, 0, 0.4}
	for k := range 12 {
		spots = append(spots, -0.9+0.06*float64(k))
	}
	for firmware, most := range map[string]int{stockFirmware: 1, leeFirmware: 2, payloadFirmware: 4} {
		var all tally
		for _, strike := range blindFaults {
			for seed, x := range slices.Repeat(spots, rounds) {
				all.add(t, firmware, uint64(seed), func(l *lab) { strike(l, x) })
			}
		}
		if t.Logf("%s: %d of %d", firmware, all.failures, all.runs); all.failures > rounds*most {
			t.Errorf("%s: %+v", firmware, all)
		}
	}
}

// BenchmarkFaults gives the table in docs/safety.md: go test -run - -bench Faults -benchtime 100x
func BenchmarkFaults(b *testing.B) {
	every := maps.Clone(faults)
	maps.Copy(every, blindFaults)
	for name, strike := range lyingFaults {
		every[name] = strike
		if !strings.HasSuffix(name, "lost") {
			every["unscreened "+name] = func(l *lab, x float64) { strike(l.unscreened(), x) }
		}
	}
	for _, name := range slices.Sorted(maps.Keys(every)) {
		for _, firmware := range firmwares {
			b.Run(name+"/"+firmware, func(b *testing.B) {
				var all tally
				for seed := uint64(0); b.Loop(); seed++ {
					all.add(b, firmware, seed, func(l *lab) { every[name](l, -0.9+0.018*float64(seed%100)) })
				}
				all.report(b)
			})
		}
	}
}

// tally counts what would fail a test, and keeps the worst figures.
type tally struct {
	runs, failures, collisions int
	clearance, impact          float64
	landing, noticed           time.Duration
}

func (all *tally) report(b *testing.B) {
	b.ReportMetric(float64(all.failures), "failures")
	b.ReportMetric(float64(all.collisions), "collisions")
	b.ReportMetric(all.clearance, "clearance-m")
	b.ReportMetric(all.impact, "touchdown-m/s")
	b.ReportMetric(all.landing.Seconds(), "landing-s")
	if all.noticed > 0 {
		b.ReportMetric(all.noticed.Seconds(), "noticed-s")
	}
}

func (all *tally) add(t testing.TB, firmware string, seed uint64, fly func(*lab), changes ...func(*setup)) {
	run := &missiontest.Lenient{TB: t}
	l := newLab(run, firmware, seed, changes...)
	var began time.Duration
	l.Mission.OnChange = func(state mission.State, _ error) {
		if state == mission.Idle {
			all.landing = max(all.landing, l.Now-began)
		}
		began = l.Now
	}
	fly(l)
	all.noticed = max(all.noticed, l.Noticed)
	if all.runs++; all.runs == 1 || l.Nearest.Distance < all.clearance {
		all.clearance = l.Nearest.Distance
	}
	if run.Erred {
		all.failures++
	}
	if l.Nearest.Distance < 0 {
		all.collisions++
	}
	for _, robot := range l.Swarm.Robots {
		all.impact = max(all.impact, robot.Impact)
	}
}

var flownScenes = []string{"window_2robots_exp", "window_3robots_exp", "forest_2robots_exp", "forest_3robots_exp"}

func in(scene string) func(*setup) {
	return func(s *setup) { s.scene = must(files.LoadScene(scene, "")) }
}

func TestFlightsFromFloorToFloor(t *testing.T) {
	for seed, scene := range flownScenes {
		for _, firmware := range firmwares {
			t.Run(scene+"/"+firmware, func(t *testing.T) {
				l := newLab(t, firmware, uint64(seed), in(scene))
				l.TakeOff()
				l.sent, l.broadcasts = 0, 0
				run := l.Follow(l.plan())
				l.Finish(run)
				if miss := r3.Norm(r3.Sub(l.Swarm.Payload.Position, l.driver.team.Anchor(l.scene.Problem.Goal))); miss > 0.12 || run.MeanError > 0.07 {
					t.Errorf("ended %.3f m from the goal, with a mean error of %.3f m", miss, run.MeanError)
				}
				if byPayload := firmware == payloadFirmware; (l.broadcasts > 0) != byPayload || (l.sent > 0) == byPayload {
					t.Errorf("%d broadcasts, and %d setpoints for single robots", l.broadcasts, l.sent)
				}
				l.Mission.Land()
				l.wantLanded()
				l.TakeOff()
				l.wantNothingHit()
			})
		}
	}
}

// BenchmarkFlights gives the stand-in's figures in docs/simulator.md: go test -run - -bench Flights -benchtime 50x
func BenchmarkFlights(b *testing.B) {
	for _, scene := range flownScenes {
		for _, firmware := range firmwares {
			b.Run(scene+"/"+firmware, func(b *testing.B) {
				var all tally
				var errorSum, doubts float64
				for seed := uint64(0); b.Loop(); seed++ {
					all.add(b, firmware, seed, func(l *lab) {
						l.TakeOff()
						l.Wait(3 * time.Second)
						run := l.Follow(l.plan())
						if l.Until("the run's end", func() bool { return run.Done }); run.Cause != nil {
							l.t.Errorf("cut short: %v", run.Cause)
						}
						errorSum += run.MeanError
						l.Wait(time.Second)
						l.Mission.Land()
						l.wantLanded()
						doubts += float64(l.Doubted)
					}, in(scene))
				}
				all.report(b)
				b.ReportMetric(errorSum/float64(all.runs), "error-m")
				b.ReportMetric(doubts, "doubted-samples")
			})
		}
	}
}

// On the stock controller, the payload's setpoint sends a robot to the payload.
func TestAMissedChangeOfControllerIsCaught(t *testing.T) {
	for seed, deaf := range []string{"cf1", "cf2", "cf3", "cf"} {
		l := newLab(t, payloadFirmware, uint64(seed))
		l.drop = func(p msgs.Parameter) bool {
			return p.Value.IntegerValue == int64(firmware.Payload) && strings.HasPrefix(p.Name, deaf)
		}
		l.beginTakeOff()
		l.wantLanded()
		wantComplaint(t, l.Mission.Report().Cause, "did not change to the payload controller")
	}
}

// The server replies to a parameter before it sends it, so the stream changes its meaning early.
// A long lag looks like a missed change, and ends in a landing.
func TestALateChangeOfControllerIsSurvived(t *testing.T) {
	for seed, lag := range []int{10, 20, 50, 120} {
		t.Run(fmt.Sprint(lag, "ms"), func(t *testing.T) {
			l := newLab(t, payloadFirmware, uint64(seed))
			l.lag = time.Duration(lag) * time.Millisecond
			l.beginTakeOff()
			l.Until("the take-off's end", func() bool { return l.Mission.State() == mission.Hovering || l.Mission.State() == mission.Landing })
			if lag <= 20 {
				l.WantCause(nil)
			}
			l.Mission.Land()
			l.wantLanded()
		})
	}
}

func TestAShortLossOfThePayloadLeavesTheRobotsToSteerThemselves(t *testing.T) {
	l := newLab(t, payloadFirmware, 1)
	run := l.flyUntil(0.3)
	l.Swarm.Mocap.Hidden[3] = true
	l.Wait(170 * time.Millisecond)
	l.Swarm.Mocap.Hidden[3], l.broadcasts = false, 0
	if l.Wait(300 * time.Millisecond); l.broadcasts > 0 {
		t.Error("it steers by the payload again before the team has rested")
	}
	l.Finish(run)
	if l.Wait(2 * time.Second); l.broadcasts == 0 || l.Mission.Report().Unfit != nil || l.Mission.State() != mission.Hovering {
		t.Errorf("after %d broadcasts: %+v", l.broadcasts, l.Mission.Report())
	}
	l.wantNothingHit()
}

func TestALostLinkBringsTheOthersDown(t *testing.T) {
	l := newLab(t, stockFirmware, 1)
	l.TakeOff()
	l.Swarm.Unreachable[0] = true
	l.Await(mission.Idle)
	l.Wait(3 * time.Second)
	for i, robot := range l.Swarm.Robots {
		if !robot.Grounded || robot.Command != [4]float64{} {
			t.Errorf("robot %d is at %.2f with the motors at %.2f", i+1, robot.Position, robot.Command)
		}
	}
	// The falling robot has jerked the payload out of the tracker's sight and beyond its reach.
	wantComplaint(t, l.Mission.TakeOff(), "cover it for a second")
	for _, covered := range []bool{true, false} {
		l.Faults().Hidden[3] = covered
		l.Wait(2 * time.Second)
	}
	wantComplaint(t, l.Mission.TakeOff(), "cf1 has sent no status")
}

func TestEmergencyCutsTheMotors(t *testing.T) {
	l := newLab(t, stockFirmware, 1)
	l.TakeOff()
	l.Mission.Emergency()
	l.Wait(50 * time.Millisecond)
	for i, robot := range l.Swarm.Robots {
		if robot.Command != [4]float64{} {
			t.Errorf("robot %d's motors are at %.2f", i+1, robot.Command)
		}
	}
}

// This is what docs/safety.md says of a power cut.
func TestWithoutAnyStreamTheTeamFalls(t *testing.T) {
	l := newLab(t, stockFirmware, 1)
	l.TakeOff()
	if l.Advance(l.Now + 1900*time.Millisecond); l.Swarm.Robots[0].Grounded {
		t.Error("it fell before 2 s")
	}
	l.Advance(l.Now + 3*time.Second)
	if robot := l.Swarm.Robots[0]; robot.Impact < 3 || l.Swarm.Crazyflies[0].SupervisorInfo()&firmware.Locked == 0 {
		t.Errorf("it met the floor at %.1f m/s, and is not locked", robot.Impact)
	}
}
