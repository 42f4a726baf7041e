package mavlink

import (
	"testing"
	"time"

	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/sim/autopilot"
)

// die leaves the team to a guardian, after a silence. The table of faults has it strike along the plan.
func (l *lab) die(silence time.Duration) {
	heir := must(newHeir(scene(), l.team.settings, l.team.vehicles[0].log))
	l.Bequeath(heir, silence, func() {
		drain(l.team.links, l.far)
		l.former = l.team.links
		_ = l.team.Close()
		l.team = heir
	})
}

func TestAGuardianLandsTheTeamFromEveryState(t *testing.T) {
	for name, reach := range map[string]func(*lab){
		"arming": func(l *lab) {
			if l.AwaitFit(); l.Mission.TakeOff() == nil {
				l.Until("the rise", func() bool { return !l.fleet.Robots[0].Grounded })
			}
		},
		"the touch-down": func(l *lab) {
			l.TakeOff()
			l.Mission.Land()
			l.Await(mission.Idle)
		},
		"following a failsafe down": func(l *lab) {
			l.TakeOff()
			l.fleet.Autopilots[0].Failsafe("Radio")
			l.Wait(time.Second)
		},
	} {
		t.Run(name, func(t *testing.T) {
			forBoth(t, func(t *testing.T, kind string) {
				l := newLab(t, kind)
				reach(l)
				l.die(2 * mission.Tick)
				l.wantDown()
				l.WantCause(mission.ErrExecutor)
			})
		})
	}
}

// PX4 answers only the first port that has called it.
func TestAGuardianCallsFromTheExecutorsPort(t *testing.T) {
	l := unconnectedLab(t, autopilot.PX4)
	_ = l.team.Close()
	l.far = must(l.fleet.Connect([]string{"udpin://:0", "udpin://:0", "udpin://:0"}))
	if err := l.team.connect([]string{calling(l.far[0]), calling(l.far[1]), calling(l.far[2])}); err != nil {
		t.Fatal(err)
	}
	l.TakeOff()
	l.die(2 * mission.Tick)
	if l.Wait(time.Second); l.Mission.Report().Driver.Fault != nil {
		t.Error(l.Mission.Report().Driver.Fault)
	}
	l.wantDown()
}
