package hardware

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/control"
	"pcdbcbs/internal/sim"
	"pcdbcbs/planner/problem"
)

// flying is the kind of multirotors that carry a payload.
type flying struct{ *problem.Multirotors }

var controllers = map[string]control.Controller{
	"stock":     control.MellingerController,
	"lee":       control.LeeController,
	"payload":   control.PayloadController,
	"published": control.PayloadController,
}

func (f flying) reserves() problem.Reserves {
	return problem.Reserves{
		Clearance: 0.07, Separation: 0.06, Thrust: 0.08, Tension: 0.3, Tilt: 0.45, Speed: 1.5,
		Acceleration: 1.5, CableRate: 1, BodyRate: 1, AngularAcceleration: 10,
	}
}

func (f flying) calm(r problem.Reserves, pace float64) problem.Reserves {
	r.Speed *= pace
	r.CableRate *= pace
	r.Acceleration *= pace * pace
	r.BodyRate *= pace * pace
	r.AngularAcceleration *= pace * pace
	return r
}

func (f flying) leeway() float64 { return 0.015 }

func (f flying) firmwares() []string {
	if f.Size() > control.MaxPayloadTeam {
		return []string{"stock", "lee"}
	}
	return []string{"stock", "lee", "payload", "published"}
}

func (f flying) likely() []string {
	if airframe := control.AirframeOf(f.Multirotors, 0); airframe.IsCrazyflie() && f.Size() <= control.MaxPayloadTeam {
		return []string{"stock", "payload"}
	}
	return []string{"stock"}
}

func (f flying) follow(p *problem.Problem, plan *problem.Plan, s *Settings, seed uint64) Run {
	flight := sim.Flight{Problem: p, Plan: plan, Floor: s.Floor, Controller: controllers[s.Firmware], Disturbances: sim.Laboratory()}
	flight.AsPublished = s.Firmware == "published"
	var run Run
	var usedBefore float64
	nearest := sim.Gap{Distance: math.Inf(1)}
	flight.Fly(seed, func(now sim.Snapshot) {
		run.Samples = append(run.Samples, Sample{now.Time, now.Planned, now.Actual, r3.Norm(r3.Sub(now.Actual, now.Planned)), now.Gap.Distance})
		if now.Gap.Distance < nearest.Distance {
			nearest = now.Gap
		}
		if now.Time <= 0 {
			usedBefore = now.Energy
		} else if during(plan, now.Time) {
			run.Energy = now.Energy - usedBefore
		}
	})
	if !math.IsInf(nearest.Distance, 1) {
		run.Nearest = nearest.String()
	}
	return run
}
