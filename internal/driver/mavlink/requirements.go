package mavlink

import (
	"fmt"
	"slices"
	"strings"
)

// requirement is what docs/mavlink.md asks of one parameter of an autopilot.
type requirement struct {
	name   name
	wanted values
	safe   values // those of the others that only earn a warning
	effect string // of any other value
	waived []condition
}

// name is a parameter's, in each release that has renamed it.
type name []string

func (n name) String() string { return strings.Join(n, " or ") }

// condition holds while a parameter has one of some values.
type condition struct {
	name name
	is   values
}

// values is a set of numbers. The zero value is empty.
type values struct {
	text string
	test func(float64) bool
}

func (s values) has(value float64) bool { return s.test != nil && s.test(value) }

var anything = values{test: func(float64) bool { return true }}

func oneOf(choices ...float64) values {
	text := strings.ReplaceAll(strings.Trim(fmt.Sprint(choices), "[]"), " ", " or ")
	return values{text, func(value float64) bool { return slices.Contains(choices, value) }}
}

// between rounds its limits as the autopilot does its parameters.
func between(low, high float32) values {
	return values{fmt.Sprintf("between %g and %g", low, high), func(value float64) bool { return within(value, float64(low), float64(high)) }}
}

func withBit(bit int) values {
	return values{test: func(value float64) bool { return int64(value)>>bit&1 == 1 }}
}

const (
	staysUp    = "it does not land when its link is lost"
	landsLate  = "it flies blind for longer when its link is lost"
	drags      = "a failsafe may not land it with the others"
	otherSense = "its estimate may stray from motion capture"
	sluggish   = "its estimate is slow to follow motion capture"
	mistimed   = "it misjudges the age of its poses"
)

var px4Requirements = []requirement{
	{name: name{"COM_OBL_RC_ACT"}, wanted: oneOf(4), effect: staysUp},
	{name: name{"COM_OF_LOSS_T"}, wanted: between(0.3, 1), safe: between(0, 2), effect: landsLate},
	{name: name{"NAV_RCL_ACT"}, wanted: oneOf(3, 1), effect: drags, waived: []condition{
		{name{"COM_RCL_EXCEPT"}, withBit(2)}, // not in Offboard
		{name{"COM_RC_IN_MODE"}, oneOf(4)},   // no transmitter
	}},
	{name: name{"NAV_DLL_ACT"}, wanted: oneOf(0, 3), safe: oneOf(1), effect: drags},
	{name: name{"COM_LOW_BAT_ACT"}, wanted: oneOf(2, 0), effect: drags},
	{name: name{"GF_ACTION"}, wanted: oneOf(5, 2, 1, 0), safe: anything, effect: drags}, // there may be no fence
	{name: name{"COM_FAIL_ACT_T"}, wanted: oneOf(0), safe: anything, effect: "the team hovers for that long before a failsafe lands it"},
	{name: name{"EKF2_EV_CTRL"}, wanted: oneOf(11, 15), safe: anything, effect: otherSense},
	{name: name{"EKF2_HGT_REF"}, wanted: oneOf(3), safe: anything, effect: otherSense},
	{name: name{"EKF2_EVP_NOISE"}, wanted: between(0.01, 0.05), safe: anything, effect: sluggish},
	{name: name{"EKF2_EV_DELAY"}, wanted: between(1, 100), safe: anything, effect: mistimed},
}

var arduPilotRequirements = []requirement{
	{name: name{"FS_GCS_ENABLE"}, wanted: oneOf(5), effect: staysUp},
	{name: name{"MAV_GCS_SYSID", "SYSID_MYGCS"}, wanted: oneOf(float64(station.System)), effect: staysUp},
	{name: name{"FS_GCS_TIMEOUT"}, wanted: between(0.5, 1), safe: between(0.3, 2), effect: landsLate},
	{name: name{"GUID_TIMEOUT"}, wanted: between(0.1, 0.5), safe: anything, effect: "it flies on for longer when its link is lost"},
	{name: name{"FS_EKF_ACTION"}, wanted: oneOf(1, 3), safe: oneOf(2), effect: "it does not land when its estimate is lost"},
	{name: name{"FS_THR_ENABLE"}, wanted: oneOf(3, 0), safe: oneOf(7), effect: drags, waived: []condition{
		{name{"FS_OPTIONS"}, withBit(2)}, // not in Guided
	}},
	{name: name{"BATT_FS_LOW_ACT"}, wanted: oneOf(1, 0), safe: oneOf(7), effect: drags},
	{name: name{"BATT_FS_CRT_ACT"}, wanted: oneOf(1, 0), safe: oneOf(7), effect: drags},
	{name: name{"FENCE_ACTION"}, wanted: oneOf(2, 0), safe: oneOf(4), effect: drags, waived: []condition{{name{"FENCE_ENABLE"}, oneOf(0)}}},
	{name: name{"VISO_TYPE"}, wanted: oneOf(1), safe: anything, effect: otherSense},
	{name: name{"EK3_SRC1_POSXY"}, wanted: oneOf(6), safe: anything, effect: otherSense},
	{name: name{"EK3_SRC1_POSZ"}, wanted: oneOf(6), safe: anything, effect: otherSense},
	{name: name{"EK3_SRC1_YAW"}, wanted: oneOf(6), safe: anything, effect: otherSense},
	{name: name{"EK3_SRC1_VELXY"}, wanted: oneOf(0), safe: anything, effect: otherSense},
	{name: name{"EK3_SRC1_VELZ"}, wanted: oneOf(0), safe: anything, effect: otherSense},
	{name: name{"EK3_OGN_HGT_MASK"}, wanted: oneOf(4), safe: anything, effect: "the height at which it gets its origin stays in its estimate as an error"},
	{name: name{"VISO_POS_M_NSE"}, wanted: between(0.01, 0.1), safe: anything, effect: sluggish},
	{name: name{"VISO_DELAY_MS"}, wanted: between(1, 100), safe: anything, effect: mistimed},
	{name: name{"GPS1_TYPE", "GPS_TYPE"}, wanted: oneOf(0), safe: anything, effect: "a receiver without a fix keeps it from arming"},
}

// arduPilotGains are in the order of mavlink.ardupilot_gains.
var arduPilotGains = []name{
	{"PSC_POSXY_P", "PSC_NE_POS_P"}, {"PSC_VELXY_P", "PSC_NE_VEL_P"}, {"PSC_VELXY_I", "PSC_NE_VEL_I"}, {"PSC_VELXY_D", "PSC_NE_VEL_D"},
}
