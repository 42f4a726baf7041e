package crazyswarm

import (
	"cmp"
	"errors"
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/ros/msgs"
	"pcdbcbs/internal/sim/aerial"
	"pcdbcbs/planner/files"
)

func wantComplaint(t testing.TB, err error, phrase string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), phrase) {
		t.Errorf("got %v, want a complaint with %q", err, phrase)
	}
}

func TestPreflightChecks(t *testing.T) {
	for complaint, c := range map[string]struct {
		firmware string
		setup    func(*setup)
		spoil    func(*lab)
	}{
		"nobody listens":             {spoil: func(l *lab) { l.away = true }},
		"cf1 sends no status":        {spoil: func(l *lab) { l.silent = true }},
		"cf3 sends no status":        {spoil: func(l *lab) { l.Swarm.Unreachable[2] = true }},
		"cf2 has 3.6":                {spoil: func(l *lab) { l.Charge[1] = 0.2 }},
		"cf1 has locked":             {spoil: func(l *lab) { l.Swarm.Crazyflies[0].Emergency() }},
		"payload was never seen":     {spoil: func(l *lab) { l.Swarm.Mocap.Hidden[3] = true }},
		"radio latency of 50ms":      {setup: func(s *setup) { s.robots.Disturbances.RadioDelay = aerial.Range{Min: 0.0495, Max: 0.0495} }},
		"cf1 hears only 50 of":       {setup: func(s *setup) { s.robots.Disturbances.RadioLoss = 0.5 }},
		"would carry 450 packets":    {setup: func(s *setup) { s.settings.packetLimit, s.robots.WholePoses = 400, true }},
		"no parameter ctrlLeeP.mass": {firmware: payloadFirmware, setup: func(s *setup) { s.robots.PayloadFirmware = false }},
		"cf1 faces":                  {firmware: payloadFirmware, setup: func(s *setup) { s.robots.WholePoses = true }, spoil: func(l *lab) { l.face(70) }},
		"cf2 believes itself": {spoil: func(l *lab) {
			l.Wait(time.Second)
			l.Swarm.Mocap.Hidden[1] = true // from the robot; it is put back below
			l.Swarm.Robots[1].Position.X += 0.3
			l.Wait(2 * time.Second)
			l.Swarm.Unreachable[1], l.Swarm.Mocap.Hidden[1] = true, false
		}},
	} {
		t.Run(complaint, func(t *testing.T) {
			l := newLab(t, cmp.Or(c.firmware, stockFirmware), 1, func(s *setup) {
				if c.setup != nil {
					c.setup(s)
				}
			})
			if c.spoil != nil {
				c.spoil(l)
			}
			l.Wait(1200 * time.Millisecond)
			wantComplaint(t, l.Mission.TakeOff(), complaint)
			if l.Wait(time.Second); l.sent+l.broadcasts+len(l.set) != 0 {
				t.Errorf("sent %d setpoints, %d broadcasts and the parameters %v", l.sent, l.broadcasts, l.set)
			}
		})
	}
}

func TestFlyingWithoutLogsIsAChoice(t *testing.T) {
	l := newLab(t, stockFirmware, 1, func(s *setup) { s.settings.requireStatus = false })
	l.silent = true
	l.TakeOff()
}

func TestTuningSurvivesLostParameters(t *testing.T) {
	l := newLab(t, leeFirmware, 1)
	l.driver.fleet.robots[0].tuned["ctrlLee.Kpos_Px"] = true
	l.driver.fleet.robots[0].tuned["ctrlLee.mass"] = true
	tries := map[string]int{}
	l.drop = func(p msgs.Parameter) bool { tries[p.Name]++; return tries[p.Name] != 2 }
	l.TakeOff()
	first, second := l.Parameters(0), l.Parameters(1)
	if first["stabilizer.controller"] != 5 || first["ctrlLee.mass"] != 0.0356 {
		t.Errorf("the controller and its mass are not set: %v", first)
	}
	if first["ctrlLee.Kpos_Px"] == second["ctrlLee.Kpos_Px"] {
		t.Error("the user's gain was replaced, or ours was not set")
	}
}

func TestThePayloadControllerKeepsOnlyTheUsersAttitudeGains(t *testing.T) {
	l := newLab(t, payloadFirmware, 1)
	kept := map[string]bool{"ctrlLeeP.KRx": true, "ctrlLeeP.Komx": true, "ctrlLeeP.Kpos_Dx": false, "ctrlLeeP.Kwx": false, "ctrlLeeP.KqIz": false}
	for name := range kept {
		l.driver.fleet.robots[0].tuned[name] = true
	}
	l.TakeOff()
	for name, want := range kept {
		if _, set := l.set["cf1.params."+name]; set == want {
			t.Errorf("%s was set: %t", name, set)
		}
	}
}

func TestValuesBeyondTheRadioAreNeverSent(t *testing.T) {
	for _, firmware := range []string{stockFirmware, payloadFirmware} {
		for _, value := range []float64{33, -33, math.NaN(), math.Inf(1)} {
			l := newLab(t, firmware, 1)
			l.TakeOff()
			sent, bad := l.sent+l.broadcasts, control.Motion{Position: r3.Vec{Y: value}}
			setpoint := driver.Setpoint{Payload: bad, Robots: []driver.RobotSetpoint{{}, {}, {Motion: bad}}, Carrying: true}
			l.driver.nextSend = 0
			if l.driver.Send(setpoint); l.sent+l.broadcasts != sent {
				t.Errorf("%s: %v was sent", firmware, value)
			}
			l.Step()
			if cause := l.Mission.Report().Cause; !errors.Is(cause, mission.ErrDriver) {
				t.Errorf("%s: the cause after %v is %v", firmware, value, cause)
			}
		}
	}
}

func TestSetpointsKeepTheirRate(t *testing.T) {
	for _, rate := range []float64{20, 30, 50, 100} {
		l := newLab(t, stockFirmware, 1, func(s *setup) { s.settings.rate = rate })
		l.TakeOff()
		l.sent = 0
		if l.Wait(2 * time.Second); math.Abs(float64(l.sent)/3/2-rate) > 1 {
			t.Errorf("%d setpoints for three robots in 2 s at %v Hz", l.sent, rate)
		}
	}
}

func TestCrazyfliesFile(t *testing.T) {
	shipped := string(must(os.ReadFile("../../../config/crazyflies.yaml")))
	parse := func(old, changed string) (fleet, error) {
		if !strings.Contains(shipped, old) {
			t.Fatalf("the file has no %q", old)
		}
		return parseFleet([]byte(strings.ReplaceAll(shipped, old, changed)), window())
	}
	for old, changed := range map[string]string{
		"enabled: true": "enabled: Yes", "\n": "\r\n", "# Crazyswarm2's": "\ufeff#", "fileversion: 3": "", "E7E7E7E701": "e7e7e7e701?safelink=0",
	} {
		f, err := parse(old, changed)
		if err != nil || f.unfitForPayload != nil || f.robots[2].id != 3 || !f.robots[0].tuned["locSrv.extPosStdDev"] {
			t.Errorf("with %q: %+v, %v", changed, f, err)
		}
	}
	for complaint, edit := range map[string][2]string{
		"cf2 is not among the enabled": {"cf2: {enabled: true", "cf2: {enabled: false"},
		"robots.cf1.uri":               {"radio://0/80/2M/E7E7E7E701", "E7E7E7E701"},
		"not under robot_types":        {"  marked:", "  other:"},
		"save it as UTF-8":             {"e", "e\x00"},
		"[6:":                          {"cf1: {enabled: true", "cf1: {enabled: [yes]"},
	} {
		_, err := parse(edit[0], edit[1])
		wantComplaint(t, err, complaint)
	}

	payload := defaults
	payload.firmware = payloadFirmware
	for complaint, f := range map[string]fleet{
		"id: 255":                  must(parse("id: 255", "id: 9")),
		"another address for cf2":  must(parse("E7E7E7E702", "E7E7E7E700")),
		"radio:// address for cf1": must(parse("radio://0/80/2M/E7E7E7E701", "udp://127.0.0.1:19850")),
		"takes any other body":     must(parse("  # This entry", "  box: {enabled: true, type: load, id: 9}\n  #")),
		"crazyswarm.crazyflies ":   must(loadFleet("", window())),
	} {
		_, err := newDriver(window(), f, payload)
		wantComplaint(t, err, complaint)
	}
	four := must(files.LoadScene("window_4robots", ""))
	_, err := newDriver(four, must(loadFleet("", four)), payload)
	wantComplaint(t, err, "at most 3 robots")
}
