// Package firmware is what a host must know of the firmware on a Crazyflie: its controllers and
// their gains, its platforms, its status bits, and the trajectories that it stores.
package firmware

import (
	"regexp"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/vec"
)

const (
	// Tick is the period of the firmware's main loop, in seconds.
	Tick = 1e-3
	// TicksPerPlanning is the period of its planner and its supervisor.
	TicksPerPlanning = 10
)

// Controller is a value of the firmware's parameter stabilizer.controller.
type Controller int

// The controllers that follow plans. Any other number leaves the last one running.
const (
	Mellinger Controller = 2
	Lee       Controller = 5
	Payload   Controller = 7 // only in the authors' firmware; setpoints then mean the payload
)

// MaxPayloadTeam is the largest team that the payload firmware keeps track of.
const MaxPayloadTeam = 3

// MellingerGains are those on the position as shipped, from metres to newtons.
func MellingerGains(a control.Airframe) control.Gains {
	force, _ := GainScales(a)
	return control.Gains{P: vec.XYZ(0.4, 1.25), D: vec.XYZ(0.2, 0.4), I: vec.Uniform(0.05)}.Scaled(vec.Uniform(force))
}

// FlownAttitudeGains are those of the authors' payload controller for a team of Crazyflies.
func FlownAttitudeGains(robots int) control.Gains {
	gains := control.Gains{P: vec.XYZ(0.0065, 0.01), D: vec.XYZ(0.0012, 0.002), I: vec.Uniform(0.03)}
	if robots > 2 {
		gains.D = vec.XYZ(0.0011, 0.0015)
	}
	return gains
}

// The bits of the supervisor's status.
const (
	CanBeArmed uint16 = 1 << iota
	Armed
	AutoArm
	CanFly
	Flying
	Tumbled
	Locked
	Crashed
)

// The supervisor's times, in seconds.
const (
	FlyingFor = 2.0 // after its last thrust, a robot still counts as flying
	LandedFor = 3.0 // after that, until it disarms by itself
)

var integerParameters = regexp.MustCompile(`^(stabilizer\..*|kalman\.resetEstimation|ctrlLeeP\.(en_qdidot|form_ctrl|ap\did))$`)

// IntegerParameter reports whether one of the firmware's parameters that we use is a whole number.
func IntegerParameter(name string) bool { return integerParameters.MatchString(name) }

// MemoryPieces is how many [Piece] values a robot holds, of all its trajectories together.
const MemoryPieces = 31

// Piece is a stretch of trajectory: polynomials in ascending powers of the time since it began.
type Piece struct {
	Duration float64
	Position [8]r3.Vec
	Yaw      [8]float64
}

// At evaluates the piece.
func (p *Piece) At(t float64) control.Setpoint {
	var s control.Setpoint
	for i := len(p.Position) - 1; i >= 0; i-- { // Horner's scheme, with two derivatives
		s.Acceleration = vec.AddScaled(r3.Scale(t, s.Acceleration), 2, s.Velocity)
		s.Velocity = vec.AddScaled(s.Position, t, s.Velocity)
		s.Position = vec.AddScaled(p.Position[i], t, s.Position)
		s.Rates.Z, s.Yaw = s.Yaw+t*s.Rates.Z, p.Yaw[i]+t*s.Yaw
	}
	return s
}
