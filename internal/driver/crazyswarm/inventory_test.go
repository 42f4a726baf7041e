package crazyswarm

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/sim/crazyserver"
)

var backends = map[crazyserver.Backend]backend{
	crazyserver.CPP: cppBackend, crazyserver.CFLib: cflibBackend, crazyserver.QueryingCFLib: cflibBackend,
}

// behind chooses the back end, with a radio that suffices for any.
func behind(b crazyserver.Backend) func(*setup) {
	return func(s *setup) { s.robots.Backend, s.robots.PacketLimit, s.settings.packetLimit = b, 1300, 1300 }
}

func TestEveryBackEndFlies(t *testing.T) {
	for b, want := range backends {
		for _, firmware := range []string{stockFirmware, leeFirmware} {
			t.Run(fmt.Sprint(b, firmware), func(t *testing.T) {
				l := newLab(t, firmware, 1, behind(b))
				l.AwaitFit()
				if _, early := l.set["cf1.params."+controllerParameter]; early || l.driver.known.backend != want {
					t.Errorf("took the back end for %s, and set %v before the take-off", l.driver.known.backend, l.set)
				}
				if b != crazyserver.CFLib && len(l.set) > 0 {
					t.Errorf("tried %v, which were listed", l.set)
				}
				l.TakeOff()
				for _, p := range l.driver.tuning() {
					if _, set := l.set[p.Name]; !set {
						t.Errorf("%s was not set", p.Name)
					}
				}
				l.Finish(l.Follow(l.plan()))
				l.Mission.Land()
				l.wantLanded()
			})
		}
	}
}

func TestAMissingParameterIsNamed(t *testing.T) {
	for b := range backends {
		for lacking, complaint := range map[string]string{
			"cf2.params.ctrlLee.mass":    "cf2 has no parameter ctrlLee.mass, so it lacks the controller",
			"cf3.params.ctrlLee.Kpos_Iz": "cf3 has no parameter ctrlLee.Kpos_Iz",
		} {
			l := newLab(t, leeFirmware, 1, behind(b))
			l.lacking = lacking
			l.Wait(3 * time.Second)
			wantComplaint(t, l.Mission.TakeOff(), complaint)
		}
	}
}

func TestAServerThatDropsParametersIsAwaited(t *testing.T) {
	l := newLab(t, stockFirmware, 1, behind(crazyserver.QueryingCFLib))
	l.connecting = true
	l.Wait(3 * time.Second)
	if err := l.Mission.TakeOff(); !errors.Is(err, errNotForwarding) || !slices.Equal(slices.Compact(l.swallowed), []string{decoy}) {
		t.Errorf("got %v, after setting %v", err, l.swallowed)
	}
	l.connecting = false
	l.TakeOff()
}

func TestAServerThatStillReadsParametersIsAwaited(t *testing.T) {
	l := newLab(t, stockFirmware, 1, behind(crazyserver.CFLib))
	l.reading = true
	l.Wait(time.Second)
	wantComplaint(t, l.Mission.TakeOff(), errStillReading.Error())
	l.reading = false
	l.TakeOff()
}

// A server's first status comes a second after it has connected.
func TestAComplaintEndsWithItsCause(t *testing.T) {
	l := newLab(t, stockFirmware, 1, behind(crazyserver.CFLib))
	l.silent = true
	l.Wait(500 * time.Millisecond)
	wantComplaint(t, l.Mission.TakeOff(), "cf1 sends no status")
	l.silent = false
	l.Wait(100 * time.Millisecond)
	if err := l.driver.unready(); err != nil {
		t.Error(err)
	}
}

func TestOnlyCFLibsLatencyIsWorthWaitingFor(t *testing.T) {
	for b, kind := range backends {
		l := newLab(t, stockFirmware, 1, behind(b), delayedBy(0.05))
		l.Wait(1200 * time.Millisecond)
		err := l.Mission.TakeOff()
		if wantComplaint(t, err, "radio latency"); strings.Contains(fmt.Sprint(err), "wait") != (kind == cflibBackend) {
			t.Errorf("behind %s: %v", kind, err)
		}
	}
}

func TestCrazyswarmsSimulatorIsNamed(t *testing.T) {
	l := newLab(t, stockFirmware, 1, behind(crazyserver.CFLib))
	l.pretends, l.silent = true, true
	l.Wait(time.Second)
	if err := l.Mission.TakeOff(); !errors.Is(err, errSimulator) || !errors.Is(l.warned, errSimulator) {
		t.Errorf("the refusal is %v, and the warning %v", err, l.warned)
	}
}

func TestWhatABackEndCannotFly(t *testing.T) {
	l := newLab(t, payloadFirmware, 1, behind(crazyserver.CFLib))
	l.Wait(time.Second)
	wantComplaint(t, l.Mission.TakeOff(), "with backend:=cpp")

	for complaint, c := range map[string]struct {
		old, changed string
		refuser      backend
	}{
		"cf1 and cf3 end in the same byte":     {"E7E7E7E703", "E7E7E7E801", cppBackend},
		"cf2 and payload end in the same byte": {"id: 255", "id: 2", cppBackend},
		"move ctrlLee.Kpos_Px under all":       {"  marked:\n", "  marked:\n    firmware_params: {ctrlLee: {Kpos_Px: 8.0}}\n", cflibBackend},
	} {
		for b, kind := range backends {
			l := newLab(t, stockFirmware, 1, behind(b))
			l.driver.fleet = edited(t, c.old, c.changed)
			if kind != c.refuser {
				l.AwaitFit()
				continue
			}
			l.Wait(time.Second)
			wantComplaint(t, l.Mission.TakeOff(), complaint)
		}
	}
}

func TestRobotsThatFlyAlreadyAreNotTuned(t *testing.T) {
	l := newLab(t, stockFirmware, 1, behind(crazyserver.CFLib))
	l.TakeOff()
	if l.Wait(2 * time.Second); l.Mission.State() != mission.Hovering {
		t.Fatal(l.Mission.Report())
	}
	settings := defaults
	settings.firmware = leeFirmware
	second := must(newDriver(window(), l.driver.fleet, settings))
	second.server = l.simulated
	clear(l.set)
	var unready error
	for range 10 {
		l.Step()
		unready = second.Poll(l.Now, l.driver.bodies).Unready
	}
	if wantComplaint(t, unready, "cf1 is flying already"); len(l.set) > 0 {
		t.Errorf("set %v", l.set)
	}
}
