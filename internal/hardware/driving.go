package hardware

import (
	"slices"

	"pcdbcbs/planner/problem"
)

// driving is the kind of wheeled robots on rods.
type driving struct{ *problem.Unicycles }

// reserves are those of Pololu's 3pi+.
func (d driving) reserves() problem.Reserves {
	return problem.Reserves{Clearance: 0.04, Separation: 0.02, SideSlip: 0.009, WheelSpeed: 0.5, WheelAcceleration: 0.5, WheelTrack: 0.0842}
}

func (d driving) calm(r problem.Reserves, pace float64) problem.Reserves {
	r.WheelSpeed *= pace
	r.WheelAcceleration *= pace * pace
	return r
}

func (d driving) leeway() float64 { return 0.005 }

// atRest changes nothing, as a chain's state holds no rates.
func (d driving) atRest(_ string, state []float64, _ *problem.Reserves) ([]float64, error) {
	return slices.Clone(state), nil
}

func (d driving) firmwares() []string { return nil }
func (d driving) likely() []string    { return d.firmwares() }

func (d driving) follow(*problem.Problem, *problem.Plan, *Settings, uint64) Run { return Run{} }
