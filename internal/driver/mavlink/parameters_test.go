package mavlink

import (
	"maps"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"pcdbcbs/internal/driver/mavlink/offboard"
	"pcdbcbs/internal/driver/mavlink/wire"
	"pcdbcbs/internal/sim/autopilot"
)

type set = map[string]float64

// wantSaid checks that each of the warnings was given once, and no other.
func (l *lab) wantSaid(warnings ...string) {
	l.t.Helper()
	if len(l.said) != len(warnings) {
		l.t.Errorf("got the warnings %q, want %q", l.said, warnings)
	}
	for _, warning := range warnings {
		if !slices.ContainsFunc(l.said, func(said string) bool { return strings.Contains(said, warning) }) {
			l.t.Errorf("%q is not among %q", warning, l.said)
		}
	}
}

func TestDangerousParametersAreRefusedByNameUntilTheyAreSet(t *testing.T) {
	for _, c := range []struct {
		kind   string
		values set
		want   []string
	}{
		{autopilot.PX4, set{"COM_OBL_RC_ACT": 0, "NAV_RCL_ACT": 2}, []string{"uav2 has COM_OBL_RC_ACT 0, not 4", "NAV_RCL_ACT 2"}},
		{autopilot.PX4, set{"COM_OF_LOSS_T": 2.5, "COM_LOW_BAT_ACT": -1}, []string{"COM_OF_LOSS_T 2.5", "COM_LOW_BAT_ACT -1"}},
		{autopilot.ArduPilot, set{"FS_GCS_ENABLE": 0, "FS_GCS_TIMEOUT": 5, "FS_THR_ENABLE": 1}, []string{"FS_GCS_ENABLE 0", "FS_GCS_TIMEOUT 5", "FS_THR_ENABLE 1"}},
		{autopilot.ArduPilot, set{"MAV_GCS_SYSID": 254, "FENCE_ENABLE": 1}, []string{"MAV_GCS_SYSID 254", "FENCE_ACTION 1"}},
		{autopilot.ArduPilot, set{"FS_GCS_TIMEOUT": math.NaN()}, []string{"FS_GCS_TIMEOUT NaN"}},
	} {
		l := newLab(t, c.kind)
		parameters := l.fleet.Autopilots[1].Parameters
		proper := maps.Clone(parameters)
		l.AwaitFit()
		maps.Copy(parameters, c.values)
		l.Wait(2 * time.Second)
		wantError(t, l.Mission.TakeOff(), c.want...)
		maps.Copy(parameters, proper)
		l.AwaitFit()
	}
}

func TestSafeParametersFlyWithAWarningAtMost(t *testing.T) {
	for _, c := range []struct {
		kind   string
		values set
		absent []string
		want   []string
	}{
		{autopilot.PX4, set{"COM_FAIL_ACT_T": 5, "EKF2_EVP_NOISE": 0.1}, nil, []string{"uav2 has COM_FAIL_ACT_T 5", "EKF2_EVP_NOISE 0.1,"}},
		{autopilot.PX4, set{"NAV_RCL_ACT": 2, "COM_RCL_EXCEPT": 5}, nil, nil},
		{autopilot.PX4, nil, []string{"COM_FAIL_ACT_T"}, []string{"uav2 does not report COM_FAIL_ACT_T"}},
		{autopilot.ArduPilot, set{"FS_THR_ENABLE": 1, "FS_OPTIONS": 20, "FS_GCS_TIMEOUT": 2}, nil, []string{"FS_GCS_TIMEOUT 2"}},
		{autopilot.ArduPilot, set{"SYSID_MYGCS": 255, "GPS_TYPE": 0}, []string{"MAV_GCS_SYSID", "GPS1_TYPE"}, nil},
		{autopilot.ArduPilot, set{"PSC_VELXY_I": 0}, nil, []string{"mavlink.ardupilot_gains stands in"}},
		{autopilot.ArduPilot, set{"BATT_MONITOR": 3}, nil, []string{"uav2 does not know its charge"}},
	} {
		l := newLab(t, c.kind)
		parameters := l.fleet.Autopilots[1].Parameters
		maps.Copy(parameters, c.values)
		maps.DeleteFunc(parameters, func(name string, _ float64) bool { return slices.Contains(c.absent, name) })
		l.TakeOff()
		l.wantSaid(c.want...)
		for _, warning := range c.want {
			if detail := l.Mission.Report().Driver.Robots[1].Detail; !strings.Contains(detail, strings.TrimPrefix(warning, "uav2")) {
				t.Errorf("the diagnostics say %q", detail)
			}
		}
	}
}

func TestEachVehicleIsGuidedByItsOwnGains(t *testing.T) {
	l := newLab(t, autopilot.ArduPilot)
	renamed := l.fleet.Autopilots[1].Parameters
	delete(renamed, "PSC_VELXY_D")
	renamed["PSC_NE_VEL_D"] = 0.5
	l.TakeOff()
	for i, want := range []offboard.Gains{offboard.StockGains(), {Position: 1, P: 2, I: 1, D: 0.5}} {
		if got := l.team.vehicles[i].guide.Gains; got != want {
			t.Errorf("vehicle %d has the gains %v", i+1, got)
		}
	}
}

func TestArduPilotsHeightErrorIsTracedToItsParameter(t *testing.T) {
	l := newLab(t, autopilot.ArduPilot)
	l.fleet.Autopilots[0].Parameters["EK3_OGN_HGT_MASK"] = 0
	l.wantUnfit("uav1 believes itself 0.11 m from")
	l.wantSaid("uav1 has EK3_OGN_HGT_MASK 0, not 4")
}

func TestTheManualNamesEveryParameter(t *testing.T) {
	manual := string(must(os.ReadFile("../../../docs/mavlink.md")))
	for _, d := range dialects {
		for _, n := range d.reads {
			if !strings.Contains(manual, "`"+n[0]+"`") {
				t.Errorf("%s is missing", n[0])
			}
		}
	}
}

func TestANearlyEmptyBatteryStaysOnTheFloor(t *testing.T) {
	for kind, charge := range map[string]int{autopilot.PX4: 39, autopilot.ArduPilot: 20} { // ArduPilot reports 100 %
		l := newLab(t, kind)
		l.fleet.Autopilots[1].Charge = charge
		l.wantUnfit("a battery is low: uav2")
	}
}

func TestBatteriesOfAnySize(t *testing.T) {
	s := defaults()
	for _, cells := range []int{1, 2, 3, 4, 5, 6, 8, 10, 12} {
		for _, cell := range []float64{3.7, 3.8, 4.2, 4.35} {
			v := vehicle{settings: &s}
			hear := func(volts float64, lasting time.Duration) {
				v.now += lasting
				v.noteBattery(wire.SystemStatus{Voltage: uint16(1000 * volts * float64(cells)), Charge: -1})
			}
			hear(cell, time.Minute)
			atRest := v.batteryLow(true)
			hear(3.2, time.Second)
			dipping := v.batteryLow(false)
			hear(3.2, sagPatience)
			if atRest != (cell < 3.75) || dipping || !v.batteryLow(false) {
				t.Errorf("%d cells of %g V, taken for %d: low at rest %t, in a dip %t", cells, cell, v.battery.cells, atRest, dipping)
			}
		}
	}
	for _, unknown := range []uint16{0, math.MaxUint16} {
		v := vehicle{settings: &s, now: time.Minute}
		if v.noteBattery(wire.SystemStatus{Voltage: unknown, Charge: -1}); v.batteryLow(true) || !strings.Contains(v.battery.doubts()[0], "neither") {
			t.Errorf("%d mV is taken for %+v", unknown, v.battery)
		}
	}
}

func TestCallingPX4FromAnyPortEarnsAWarning(t *testing.T) {
	l := unconnectedLab(t, autopilot.PX4)
	l.far = must(l.fleet.Connect(slices.Repeat([]string{"udpin://:0"}, 3)))
	must(0, l.team.Close())
	must(0, l.team.connect([]string{calling(l.far[0]), calling(l.far[1]), calling(l.far[2])}))
	l.TakeOff()
	l.wantSaid("uav1 answers only the first port", "uav2 answers", "uav3 answers")
}
