package problem

import (
	"math"
	"reflect"
	"strings"
	"testing"
)

func TestEveryFieldHasOneName(t *testing.T) {
	var r Reserves
	for _, field := range r.Fields(nil) {
		*field.Value++
	}
	fields := reflect.ValueOf(r)
	for i := range fields.NumField() {
		if names := fields.Field(i).Float(); names != 1 {
			t.Errorf("%s has %v names", fields.Type().Field(i).Name, names)
		}
	}
}

func TestCheckNamesTheSetting(t *testing.T) {
	air, ground := &Multirotors{}, &Unicycles{}
	for _, c := range []struct {
		team     Team
		reserves Reserves
		want     string
	}{
		{air, Reserves{Clearance: -0.1}, "clearance: "},
		{air, Reserves{Thrust: 1}, "thrust_reserve: "},
		{air, Reserves{Speed: math.Inf(1)}, "max_speed: "},
		{ground, Reserves{SideSlip: math.NaN()}, "max_side_slip: "},
		{ground, Reserves{WheelSpeed: 0.5}, "wheel_track: "},
	} {
		if err := c.reserves.Check(c.team); err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("the error is %v, want %q", err, c.want)
		}
	}
}
