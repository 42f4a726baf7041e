// Package crazyflie stands in for the Crazyflie's firmware, with its filter, controllers and supervisor.
// A [Swarm] puts it on simulated robots behind a radio, and [Fly] adds a host that streams a plan.
package crazyflie

import (
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/crazyswarm/escort"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/internal/sim/aerial"
	"pcdbcbs/planner/problem"
)

const (
	ticksPerControl = 2
	levelOutAfter   = 0.5   // s without a streamed setpoint
	gyroCutoff      = 80    // Hz
	accelCutoff     = 30    // Hz
	payloadCutoff   = 70    // Hz, for its velocity
	deadBand        = 0.107 // the share of a motor's largest force below which it stands still
)

// Firmware is one robot's. Its methods other than Step are the packets that it can
// receive, rounded as the radio rounds them. It starts with its motors off, the Mellinger
// controller selected, and mass parameters that match the team's model.
type Firmware struct {
	// Volts is its battery's, under load. At zero the motors give what is asked, up to their full scale.
	Volts float64

	airframe      control.Airframe
	platform      firmware.Platform
	knowsPayloads bool
	ticks         int

	gyro, accelerometer lowPass
	filter              *kalman
	estimate            aerial.State
	payload             payloadTracker
	peers               []r3.Vec // the team's positions as last heard

	selected  float64 // stabilizer.controller
	active    firmware.Controller
	mellinger *mellinger
	lee       *lee
	carrier   *payloadController

	setpoint   control.Setpoint
	streaming  bool // streamed setpoints outrank the planner
	streamedAt float64
	idle       bool // the setpoint means motors off
	planner    highLevel
	supervisor supervisor
	forces     [4]float64
}

// New boots one of a team's robots, with stock firmware or with the authors' payload
// firmware and our gains for it. For an airframe of another size, the gains are scaled by its mass and inertia.
func New(team *problem.Multirotors, robot int, payloadFirmware bool) *Firmware {
	a := firmware.AirframeOf(team, robot)
	c := &Firmware{
		airframe: a, platform: firmware.PlatformOf(a), knowsPayloads: payloadFirmware, peers: make([]r3.Vec, team.Size()), idle: true,
		gyro: newLowPass(gyroCutoff), accelerometer: newLowPass(accelCutoff),
		filter: newKalman(), payload: payloadTracker{filter: newLowPass(payloadCutoff)},
		selected: float64(firmware.Mellinger), active: firmware.Mellinger,
		mellinger: newMellinger(a), lee: newLee(a), carrier: newPayloadController(team, robot),
	}
	if payloadFirmware {
		c.set(escort.PayloadGains(team, robot))
	}
	c.estimate = c.filter.state()
	c.Arm(c.platform.ArmsItself)
	return c
}

// WakeInFlight skips the take-off: the robot is armed, and its filter has settled in a hover with
// the given heading. It believes itself level there, however a cable makes it lean.
func (c *Firmware) WakeInFlight(heading float64) {
	c.Arm(true)
	c.supervisor.flying = true
	c.filter.turnTo(control.Attitude(vec.Up, heading))
	c.accelerometer.in, c.accelerometer.out = [2]r3.Vec{vec.UpwardG, vec.UpwardG}, [2]r3.Vec{vec.UpwardG, vec.UpwardG}
}

func (c *Firmware) now() float64 { return float64(c.ticks) * firmware.Tick }

// Step runs the main loop once and returns the force asked of each motor.
func (c *Firmware) Step(imu *aerial.IMU) [4]float64 {
	rates, felt := c.gyro.pass(imu.Rates), c.accelerometer.pass(imu.SpecificForce)
	c.estimate = c.filter.state() // the filter's task runs after the main loop
	c.estimate.Rates = rates
	c.filter.sense(rates, felt, c.supervisor.flying)
	if c.knowsPayloads {
		c.payload.Velocity = c.payload.filter.pass(c.payload.difference)
	}
	c.switchController()
	if c.ticks%firmware.TicksPerPlanning == 0 {
		c.plan()
		c.supervise(felt.Z / problem.Gravity)
	}
	if c.ticks%ticksPerControl == 0 {
		c.forces = c.control()
	}
	c.ticks++
	return c.forces
}

func (c *Firmware) switchController() {
	wanted := firmware.Controller(c.selected)
	known := wanted == firmware.Mellinger || wanted == firmware.Lee || wanted == firmware.Payload && c.knowsPayloads
	if wanted == c.active || !known {
		return
	}
	changesBody := wanted == firmware.Payload || c.active == firmware.Payload
	c.active = wanted
	c.resetControllers()
	if changesBody && !c.idle { // the old setpoint was meant for the other body
		c.fly(c.here(), c.here().Position, 0, 1)
		c.plan()
	}
}

func (c *Firmware) resetControllers() {
	c.mellinger.reset()
	c.lee.reset()
	c.carrier.reset()
}

func (c *Firmware) plan() {
	if c.streaming {
		return
	}
	if !c.planner.stopped() {
		var finished bool
		if c.setpoint, finished = c.planner.at(c.now()); finished && c.planner.landing {
			c.planner = highLevel{}
		}
	}
	c.idle = c.planner.stopped()
}

func (c *Firmware) control() [4]float64 {
	if c.idle || !c.supervisor.canFly() {
		c.resetControllers()
		return [4]float64{}
	}
	const dt = ticksPerControl * firmware.Tick
	state, to := &c.estimate, c.setpoint
	if c.streaming && c.now()-c.streamedAt > levelOutAfter {
		to = c.levelled()
	}
	var wrench aerial.Wrench
	switch c.active {
	case firmware.Mellinger:
		wrench = c.mellinger.update(state, &to, dt)
	case firmware.Lee:
		wrench = c.lee.update(state, &to, dt)
	case firmware.Payload:
		c.peers[c.carrier.self] = state.Position
		wrench = c.carrier.update(state, &c.payload.Motion, c.peers, &to, dt)
	}
	charged := c.airframe
	charged.MaxForce *= headroom(c.airframe, c.Volts)
	forces := aerial.Mix(charged, wrench)
	for i, force := range forces {
		if !(force >= deadBand*c.airframe.MaxForce) {
			forces[i] = 0
		} else if c.knowsPayloads && c.Volts > 0 && c.platform == firmware.Brushed && firmware.IsCrazyflie(c.airframe) {
			forces[i] = forkForce(force, c.Volts, c.active)
		}
	}
	return forces
}

// levelled is the stale setpoint without its horizontal part, so that the robot drifts.
func (c *Firmware) levelled() control.Setpoint {
	body := control.Motion{Position: c.estimate.Position, Velocity: c.estimate.Velocity}
	if c.active == firmware.Payload {
		body = c.payload.Motion
	}
	body.Position.Z, body.Velocity.Z, body.Acceleration.Z = c.setpoint.Position.Z, c.setpoint.Velocity.Z, c.setpoint.Acceleration.Z
	return control.Setpoint{Motion: body, Yaw: c.setpoint.Yaw}
}

// Estimate is what the robot believes about itself.
func (c *Firmware) Estimate() aerial.State { return c.estimate }

// FullState streams a setpoint, which holds until the next and stops the robot's own planner.
func (c *Firmware) FullState(s control.Setpoint) {
	const yawStep = 2 / (511 * math.Sqrt2) // of the compressed quaternion
	c.setpoint = control.Setpoint{Rates: overRadio(s.Rates)}
	c.setpoint.Position, c.setpoint.Velocity, c.setpoint.Acceleration = overRadio(s.Position), overRadio(s.Velocity), overRadio(s.Acceleration)
	if !math.IsNaN(s.Yaw) {
		c.setpoint.Yaw = yawStep * math.Round(s.Yaw/yawStep)
	}
	c.idle = false
	c.stream()
}

// CableState tells the payload controller what is planned for one robot's cable. It also issues
// the last streamed setpoint again, so before the first full state it stops the motors.
func (c *Firmware) CableState(robot int, s control.CableSetpoint) {
	if !c.knowsPayloads {
		return
	}
	c.carrier.plan[robot] = control.CableSetpoint{Force: overRadio(s.Force), Rate: overRadio(s.Rate)}
	c.idle = c.idle || !c.streaming
	c.stream()
}

func (c *Firmware) stream() { c.streaming, c.streamedAt, c.planner = true, c.now(), highLevel{} }

// NotifySetpointsStop hands control back to the robot's planner. Streaming stopped that, so unless
// a move was commanded since the last streamed setpoint, the motors stop.
func (c *Firmware) NotifySetpointsStop() { c.streaming = false }

// HearRobot takes in the measured position of one of the team's robots, this one included, and
// its attitude, which is zero for a single marker.
func (c *Firmware) HearRobot(robot int, position r3.Vec, attitude quat.Number) {
	c.peers[robot] = overRadio(position)
	if robot == c.carrier.self {
		c.filter.locate(c.peers[robot], attitude)
	}
}

// HearPayload takes in the payload's measured position.
func (c *Firmware) HearPayload(position r3.Vec) { c.payload.hear(overRadio(position), c.now()) }

// overRadio truncates to 16-bit thousandths. Nothing checks the range, so 33 arrives as −32.536.
func overRadio(v r3.Vec) r3.Vec {
	pack := func(x float64) float64 {
		if !(math.Abs(x) < math.MaxInt32/1000) {
			return 0
		}
		return float64(int16(int32(x*1000))) / 1000
	}
	return r3.Vec{X: pack(v.X), Y: pack(v.Y), Z: pack(v.Z)}
}
