package crazyswarm

import (
	"testing"
	"time"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/mission"
	"pcdbcbs/internal/sim/crazyserver"
)

func TestTheBudgetIsWhatTheServerSends(t *testing.T) {
	for _, c := range []struct {
		backend  crazyserver.Backend
		firmware string
	}{{crazyserver.CPP, stockFirmware}, {crazyserver.CPP, payloadFirmware}, {crazyserver.CFLib, stockFirmware}} {
		l := newLab(t, c.firmware, 1, behind(c.backend))
		l.TakeOff()
		before := l.Packets()
		l.Wait(4 * time.Second)
		// Motion capture drops out now and then, so a little less is sent.
		if sent, budget := float64(l.Packets()-before)/4, l.driver.load("radio 0").total(); sent > budget+1 || sent < 0.95*budget {
			t.Errorf("%+v: %.0f packets a second were sent, and %.0f reckoned", c, sent, budget)
		}
	}
}

func TestARadioThatSuitsOneBackEndOnly(t *testing.T) {
	slow := func(b crazyserver.Backend, believed float64) *lab {
		return newLab(t, stockFirmware, 1, func(s *setup) { s.robots.Backend, s.robots.PacketLimit, s.settings.packetLimit = b, 500, believed })
	}
	l := slow(crazyserver.CPP, 500)
	l.TakeOff()
	l.Finish(l.Follow(l.plan()))

	l = slow(crazyserver.CFLib, 500)
	l.Wait(3 * time.Second)
	wantComplaint(t, l.Mission.TakeOff(), "radio 0 would carry 1080 packets")

	// The refusal is needed.
	l = slow(crazyserver.CFLib, 2000)
	l.driver.maxLatency = time.Second
	l.TakeOff()
	run := l.Follow(l.plan())
	l.Until("the flight's end", func() bool { return l.Mission.State() != mission.Following })
	if run.Cause == nil {
		t.Errorf("a full radio did no harm: %+v", run)
	}
}

func TestLoadOfEachLink(t *testing.T) {
	const bystander = "  cf9: {enabled: true, type: marked, uri: 'radio://0/80/2M/E7E7E7E709'}\n  # This entry"
	for _, c := range []struct {
		old, changed, link string
		cpp, cflib         float64
	}{
		{"cf1", "cf1", "radio 0", 250, 1080},
		{"0/80/2M/E7E7E7E703", "1/90/2M/E7E7E7E703", "radio 0", 200, 720},
		{"0/80/2M/E7E7E7E703", "0/90/2M/E7E7E7E703", "radio 0", 350, 1080},
		{"radio://0/80/2M/E7E7E7E701", "udp://127.0.0.1:19850", "udp://127.0.0.1:19850", 150, 360},
		{"  # This entry", bystander, "radio 0", 350, 1790},
	} {
		d := must(newDriver(window(), edited(t, c.old, c.changed), defaults))
		d.bodies = make([]driver.Body, 4) // single markers
		for b, want := range map[backend]float64{cppBackend: c.cpp, cflibBackend: c.cflib} {
			if d.known.backend = b; d.load(c.link).total() != want {
				t.Errorf("with %q behind %s: %+v, want %v in all", c.changed, b, d.load(c.link), want)
			}
		}
	}
}
