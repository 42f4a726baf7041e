package mavlink

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/mission/missiontest"
	"pcdbcbs/internal/sim/autopilot"
)

// fault strikes one vehicle in flight, and must end with the whole team on the floor.
type fault struct {
	strike func(l *lab, vehicle int)
	cause  error
	notice time.Duration // by when the team must have given up its plan
	only   string        // the kind of autopilot, if it is not for both
}

const told, timedOut = 300 * time.Millisecond, 600 * time.Millisecond

var faults = map[string]fault{
	"link cut": {cause: mission.ErrDriver, notice: timedOut, strike: func(l *lab, i int) { l.fleet.Unreachable[i] = true }},
	"unheard":  {cause: mission.ErrDriver, notice: timedOut, strike: func(l *lab, i int) { l.fleet.Unheard[i] = true }},
	"link back": {cause: mission.ErrDriver, notice: timedOut, strike: func(l *lab, i int) {
		back := l.Now + time.Duration(700+900*i)*time.Millisecond // before its failsafe, or during it
		l.see = func([]driver.Body) { l.fleet.Unreachable[i] = l.Now < back }
	}},
	"failsafe": {cause: mission.ErrTakenOver, notice: told, strike: func(l *lab, i int) { l.fleet.Autopilots[i].Failsafe("Radio") }},
	"held failsafe": {cause: mission.ErrTakenOver, notice: told, only: autopilot.PX4, strike: func(l *lab, i int) {
		l.fleet.Autopilots[i].Parameters["COM_FAIL_ACT_T"] = 5 // as PX4 ships
		l.fleet.Autopilots[i].Failsafe("Radio")
	}},
	"pilot": {cause: mission.ErrTakenOver, notice: told, strike: func(l *lab, i int) {
		l.fleet.Autopilots[i].TakeOver(r3.Vec{})
		l.see = func([]driver.Body) { // they hover until max_hover has the others under way
			if l.Mission.State() == mission.Landing && l.fleet.Robots[(i+1)%3].Velocity.Z < -0.3 {
				l.fleet.Autopilots[i].TakeOver(r3.Vec{Z: -0.5})
			}
		}
	}},
	// ArduPilot reports 58 %, so its voltage must tell.
	"drained":    {cause: mission.ErrLowBattery, notice: sagPatience + told, strike: func(l *lab, i int) { l.fleet.Autopilots[i].Charge = 8 }},
	"killed":     {cause: mission.ErrExecutor, notice: told, strike: func(l *lab, _ int) { l.die(2 * mission.Tick) }},
	"stalled":    {cause: mission.ErrExecutor, notice: told, strike: func(l *lab, _ int) { l.die(mission.MaxSilence + 2*mission.Tick) }},
	"robot lost": {cause: mission.ErrMocapLost, notice: told, strike: func(l *lab, i int) { l.fleet.Mocap.Hidden[i] = true }},
}

// blackout leaves every vehicle to drift, as when the computer loses power, so nothing keeps them apart.
var blackout = fault{cause: mission.ErrDriver, notice: timedOut, strike: func(l *lab, _ int) {
	l.fleet.Unreachable = []bool{true, true, true}
}}

func (f fault) kinds() []string {
	if f.only != "" {
		return []string{f.only}
	}
	return []string{autopilot.PX4, autopilot.ArduPilot}
}

// troubledLab has half-empty batteries, and a short max_hover.
func troubledLab(t testing.TB, kind string, seed uint64) *lab {
	l := newLab(t, kind, func(s *setup) { s.seed, s.maxHover = seed, 8*time.Second })
	for _, a := range l.fleet.Autopilots {
		a.Charge = 50
	}
	return l
}

// suffer returns the time until the fault was noticed, and until all motors had stopped.
func (l *lab) suffer(f fault, vehicle int, x float64) (noticed, down time.Duration) {
	l.t.Helper()
	l.flyUntil(x)
	struck := l.Now
	f.strike(l, vehicle)
	l.Until("the fault to be noticed", func() bool { return l.Mission.Report().Cause != nil })
	if noticed = l.Now - struck; noticed > f.notice {
		l.t.Errorf("noticed after %v", noticed)
	}
	l.WantCause(f.cause)
	l.wantDown()
	return noticed, l.Now - struck
}

func TestFaults(t *testing.T) {
	for name, f := range faults {
		for _, kind := range f.kinds() {
			for vehicle := range 3 {
				t.Run(fmt.Sprint(name, "/", kind, "/", vehicle), func(t *testing.T) {
					l := troubledLab(t, kind, *seed)
					l.suffer(f, vehicle, pastTheGap)
					if name != "pilot" {
						l.WantCause(f.cause) // and not that max_hover has run out
					}
				})
			}
		}
	}
}

func TestTheOthersStayLevelWithAVehicleThatLandsAlone(t *testing.T) {
	for name, prelude := range map[string]func(*lab){
		"in a hover": func(*lab) {},
		"on the way down": func(l *lab) {
			l.Mission.Land()
			l.Wait(1500 * time.Millisecond)
		},
	} {
		t.Run(name, func(t *testing.T) {
			forBoth(t, func(t *testing.T, kind string) {
				l := newLab(t, kind)
				l.TakeOff()
				prelude(l)
				l.fleet.Unreachable[0] = true
				var apart float64
				l.see = func([]driver.Body) {
					for _, other := range l.fleet.Robots[1:] {
						apart = max(apart, math.Abs(other.Position.Z-l.fleet.Robots[0].Position.Z))
					}
				}
				if l.wantDown(); apart > 0.5 {
					t.Errorf("their heights differed by %.2f m", apart)
				}
				l.wantUnfit("uav1 sends no heartbeat")
			})
		})
	}
}

// PX4 goes back to Offboard by itself when setpoints return, which the fault "link back" covers.
func TestArduPilotIsLeftToItsFailsafeWhenItsLinkReturns(t *testing.T) {
	l := newLab(t, autopilot.ArduPilot)
	l.TakeOff()
	failing := l.fleet.Autopilots[0]
	l.fleet.Unreachable[0] = true
	l.Until("the failsafe", func() bool { return !failing.Guided() })
	l.fleet.Unreachable[0] = false
	l.see = func([]driver.Body) {
		if failing.Guided() {
			t.Fatal("the vehicle was taken back")
		}
	}
	l.wantDown()
	if !l.Mission.Report().Driver.Robots[0].Released {
		t.Error("the vehicle does not count as released")
	}
}

func TestAPilotWhoCatchesAFailsafeKeepsTheVehicle(t *testing.T) {
	l := newLab(t, autopilot.ArduPilot)
	l.TakeOff()
	caught := l.fleet.Autopilots[0]
	caught.Failsafe("Battery")
	l.Wait(2 * time.Second)
	caught.TakeOver(r3.Vec{})
	l.Wait(5 * time.Second)
	if height := l.fleet.Robots[1].Position.Z; height < l.fleet.Robots[0].Position.Z-0.2 {
		t.Errorf("the others have sunk to %.2f m", height)
	}
	l.Await(mission.Idle) // they do not wait for ever
	l.Until("the others to disarm", func() bool { return l.team.phase == driver.Idle })
	if robot := l.fleet.Robots[0]; robot.Grounded || !caught.Armed() {
		t.Errorf("the pilot's vehicle was landed for them, at %.2f", robot.Position)
	}
}

// BenchmarkFaults gives the table in docs/mavlink.md: go test -run - -bench Faults -benchtime 200x
func BenchmarkFaults(b *testing.B) {
	every := maps.Clone(faults)
	every["blackout"] = blackout
	for _, name := range slices.Sorted(maps.Keys(every)) {
		for _, kind := range every[name].kinds() {
			b.Run(name+"/"+kind, func(b *testing.B) {
				all := tally{clearance: math.Inf(1)}
				for seed := uint64(0); b.Loop(); seed++ {
					all.add(b, kind, seed, every[name])
				}
				all.report(b)
			})
		}
	}
}

// tally counts what would fail a test, and keeps the worst figures.
type tally struct {
	failures, collisions int
	adrift               int // collisions in which the deepest contact is the struck vehicle's with a wall
	clearance, impact    float64
	noticed, down        time.Duration
}

// add spreads the places evenly from start to goal, for any number of seeds.
func (all *tally) add(b *testing.B, kind string, seed uint64, f fault) {
	run, vehicle := &missiontest.Lenient{TB: b}, int(seed%3)
	l := troubledLab(run, kind, seed)
	defer l.close()
	_, share := math.Modf(float64(seed) * math.Phi)
	noticed, down := l.suffer(f, vehicle, -2.5+5*share)

	all.noticed, all.down, all.clearance = max(all.noticed, noticed), max(all.down, down), min(all.clearance, l.nearest.Distance)
	for _, robot := range l.fleet.Robots {
		all.impact = max(all.impact, robot.Impact)
	}
	if run.Erred {
		all.failures++
	}
	if l.nearest.Distance <= 0 {
		all.collisions++
		if strings.HasPrefix(l.nearest.String(), fmt.Sprintf("robot %d and obstacle", vehicle+1)) {
			all.adrift++
		}
	}
}

func (all *tally) report(b *testing.B) {
	b.ReportMetric(float64(all.failures), "failures")
	b.ReportMetric(float64(all.collisions), "collisions")
	b.ReportMetric(float64(all.adrift), "adrift")
	b.ReportMetric(all.clearance, "clearance-m")
	b.ReportMetric(all.impact, "touchdown-m/s")
	b.ReportMetric(all.noticed.Seconds(), "noticed-s")
	b.ReportMetric(all.down.Seconds(), "down-s")
}
