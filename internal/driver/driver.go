// Package driver is what the executor's state machine asks of a kind of hardware.
//
// One goroutine calls every method, and none may block: a command only begins something, later
// calls of Poll carry it on, and [Status] says when the robots have confirmed it. Drivers have no
// clock but the one that Poll hands them, so a whole mission can run in simulated time.
//
// Units are SI, and vectors are in the scene's frame, with z up.
package driver

import (
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/planner/problem"
)

// Driver is the link to a team. Each one is also an [Air] or a [Ground].
type Driver interface {
	// Poll is called on every tick, before any command. It reads what the robots sent, repeats
	// what they have not confirmed, and forwards motion capture if they need that. bodies is the
	// robots in the team's order and then, in the air, the payload; it is valid during the call.
	Poll(now time.Duration, bodies []Body) Status
	// Emergency cuts every motor at once, wherever the robots are.
	Emergency()
	// Close frees the link. It may wait briefly for the last commands to leave.
	Close() error
}

// Air drives multirotors. Take-off, flight and landing are all one stream of setpoints.
type Air interface {
	Driver
	// Arm goes from Idle through Preparing to Running, in which every robot follows setpoints.
	// An autopilot that must take off by itself may rise by up to hop, where cables are still slack.
	Arm(hop float64)
	// Send is called on every tick from Running until Disarm. A driver whose link is slower than
	// the ticks skips some. It leaves out robots that are [Robot.Released].
	Send(Setpoint)
	// Disarm stops the motors of a team that has landed or is still Preparing, and leads to Idle.
	Disarm()
}

// Ground drives wheeled robots, which follow a trajectory by themselves.
type Ground interface {
	Driver
	// Load goes from Idle through Preparing to Loaded, in which every robot holds the plan.
	Load(*problem.Plan)
	// Start sets a Loaded team off together. It is Running until the plan ends, and then Idle.
	Start()
	// Stop brakes every robot, or gives up loading, and leads to Idle.
	Stop()
}

// Changer is a [Ground] whose robots take another plan while they drive.
type Changer interface {
	// Change offers a Running team a plan that begins at the time from on its own, and agrees with that up to the time shared.
	// All change over before then, or none does. [Status] tells which.
	Change(plan *problem.Plan, from, shared time.Duration)
}

// Phase is how far the robots have confirmed the last command.
type Phase int

// The phases. Only a [Ground] is ever Loaded.
const (
	Idle Phase = iota
	Preparing
	Loaded
	Running
)

// Status is what a driver knows of its team. Its errors are sentences for the operator, and say
// what to do where that is known.
type Status struct {
	Phase     Phase
	Elapsed   time.Duration // since the plan began, while a Ground is Running
	Countdown time.Duration // until it begins

	Changing   bool // a [Changer] has not finished its latest change
	Changes    int  // how often it has changed over
	StopsFirst bool // it has found robots whose program takes no plan while they drive

	// Unready is why the team may not start now: no link, a robot not heard, too many packets.
	Unready error
	// Fault is why the last Arm, Load or Start has failed, or why the motion cannot go on. The
	// mission answers by landing or stopping. It stays until the next Arm or Load.
	Fault error

	Robots []Robot // in the team's order
}

// Robot is the health of one robot.
type Robot struct {
	Firmware   string  // as rehearsals name it; empty if unknown, or if there is no choice
	Battery    float64 // V; zero if unknown
	LowBattery bool    // too low to start or, once Running, to go on
	Lifting    bool    // its motors are to have it off the floor, even if the team is still Preparing
	Released   bool    // a pilot or a failsafe has taken it over, and it is never taken back
	Landing    bool    // it is coming down by itself, or is about to, and the others must keep with it
	Detail     string  // for /diagnostics: mode, link quality
}

// Setpoint is what a team of multirotors should do at one instant.
type Setpoint struct {
	Robots  []RobotSetpoint
	Payload control.Motion
	// Carrying is set while the payload hangs on taut cables and all bodies are tracked, so that a
	// controller may steer by the payload. Otherwise only Robots count.
	Carrying bool
}

// RobotSetpoint is one multirotor's share of a [Setpoint].
type RobotSetpoint struct {
	control.Motion
	Yaw   float64
	Rates r3.Vec // in the body frame, for controllers that feed them forward
	// Force is the cable's pull on the payload, in newtons. It rises from zero as the cable
	// tightens. A controller that knows of no payload needs Acceleration + Force / mass.
	Force r3.Vec
	// CableRate is the rate of the unit vector from the robot to the payload, in 1/s.
	CableRate r3.Vec
}

// Heritable is an [Air] whose team another process can take over in flight. Opened on that process's
// node, an understudy, it is an heir: it is polled like any other, and sends nothing until it inherits.
type Heritable interface {
	Air
	// Memory is what an heir needs to carry on the stream, as a value for encoding/gob. It is
	// valid until the next call of any method.
	Memory() any
	// Inherit takes over from a driver that has ended. recall decodes that one's last memory.
	Inherit(recall func(memory any) error) error
}
