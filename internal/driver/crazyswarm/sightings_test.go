package crazyswarm

import (
	"errors"
	"fmt"
	"math"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/sim/aerial"
	"pcdbcbs/internal/sim/simtest"
)

// lyingFaults are those of a tracker that goes on sending, with the silences to compare them to.
// A robot is tracked by a single marker unless it is rigid.
var lyingFaults = map[string]func(l *lab, x float64){
	"payload zeroed": func(l *lab, x float64) { l.spoil(x, l.Faults().Zeroed, 3) },
	"payload frozen": func(l *lab, x float64) { l.spoil(x, l.Faults().Frozen, 3) },
	"all frozen":     func(l *lab, x float64) { l.spoil(x, l.Faults().Frozen, 0, 1, 2, 3) },
	"robot frozen":   func(l *lab, x float64) { l.spoil(x, l.Faults().Frozen, l.victim(0)) },
	"robot zeroed":   func(l *lab, x float64) { l.spoil(x, l.Faults().Zeroed, l.victim(0)) },
	"two swapped":    func(l *lab, x float64) { l.spoil(x, l.Faults().Swapped, l.victim(0), l.victim(1)) },
	"two lost":       func(l *lab, x float64) { l.lose(x, l.victim(0), l.victim(1)) },

	"rigid lost":        func(l *lab, x float64) { l.rigid().lose(x, l.victim(0)) },
	"rigid frozen":      func(l *lab, x float64) { l.rigid().spoil(x, l.Faults().Frozen, l.victim(0)) },
	"rigid zeroed":      func(l *lab, x float64) { l.rigid().spoil(x, l.Faults().Zeroed, l.victim(0)) },
	"rigid NaN":         func(l *lab, x float64) { l.rigid().spoil(x, l.Faults().NaN, l.victim(0)) },
	"rigid flipped":     func(l *lab, x float64) { l.rigid().spoil(x, l.Faults().Flipped, l.victim(0)) },
	"rigid two swapped": func(l *lab, x float64) { l.rigid().spoil(x, l.Faults().Swapped, l.victim(0), l.victim(1)) },
	"rigid two lost":    func(l *lab, x float64) { l.rigid().lose(x, l.victim(0), l.victim(1)) },
}

func (l *lab) victim(n int) int { return (int(l.seed) + n) % 3 }

func (l *lab) rigid() *lab {
	l.Swarm.Mocap.SingleMarkers = false
	return l
}

// unscreened has the server read the tracker itself, so that only the driver's shield is left.
func (l *lab) unscreened() *lab {
	l.Swarm.Mocap.Screen = nil
	return l
}

// A screen makes each lie the silence of that body, so the two flights differ in nothing.
func TestAScreenedLieEndsExactlyAsSilenceDoes(t *testing.T) {
	end := func(fault string) (*lab, [2]any) {
		l := newLab(t, stockFirmware, 1, func(s *setup) { s.robots.Disturbances.MocapNoise = 0 }) // none is drawn for a hidden body
		lyingFaults[fault](l, 0.4)
		return l, [2]any{l.Swarm.Robots[1].Position, l.Nearest.Distance}
	}
	_, silent := end("rigid lost")
	for lie, complaint := range map[string]string{"rigid zeroed": "the origin", "rigid frozen": "repeats", "rigid NaN": "not a number", "rigid flipped": "has turned"} {
		l, got := end(lie)
		if wantComplaint(t, l.Mission.Report().Cause, complaint); got != silent || l.set["cf2.params."+positionNoise] == deafNoise {
			t.Errorf("%s ends with %v, and silence with %v", lie, got, silent)
		}
	}
}

// The team hovers, or is past the window. In it, blind robots touch now and then whatever made them so.
func TestUnscreenedLiesEndInALanding(t *testing.T) {
	for name, complaint := range map[string]string{
		"payload zeroed": "is at exactly the origin", "payload frozen": "repeats its pose", "all frozen": "repeats its pose",
		"robot frozen": "repeats its pose", "rigid zeroed": "is at exactly the origin", "rigid NaN": "not a number",
		"rigid flipped": "has turned by", "rigid two swapped": "has jumped by",
	} {
		for seed, x := range []float64{-2, 0.8} {
			t.Run(fmt.Sprint(name, "/", x), func(t *testing.T) {
				l := newLab(t, stockFirmware, uint64(seed))
				lyingFaults[name](l.unscreened(), x)
				wantComplaint(t, l.Mission.Report().Cause, complaint)
			})
		}
	}
}

// Without the screen the robot hears a pose that is far behind. Its filter is then restarted, and still
// about one team in four touches on the way down (docs/safety.md).
func TestAPoseThatFreezesInADropOutIsFarBehind(t *testing.T) {
	freeze := func(l *lab) {
		l.flyUntil(0.4)
		l.Faults().Hidden[0], l.Faults().Frozen[0] = true, true
		l.Wait(100 * time.Millisecond)
		l.Faults().Hidden[0] = false
	}
	for seed := range uint64(5) {
		l := newLab(t, stockFirmware, seed).rigid()
		freeze(l)
		l.wantLanded()
	}
	l := newLab(t, stockFirmware, 1).rigid().unscreened()
	freeze(l)
	delete(l.set, "cf1.params."+restartFilter)
	if l.Wait(50 * time.Millisecond); l.set["cf1.params."+restartFilter] != 1 {
		t.Error("the filter was not restarted")
	}
	l.wantAtRest()
}

func TestThePayloadControllerIsLeftAtTheFirstLie(t *testing.T) {
	for _, body := range []int{0, 3} {
		l := newLab(t, payloadFirmware, 1).rigid().unscreened()
		l.flyUntil(0.8)
		l.Faults().Zeroed[body] = true
		if l.Wait(50 * time.Millisecond); l.driver.handover.byPayload {
			t.Errorf("the robots still steer by body %d", body)
		}
		l.wantLanded()
	}
}

func TestADeafRobotHearsAgainForItsNextFlight(t *testing.T) {
	l := newLab(t, stockFirmware, 1).unscreened()
	tries := 0
	l.drop = func(p msgs.Parameter) bool { // the first attempt to restore its hearing
		if p.Name == "cf1.params."+positionNoise && l.set[p.Name] == deafNoise && p.Value.DoubleValue != deafNoise {
			tries++
			return tries == 1
		}
		return false
	}
	l.TakeOff()
	l.Faults().Frozen[0] = true
	if l.Notice(); l.Parameters(0)[positionNoise] != deafNoise || l.Parameters(1)[positionNoise] == deafNoise {
		t.Error("not just cf1 is deaf")
	}
	l.wantLanded()
	l.Wait(time.Second)
	wantComplaint(t, l.Mission.TakeOff(), "cf1 was last seen")

	l.Faults().Frozen[0] = false
	l.Swarm.Ground(r3.Vec{X: 2}, []r3.Vec{{X: 2, Y: 0.27}, {X: 2.27}, {X: 1.87, Y: -0.24}}) // elsewhere, at once
	l.Wait(3 * time.Second)
	l.TakeOff()
	l.wantNothingHit()
}

// Some trackers fill every drop-out with zeros, or with the last pose.
func TestShortLiesAreFlownThrough(t *testing.T) {
	for seed, length := range []time.Duration{mission.Tick, 5 * mission.Tick, 10 * mission.Tick} {
		for _, kind := range []string{"frozen", "zeroed"} {
			t.Run(fmt.Sprint(kind, "/", length), func(t *testing.T) {
				newLab(t, stockFirmware, uint64(seed)).unscreened().flyThrough(kind, 0.4, length)
			})
		}
	}
}

func (l *lab) flyThrough(kind string, x float64, length time.Duration) {
	fault := map[string][]bool{"hidden": l.Faults().Hidden, "frozen": l.Faults().Frozen, "zeroed": l.Faults().Zeroed}[kind]
	run := l.rigid().flyUntil(x)
	fault[l.victim(0)] = true
	l.Wait(length)
	fault[l.victim(0)] = false
	if l.Until("the run's end", func() bool { return run.Done }); run.Cause != nil {
		l.t.Errorf("cut short: %v", run.Cause)
	}
	l.Mission.Land()
	l.wantLanded()
}

// BenchmarkShortLies has a robot's pose fail for 10 to 100 ms: go test -run - -bench ShortLies -benchtime 100x
func BenchmarkShortLies(b *testing.B) {
	for _, kind := range []string{"hidden", "frozen", "zeroed"} {
		for _, firmware := range firmwares {
			b.Run(kind+"/"+firmware, func(b *testing.B) {
				var all tally
				for seed := uint64(0); b.Loop(); seed++ {
					all.add(b, firmware, seed, func(l *lab) {
						l.unscreened().flyThrough(kind, -0.9+0.018*float64(seed%100), time.Duration(1+seed%10)*mission.Tick)
					})
				}
				all.report(b)
			})
		}
	}
}

func TestASourceThatSendsEachPoseTwiceDoesNotFloodTheRadio(t *testing.T) {
	l := newLab(t, payloadFirmware, 1).unscreened()
	l.TakeOff()
	sent := 0
	l.drop = func(msgs.Parameter) bool { sent++; return false }
	for range 300 {
		l.Faults().Frozen[0] = !l.Faults().Frozen[0]
		l.Step()
	}
	if l.WantCause(nil); sent > 50 || !l.driver.handover.byPayload {
		t.Errorf("%d parameters in 3 s; steering by the payload: %t", sent, l.driver.handover.byPayload)
	}
}

// On the floor a frozen pose looks like any other. A robot that flew by it would climb without end.
func TestALieInTheFirstHopEndsIt(t *testing.T) {
	for complaint, spoil := range map[string]func(*lab){
		"repeats its pose": func(l *lab) {
			l.Faults().Frozen[1] = true
			l.beginTakeOff()
		},
		"is at exactly the origin": func(l *lab) {
			l.beginTakeOff()
			l.Until("the rise", func() bool { return !l.Swarm.Robots[1].Grounded })
			l.Faults().Zeroed[1] = true
		},
	} {
		l := newLab(t, stockFirmware, 1)
		l.AwaitFit()
		spoil(l)
		var highest float64
		l.Until("the end", func() bool {
			highest = max(highest, l.Swarm.Robots[1].Position.Z-*l.scene.Floor)
			return l.Mission.State() == mission.Idle && l.driver.phase == driver.Idle
		})
		if wantComplaint(t, l.Mission.Report().Cause, complaint); highest > 0.2 {
			t.Errorf("cf2 rose by %.2f m", highest)
		}
	}
}

func TestHonestRepeatsOnTheFloorAreNoFault(t *testing.T) {
	for _, firmware := range firmwares {
		l := newLab(t, firmware, 1, func(s *setup) { s.robots.Disturbances = aerial.Disturbances{} })
		l.TakeOff()
		l.Wait(10 * time.Second)
		l.WantCause(nil)
		l.Mission.Land()
		l.wantLanded()
		l.WantCause(mission.ErrRequested)
		l.TakeOff()
	}
}

func TestATrackerThatIsSetUpWronglyNeverArms(t *testing.T) {
	for complaint, spoil := range simtest.Mistakes {
		for direction := range 12 {
			l := newLab(t, stockFirmware, 1, func(s *setup) {
				p := *s.scene.Problem
				p.Start = p.Team.Place(p.Start, r3.Vec{X: -1}, float64(direction)*math.Pi/6)
				s.robots.Problem, s.robots.WholePoses = &p, true
			})
			spoil(l.Faults())
			l.Wait(1200 * time.Millisecond)
			err := l.Mission.TakeOff()
			if wantComplaint(t, err, complaint); !errors.Is(err, mission.ErrUnready) && !errors.Is(err, mission.ErrMocapLost) {
				t.Errorf("the refusal is %v", err)
			}
		}
	}
}
