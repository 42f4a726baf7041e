package reserves

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"pcdbcbs/planner/problem"
)

func TestEveryFieldHasOneName(t *testing.T) {
	var r problem.Reserves
	for _, setting := range Of(nil) {
		*setting.In(&r)++
	}
	fields := reflect.ValueOf(r)
	for i := range fields.NumField() {
		if names := fields.Field(i).Float(); names != 1 {
			t.Errorf("%s has %v names", fields.Type().Field(i).Name, names)
		}
	}
}

func TestValidateNamesTheSetting(t *testing.T) {
	air, ground := &problem.Multirotors{}, &problem.Unicycles{}
	for _, c := range []struct {
		team     problem.Team
		reserves problem.Reserves
		want     string
	}{
		{air, problem.Reserves{Clearance: -0.1}, "clearance: "},
		{air, problem.Reserves{Thrust: 1}, "thrust_reserve: "},
		{air, problem.Reserves{Speed: math.Inf(1)}, "max_speed: "},
		{ground, problem.Reserves{SideSlip: math.NaN()}, "max_side_slip: "},
		{ground, problem.Reserves{WheelSpeed: 0.5}, "wheel_track: "},
	} {
		if err := Validate(&c.reserves, c.team); err == nil || !strings.HasPrefix(err.Error(), c.want) {
			t.Errorf("the error is %v, want %q", err, c.want)
		}
	}
}
