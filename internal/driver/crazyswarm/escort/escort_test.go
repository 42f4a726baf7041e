package escort

import (
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/sim/simtest"
	"pcdbcbs/internal/team/multirotor"
)

func TestTheSteadierWaitsOutADropOut(t *testing.T) {
	team := simtest.Crazyflies(2)
	state, _ := simtest.Hovering(team)
	e := New(team)
	var first r3.Vec
	for k := range 10 { // the plan climbs on, and the robots were last seen on it
		wanted, fixes := multirotor.Of(team).Hover(state), make([]Fix, 2)
		e.Settle(&wanted)
		for i := range fixes {
			fixes[i].Position = wanted.Robots[i].Position
			wanted.Robots[i].Position.Z += 0.01 * float64(k)
		}
		wanted.Payload.Position.Z += 0.01 * float64(k)
		if e.Correct(&wanted, fixes, firmware.Payload, 0.01); k == 0 {
			first = wanted.Payload.Acceleration
		}
		simtest.WantVec(t, "the acceleration asked for", wanted.Payload.Acceleration, first, 1e-9)
	}
}
