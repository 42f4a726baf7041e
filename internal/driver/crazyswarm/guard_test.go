package crazyswarm

import (
	"fmt"
	"testing"
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/mission"
)

// silences last from the executor's last setpoint until the guardian acts.
var silences = map[string]time.Duration{"killed": 2 * mission.Tick, "stalled": mission.MaxSilence + 2*mission.Tick}

// die leaves the team to a guardian.
func (l *lab) die(silence time.Duration) {
	heir := must(newDriver(l.scene, l.driver.fleet, l.driver.settings))
	heir.server, heir.waiting, l.driver = l.simulated, true, heir
	sent := l.sent + l.broadcasts
	l.Bequeath(heir, silence, func() {
		if l.sent+l.broadcasts != sent {
			l.t.Fatal("the heir streams before it has inherited")
		}
	})
}

func TestAGuardianLandsTheTeamFromAnywhereOnThePlan(t *testing.T) {
	for name, silence := range silences {
		for _, firmware := range firmwares {
			for seed, x := range []float64{-0.5, 0.1} {
				t.Run(fmt.Sprint(name, "/", firmware, "/", x), func(t *testing.T) {
					l := newLab(t, firmware, uint64(seed))
					l.flyUntil(x)
					l.die(silence)
					l.wantLanded()
					l.WantCause(mission.ErrExecutor)
				})
			}
		}
	}
}

func TestAGuardianLandsTheTeamFromEveryState(t *testing.T) {
	inTheWindow := func(then func(*mission.Mission)) func(*lab) {
		return func(l *lab) {
			l.flyUntil(-0.5)
			then(l.Mission)
			l.Wait(200 * time.Millisecond)
		}
	}
	for name, reach := range map[string]func(*lab){
		"the trial": func(l *lab) {
			l.beginTakeOff()
			l.Until("the rise", func() bool { return !l.Swarm.Robots[0].Grounded })
			l.Wait(time.Second)
		},
		"the climb": func(l *lab) {
			l.beginTakeOff()
			l.Until("the lift", func() bool { return !l.Swarm.Payload.Grounded })
		},
		"a change of controller": func(l *lab) {
			l.beginTakeOff()
			l.Until("the change", func() bool { return l.driver.handover.wanted || l.Mission.State() == mission.Hovering })
		},
		"the hover": func(l *lab) { l.TakeOff() },
		"a stop":    inTheWindow((*mission.Mission).Stop),
		"a landing": inTheWindow((*mission.Mission).Land),
		"the touch-down": func(l *lab) { // robots that hear no more would lock their motors
			l.TakeOff()
			l.Mission.Land()
			l.Await(mission.Idle)
		},
	} {
		for _, firmware := range []string{stockFirmware, payloadFirmware} {
			t.Run(name+"/"+firmware, func(t *testing.T) {
				l := newLab(t, firmware, 1)
				reach(l)
				l.die(silences["killed"])
				l.wantLanded()
				if l.WantCause(mission.ErrExecutor); l.driver.phase != driver.Idle {
					t.Error("the driver is not idle")
				}
			})
		}
	}
}

// A motion that waited for the executor would pull the robots back, which have flown on.
func TestAStallTooShortForTheGuardianIsFlownThrough(t *testing.T) {
	for seed, x := range places {
		l := newLab(t, stockFirmware, uint64(seed))
		run := l.flyUntil(x)
		l.Now += 150 * time.Millisecond
		l.Finish(run)
		l.wantNothingHit()
	}
}

func TestAGuardianLeavesATeamOnTheFloorAlone(t *testing.T) {
	l := newLab(t, stockFirmware, 1)
	l.AwaitFit()
	if l.die(silences["killed"]); !l.driver.waiting {
		t.Error("it has taken over")
	}
}

// BenchmarkGuardian gives its rows in docs/safety.md: go test -run - -bench Guardian -benchtime 200x
func BenchmarkGuardian(b *testing.B) {
	for _, name := range []string{"killed", "stalled", "clock stopped"} {
		for _, firmware := range firmwares {
			b.Run(name+"/"+firmware, func(b *testing.B) {
				var all tally
				for seed := uint64(0); b.Loop(); seed++ {
					all.add(b, firmware, seed, func(l *lab) {
						l.flyUntil(-0.9 + 0.018*float64(seed*37%100))
						if silence, dies := silences[name]; dies {
							l.die(silence)
						} else { // the executor goes on by wall time after as long
							l.Now += mission.MaxSilence
							l.Step()
							l.Mission.Abort(mission.ErrExecutor)
						}
						l.wantLanded()
					})
				}
				all.report(b)
			})
		}
	}
}
