// Package autopilot simulates PX4 and ArduPilot Copter as a ground station meets them: their modes,
// refusals and time-outs, with the settings of docs/mavlink.md, and position controllers of their
// structure with their stock gains. The estimator and the attitude loop are stand-ins.
//
// It shares no conversion of frames with the driver, so that a mistake in either makes a flight fail.
// Times are simulated seconds since boot, and vectors have z up.
package autopilot

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/mavlink/wire"
	"pcdbcbs/internal/sim/aerial"
	"pcdbcbs/planner/problem"
)

// The controllers run on every fourth tick of the physics, at 250 Hz.
const (
	ticksPerCycle = 4
	cycle         = ticksPerCycle * aerial.Tick
)

const (
	landedPatience = 1.0  // of low thrust at rest, before a vehicle counts as landed
	restingSpeed   = 0.25 // m/s
	idlePatience   = 10.0 // armed on the ground, before it disarms
)

// mode is what both autopilots have, each under its own number.
type mode int

const (
	holding mode = iota
	piloted
	guided
	landing
)

// firmware is what differs between the autopilots.
type firmware interface {
	heartbeat() (autopilot uint8, mode uint32)
	// obey carries out a command, or returns wire.Unsupported to leave it to the common rules.
	obey(wire.Command) wire.Result
	// switchTo is a pilot's or a ground station's choice of mode.
	switchTo(mode)
	// supervise applies the time-outs.
	supervise()
	// failsafe begins to land the vehicle, for a cause such as "Radio" or "Battery".
	failsafe(cause string)
	// follow takes in a position target, in any mode.
	follow(control.Setpoint)
	// steer runs the position controller of an armed vehicle for one cycle.
	steer() demand
	// ready reports whether it says that its own checks pass.
	ready() bool
	// charge is the percentage that it reports, or -1.
	charge() int
}

// demand is a position controller's output, in m/s².
type demand struct {
	lean r3.Vec  // the horizontal acceleration that the tilt would give in an unloaded hover
	lift float64 // the vertical part of the thrust, over the vehicle's mass
}

// Autopilot is one vehicle's flight controller. Its exported fields are for causing trouble.
type Autopilot struct {
	Parameters   map[string]float64 // a ground station can read them
	Charge       int                // of the battery, %, whatever the autopilot makes of it
	Defect       string             // if set, a pre-arm check fails with this text
	EstimateSlip r3.Vec             // added to motion capture, as when the estimator trusts another sensor

	address  wire.Address
	firmware firmware
	ticks    int
	now      float64
	navigator
	attitude attitudeLoop
	radio

	mode          mode
	enteredAt     float64
	armed, landed bool
	groundedAt    float64 // when it last armed or landed
	liftedAt      float64 // when it last did not seem to be on the ground
	home          r3.Vec
	goal          control.Setpoint
	motors        [4]float64
}

func newAutopilot(kind string, system uint8, airframe control.Airframe) *Autopilot {
	a := &Autopilot{
		Charge: 100, address: wire.Address{System: system, Component: wire.ComponentAutopilot}, landed: true,
		attitude: attitudeLoop{airframe: airframe}, radio: newRadio(),
	}
	if kind == PX4 {
		a.firmware = newPX4(a)
	} else {
		a.firmware = newArduPilot(a)
	}
	return a
}

// Armed reports whether the motors may turn.
func (a *Autopilot) Armed() bool { return a.armed }

// Guided reports whether it is in the mode that follows position targets.
func (a *Autopilot) Guided() bool { return a.mode == guided }

// TakeOver is a pilot who switches to position control and holds the sticks for a velocity.
func (a *Autopilot) TakeOver(velocity r3.Vec) {
	a.firmware.switchTo(piloted)
	a.goal.Velocity = velocity
}

// Failsafe is trouble that the vehicle answers by itself, such as "Radio" for a lost transmitter.
func (a *Autopilot) Failsafe(cause string) { a.firmware.failsafe(cause) }

// enter changes the mode. Each begins by stopping.
func (a *Autopilot) enter(next mode) {
	if next == a.mode {
		return
	}
	a.mode, a.enteredAt = next, a.now
	a.stayHere()
}

func (a *Autopilot) stayHere() {
	body := control.AxesOf(a.estimate.Attitude)
	a.goal = control.Setpoint{Motion: control.Motion{Position: a.estimate.Position}, Yaw: body.Yaw()}
}

func (a *Autopilot) arm() {
	if !a.armed {
		a.armed, a.groundedAt, a.home = true, a.now, a.estimate.Position
		a.stayHere()
	}
}

func (a *Autopilot) disarm() { a.armed, a.landed = false, true }

// step advances by one tick and returns the force asked of each motor. height is the barometer's.
func (a *Autopilot) step(imu aerial.IMU, height float64) [4]float64 {
	a.ticks++
	a.now = float64(a.ticks) * aerial.Tick
	a.predict(imu, height, a.now)
	if a.ticks%ticksPerCycle != 0 {
		return a.motors
	}
	a.firmware.supervise()
	if a.armed && a.landed && a.now-a.groundedAt > idlePatience {
		a.disarm()
	}
	a.report()

	var wanted demand
	if a.armed {
		wanted = a.firmware.steer()
		a.detectLanding(wanted.lift)
	}
	if !a.located(a.now) {
		wanted.lean = r3.Vec{}
	}
	a.motors = a.attitude.update(&a.estimate.State, wanted, a.goal.Yaw)
	return a.motors
}

// detectLanding wants a descent that is asked for and does not happen, even with little thrust.
// A position target below the floor is therefore not enough.
func (a *Autopilot) detectLanding(lift float64) {
	const lowLift = 0.3 * problem.Gravity
	if a.landed || a.goal.Velocity.Z >= 0 || lift > lowLift || math.Abs(a.estimate.Velocity.Z) > restingSpeed {
		a.liftedAt = a.now
	} else if a.now-a.liftedAt > landedPatience {
		a.landed, a.groundedAt = true, a.now
	}
}

func flat(v r3.Vec) r3.Vec { return r3.Vec{X: v.X, Y: v.Y} }

func clamp(value, limit float64) float64 { return min(max(value, -limit), limit) }
