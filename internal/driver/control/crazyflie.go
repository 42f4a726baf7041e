package control

import (
	"math"

	"gonum.org/v1/gonum/num/quat"
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/planner/problem"
)

// Tick is the period of the firmware's main loop, in seconds.
const Tick = 1e-3

// Controller is a value of the firmware's parameter stabilizer.controller.
type Controller int

// The controllers that the simulated firmware has. Any other number leaves the last one running.
const (
	MellingerController Controller = 2
	LeeController       Controller = 5
	PayloadController   Controller = 7 // only in the authors' firmware; setpoints then mean the payload
)

const (
	ticksPerControl  = 2
	ticksPerPlanning = 10
	levelOutAfter    = 0.5   // s without a streamed setpoint
	gyroCutoff       = 80    // Hz
	accelCutoff      = 30    // Hz
	payloadCutoff    = 70    // Hz, for its velocity
	deadBand         = 0.107 // the share of a motor's largest force below which it stands still
)

// Crazyflie is one robot's firmware. Its methods other than Step are the packets that it can
// receive, rounded as the radio rounds them. It starts with its motors off, the Mellinger
// controller selected, and mass parameters that match the team's model.
type Crazyflie struct {
	// Volts is its battery's, under load. At zero the motors give what is asked, up to their full scale.
	Volts float64

	airframe      Airframe
	platform      Platform
	knowsPayloads bool
	ticks         int

	gyro, accelerometer lowPass
	filter              *kalman
	estimate            State
	payload             payloadTracker
	peers               []r3.Vec // the team's positions as last heard

	selected  float64 // stabilizer.controller
	active    Controller
	mellinger *mellinger
	lee       *Lee
	carrier   *payloadController

	setpoint   Setpoint
	streaming  bool // streamed setpoints outrank the planner
	streamedAt float64
	idle       bool // the setpoint means motors off
	planner    highLevel
	supervisor supervisor
	forces     [4]float64
}

// NewCrazyflie boots one of a team's robots, with stock firmware or with the authors' payload
// firmware. For an airframe of another size, the gains are scaled by its mass and inertia.
func NewCrazyflie(team *problem.Multirotors, robot int, payloadFirmware bool) *Crazyflie {
	a := AirframeOf(team, robot)
	c := &Crazyflie{
		airframe: a, platform: a.Platform(), knowsPayloads: payloadFirmware, peers: make([]r3.Vec, team.Size()), idle: true,
		gyro: newLowPass(gyroCutoff), accelerometer: newLowPass(accelCutoff),
		filter: newKalman(), payload: payloadTracker{filter: newLowPass(payloadCutoff)},
		selected: float64(MellingerController), active: MellingerController,
		mellinger: newMellinger(a), lee: NewLee(a), carrier: newPayloadController(team, robot),
	}
	c.estimate = c.filter.state()
	c.Arm(c.platform.ArmsItself)
	return c
}

// WakeInFlight skips the take-off: the robot is armed, and its filter has settled in a hover with
// the given heading. It believes itself level there, however a cable makes it lean.
func (c *Crazyflie) WakeInFlight(heading float64) {
	c.Arm(true)
	c.supervisor.flying = true
	c.filter.turnTo(Attitude(up, heading))
	c.accelerometer.in, c.accelerometer.out = [2]r3.Vec{upwardG, upwardG}, [2]r3.Vec{upwardG, upwardG}
}

func (c *Crazyflie) now() float64 { return float64(c.ticks) * Tick }

// Step runs the main loop once and returns the force asked of each motor.
func (c *Crazyflie) Step(imu *IMU) [4]float64 {
	rates, felt := c.gyro.pass(imu.Rates), c.accelerometer.pass(imu.SpecificForce)
	c.estimate = c.filter.state() // the filter's task runs after the main loop
	c.estimate.Rates = rates
	c.filter.sense(rates, felt, c.supervisor.flying)
	if c.knowsPayloads {
		c.payload.Velocity = c.payload.filter.pass(c.payload.difference)
	}
	c.switchController()
	if c.ticks%ticksPerPlanning == 0 {
		c.plan()
		c.supervise(felt.Z / problem.Gravity)
	}
	if c.ticks%ticksPerControl == 0 {
		c.forces = c.control()
	}
	c.ticks++
	return c.forces
}

func (c *Crazyflie) switchController() {
	wanted := Controller(c.selected)
	known := wanted == MellingerController || wanted == LeeController || wanted == PayloadController && c.knowsPayloads
	if wanted == c.active || !known {
		return
	}
	changesBody := wanted == PayloadController || c.active == PayloadController
	c.active = wanted
	c.resetControllers()
	if changesBody && !c.idle { // the old setpoint was meant for the other body
		c.fly(c.here(), c.here().Position, 0, 1)
		c.plan()
	}
}

func (c *Crazyflie) resetControllers() {
	c.mellinger.reset()
	c.lee.Reset()
	c.carrier.reset()
}

func (c *Crazyflie) plan() {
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

func (c *Crazyflie) control() [4]float64 {
	if c.idle || !c.supervisor.canFly() {
		c.resetControllers()
		return [4]float64{}
	}
	const dt = ticksPerControl * Tick
	state, to := &c.estimate, c.setpoint
	if c.streaming && c.now()-c.streamedAt > levelOutAfter {
		to = c.levelled()
	}
	var wrench Wrench
	switch c.active {
	case MellingerController:
		wrench = c.mellinger.update(state, &to, dt)
	case LeeController:
		wrench = c.lee.Update(state, &to, dt)
	case PayloadController:
		c.peers[c.carrier.self] = state.Position
		wrench = c.carrier.update(state, &c.payload.Motion, c.peers, &to, dt)
	}
	charged := c.airframe
	charged.MaxForce *= c.airframe.headroom(c.Volts)
	forces := charged.Mix(wrench)
	for i, force := range forces {
		if !(force >= deadBand*c.airframe.MaxForce) {
			forces[i] = 0
		} else if c.knowsPayloads && c.Volts > 0 && c.platform == Brushed && c.airframe.IsCrazyflie() {
			forces[i] = forkForce(force, c.Volts, c.active)
		}
	}
	return forces
}

// levelled is the stale setpoint without its horizontal part, so that the robot drifts.
func (c *Crazyflie) levelled() Setpoint {
	body := Motion{Position: c.estimate.Position, Velocity: c.estimate.Velocity}
	if c.active == PayloadController {
		body = c.payload.Motion
	}
	body.Position.Z, body.Velocity.Z, body.Acceleration.Z = c.setpoint.Position.Z, c.setpoint.Velocity.Z, c.setpoint.Acceleration.Z
	return Setpoint{Motion: body, Yaw: c.setpoint.Yaw}
}

// Estimate is what the robot believes about itself.
func (c *Crazyflie) Estimate() State { return c.estimate }

// FullState streams a setpoint, which holds until the next and stops the robot's own planner.
func (c *Crazyflie) FullState(s Setpoint) {
	const yawStep = 2 / (511 * math.Sqrt2) // of the compressed quaternion
	c.setpoint = Setpoint{Motion{overRadio(s.Position), overRadio(s.Velocity), overRadio(s.Acceleration)}, 0, overRadio(s.Rates)}
	if !math.IsNaN(s.Yaw) {
		c.setpoint.Yaw = yawStep * math.Round(s.Yaw/yawStep)
	}
	c.idle = false
	c.stream()
}

// CableState tells the payload controller what is planned for one robot's cable. It also issues
// the last streamed setpoint again, so before the first full state it stops the motors.
func (c *Crazyflie) CableState(robot int, s CableSetpoint) {
	if !c.knowsPayloads {
		return
	}
	c.carrier.plan[robot] = CableSetpoint{overRadio(s.Force), overRadio(s.Rate)}
	c.idle = c.idle || !c.streaming
	c.stream()
}

func (c *Crazyflie) stream() { c.streaming, c.streamedAt, c.planner = true, c.now(), highLevel{} }

// NotifySetpointsStop hands control back to the robot's planner. Streaming stopped that, so unless
// a move was commanded since the last streamed setpoint, the motors stop.
func (c *Crazyflie) NotifySetpointsStop() { c.streaming = false }

// HearRobot takes in the measured position of one of the team's robots, this one included, and
// its attitude, which is zero for a single marker.
func (c *Crazyflie) HearRobot(robot int, position r3.Vec, attitude quat.Number) {
	c.peers[robot] = overRadio(position)
	if robot == c.carrier.self {
		c.filter.locate(c.peers[robot], attitude)
	}
}

// HearPayload takes in the payload's measured position.
func (c *Crazyflie) HearPayload(position r3.Vec) { c.payload.hear(overRadio(position), c.now()) }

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
