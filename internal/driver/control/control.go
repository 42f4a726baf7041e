// Package control is the vocabulary of multirotor control: setpoints, body frames, airframes and gains.
//
// Units are SI. Vectors are in the world frame, z up, unless they say otherwise; a body frame is
// x forward, y left, z along the thrust.
package control

import (
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/vec"
)

// Motion is where a point should be and how it should move. Acceleration leaves out gravity.
type Motion struct {
	Position, Velocity, Acceleration r3.Vec
}

// Setpoint is what a controller follows.
type Setpoint struct {
	Motion
	Yaw   float64
	Rates r3.Vec // in the body frame
}

// TeamSetpoint is where a plan wants the payload and each robot at one instant.
type TeamSetpoint struct {
	Payload Motion
	Robots  []RobotSetpoint
}

// RobotSetpoint is one robot's part of a [TeamSetpoint].
type RobotSetpoint struct {
	// Setpoint is for a controller that knows nothing of the payload. Its acceleration is the
	// robot's own plus Cable.Force over the robot's mass, so that such a controller pulls the cable.
	Setpoint
	Cable CableSetpoint
}

// Own is the acceleration of a robot of that mass, without the share that feeds its cable's force forward.
func (s *RobotSetpoint) Own(mass float64) r3.Vec {
	return vec.AddScaled(s.Acceleration, -1/mass, s.Cable.Force)
}

// CableSetpoint is what the payload controller is told about one cable.
type CableSetpoint struct {
	Force r3.Vec // on the payload
	Rate  r3.Vec // of the unit vector from robot to payload, 1/s
}

// Airframe is a quadrotor in an X layout, with motors numbered clockwise from the front right.
type Airframe struct {
	Mass           float64
	Inertia        r3.Vec
	Lever          float64 // from the centre to a motor, along the body's x or y axis
	TorquePerForce float64 // a motor's yaw torque over its thrust, m
	MaxForce       float64 // of one motor
}

// Gains are the diagonals of a PID controller.
type Gains struct{ P, D, I r3.Vec }

// Sum weighs an error, its rate and its integral.
func (g *Gains) Sum(e, rate, integral r3.Vec) r3.Vec {
	return r3.Add(r3.Add(vec.Times(g.P, e), vec.Times(g.D, rate)), vec.Times(g.I, integral))
}

// Scaled multiplies each gain, axis by axis.
func (g Gains) Scaled(by r3.Vec) Gains {
	return Gains{vec.Times(g.P, by), vec.Times(g.D, by), vec.Times(g.I, by)}
}
