// Package multirotor is multirotors that carry a point payload, on the robots' side.
package multirotor

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/team/kind"
	"pcdbcbs/planner/problem"
)

// Team implements [kind.Flying].
type Team struct{ *problem.Multirotors }

// Of returns the team of a model.
func Of(model *problem.Multirotors) Team { return Team{model} }

// Rig implements [kind.Flying].
func (t Team) Rig() *problem.Multirotors { return t.Multirotors }

// Reserves are brisk for Crazyflies on the stock controllers. The payload controller and the
// autopilots follow less closely: their attitudes trail, so the limit that matters most is the one on body rates.
func (t Team) Reserves(running string) problem.Reserves {
	var mass float64
	for _, robot := range t.Robots {
		mass += robot.Mass
	}
	spareThrust := 1 - (1+t.PayloadMass/mass)/t.MaxMotor // in hover, with upright cables
	wash := 0.25 * max(t.Radius-0.1, 0)                  // more room for vehicles larger than a Crazyflie
	// The rare run that strays far is that of a weak robot whose motors saturate, so manoeuvres get little.
	thrust := min(max(spareThrust-0.06, 0.6*spareThrust, 0), 0.19)
	separation := 0.1
	if t.Size() > firmware.MaxPayloadTeam { // only stock controllers fly these, and each holds its own robot in place
		separation = 0.075
	}
	r := problem.Reserves{
		Clearance: 0.085 + wash, Separation: separation + wash,
		Thrust: math.Floor(1000*thrust) / 1000, Tension: 0.6, Tilt: 0.45,
		Speed: 1.5, Acceleration: 0.8, CableRate: 0.6, BodyRate: 0.25,
	}
	running = cmp.Or(running, t.Firmwares()[0])
	if (running == "stock" || running == "lee") && firmware.IsCrazyflie(firmware.AirframeOf(t.Multirotors, 0)) {
		r.Tilt, r.Speed, r.Acceleration, r.CableRate, r.BodyRate = 0.55, 1.6, 3.5, 2, 1.5
	}
	return r
}

// Calm implements [kind.Hardware].
func (t Team) Calm(r problem.Reserves, pace float64) problem.Reserves {
	r.Speed *= pace
	r.CableRate *= pace
	r.Acceleration *= pace * pace
	r.BodyRate *= pace * pace
	r.AngularAcceleration *= pace * pace
	return r
}

// Notice implements [kind.Hardware]. It is for checking the plan, and for the messages.
func (t Team) Notice(duration float64) float64 { return 0.04 + 0.003*duration }

// Leeway implements [kind.Hardware].
func (t Team) Leeway() float64 { return 0.01 }

// Stages implements [kind.Hardware].
func (t Team) Stages() []kind.Stage {
	return []kind.Stage{{Runs: 8, Deviations: 8}, {Runs: 16, Deviations: 5.5}, {Runs: 48, Deviations: 3.5}}
}

// Height implements [kind.Hardware].
func (t Team) Height(state []float64) float64 { return t.Anchor(state).Z - problem.LinkRadius }

// Stay implements [kind.Hardware].
func (t Team) Stay(state []float64) *problem.Plan {
	plan := kind.Standstill(t.Multirotors, state)
	for i, robot := range t.Hover(state).Robots {
		motor := r3.Norm(r3.Add(vec.Up, r3.Scale(1/problem.Gravity, robot.Acceleration)))
		copy(plan.Actions[0][4*i:], []float64{motor, motor, motor, motor})
	}
	return plan
}

func (t Team) hasAutopilots() bool {
	const heaviestCrazyflie = 0.25 // kg, well above a brushless one with decks
	return slices.ContainsFunc(t.Robots, func(r problem.Multirotor) bool { return r.Mass > heaviestCrazyflie })
}

// Driver implements [kind.Hardware].
func (t Team) Driver() string {
	if t.hasAutopilots() {
		return "mavlink"
	}
	return "crazyswarm"
}

// Firmwares implements [kind.Hardware].
func (t Team) Firmwares() []string {
	if t.hasAutopilots() {
		return []string{"px4", "ardupilot", "stock", "lee"}
	}
	if t.Size() > firmware.MaxPayloadTeam {
		return []string{"stock", "lee"}
	}
	return []string{"stock", "lee", "payload", "published"}
}

// LikelyFirmwares implements [kind.Hardware].
func (t Team) LikelyFirmwares() []string {
	if t.hasAutopilots() {
		return []string{"px4", "ardupilot"}
	}
	return []string{"stock"}
}
