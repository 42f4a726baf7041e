package rehearsal

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/sim"
	"pcdbcbs/internal/sim/autopilot"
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

// reserves are brisk for Crazyflies on the stock controllers. The payload controller and the
// autopilots follow less closely: their attitudes trail, so the limit that matters most is the one on body rates.
func (f flying) reserves(firmware string) problem.Reserves {
	var mass float64
	for _, robot := range f.Robots {
		mass += robot.Mass
	}
	spareThrust := 1 - (1+f.PayloadMass/mass)/f.MaxMotor // in hover, with upright cables
	wash := 0.25 * max(f.Radius-0.1, 0)                  // more room for vehicles larger than a Crazyflie
	// The rare run that strays far is that of a weak robot whose motors saturate, so manoeuvres get little.
	thrust := min(max(spareThrust-0.06, 0.6*spareThrust, 0), 0.19)
	separation := 0.1
	if f.Size() > control.MaxPayloadTeam { // only stock controllers fly these, and each holds its own robot in place
		separation = 0.075
	}
	r := problem.Reserves{
		Clearance: 0.085 + wash, Separation: separation + wash,
		Thrust: math.Floor(1000*thrust) / 1000, Tension: 0.6, Tilt: 0.45,
		Speed: 1.5, Acceleration: 0.8, CableRate: 0.6, BodyRate: 0.25,
	}
	firmware = cmp.Or(firmware, f.firmwares()[0])
	if (firmware == "stock" || firmware == "lee") && control.AirframeOf(f.Multirotors, 0).IsCrazyflie() {
		r.Tilt, r.Speed, r.Acceleration, r.CableRate, r.BodyRate = 0.55, 1.6, 3.5, 2, 1.5
	}
	return r
}

func (f flying) calm(r problem.Reserves, pace float64) problem.Reserves {
	r.Speed *= pace
	r.CableRate *= pace
	r.Acceleration *= pace * pace
	r.BodyRate *= pace * pace
	r.AngularAcceleration *= pace * pace
	return r
}

func (f flying) leeway() float64 { return 0.01 }

func (f flying) stages() []stage { return []stage{{8, 8}, {16, 5.5}, {48, 3.5}} }

func (f flying) height(state []float64) float64 { return f.Anchor(state).Z - problem.LinkRadius }

func (f flying) stay(state []float64) *problem.Plan {
	plan := standstill(f.Multirotors, state)
	for i, robot := range control.Hover(f.Multirotors, state).Robots {
		motor := r3.Norm(r3.Add(up, r3.Scale(1/problem.Gravity, robot.Acceleration)))
		copy(plan.Actions[0][4*i:], []float64{motor, motor, motor, motor})
	}
	return plan
}

func (f flying) hasAutopilots() bool { return driver.DefaultFor(f.Multirotors) == "mavlink" }

func (f flying) firmwares() []string {
	if f.hasAutopilots() {
		return []string{autopilot.PX4, autopilot.ArduPilot, "stock", "lee"}
	}
	if f.Size() > control.MaxPayloadTeam {
		return []string{"stock", "lee"}
	}
	return []string{"stock", "lee", "payload", "published"}
}

func (f flying) likely() []string {
	if f.hasAutopilots() {
		return []string{autopilot.PX4, autopilot.ArduPilot}
	}
	return []string{"stock"}
}

func (f flying) follow(p *problem.Problem, plan *problem.Plan, s *Settings, seed uint64) Run {
	flight := sim.Flight{Problem: p, Plan: plan, Floor: s.Floor, Controller: controllers[s.Firmware], Disturbances: sim.Laboratory()}
	flight.AsPublished = s.Firmware == "published"
	fly := flight.Fly
	if s.Firmware == autopilot.PX4 || s.Firmware == autopilot.ArduPilot {
		fly = func(seed uint64, watch func(sim.Snapshot)) { autopilot.Fly(&flight, s.Firmware, seed, watch) }
	}
	var run Run
	var usedBefore float64
	nearest := sim.Gap{Distance: math.Inf(1)}
	fly(seed, func(now sim.Snapshot) {
		run.Samples = append(run.Samples, Sample{now.Time, now.Planned, now.Actual, r3.Norm(r3.Sub(now.Actual, now.Planned)), now.Gap.Distance, now.Robots})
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
		run.Nearest, run.WithinTeam = nearest.String(), !nearest.ToObstacle()
	}
	return run
}
