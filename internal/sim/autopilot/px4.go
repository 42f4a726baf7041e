package autopilot

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/mavlink/wire"
	"pcdbcbs/planner/problem"
)

// PX4's parameters that docs/mavlink.md leaves as they are.
const (
	px4Reckoning     = 5.0 // EKF2_NOAID_TOUT
	px4LandSpeed     = 0.7 // MPC_LAND_SPEED
	offboardLeadTime = 1.0 // of setpoints, which its manual asks for before Offboard
	spoolUpTime      = 1.0 // COM_SPOOLUP_TIME
	disarmLandTime   = 2.0 // COM_DISARM_LAND
	takeOffRampTime  = 3.0 // MPC_TKO_RAMP_T

	px4SpeedUp, px4SpeedDown = 3.0, 1.5 // MPC_Z_VEL_MAX_UP, _DN
	px4LeastThrottle         = 0.12     // MPC_THR_MIN

	xyPosition, xyP, xyI, xyD = 0.95, 1.8, 0.4, 0.2 // MPC_XY_P, MPC_XY_VEL_P_ACC, _I_ACC, _D_ACC
	zPosition, zP, zI         = 1.0, 4.0, 2.0       // MPC_Z_P, MPC_Z_VEL_P_ACC, _I_ACC
)

// px4Modes holds each mode's main mode and sub-mode.
var px4Modes = [...][2]uint32{holding: {4, 3}, piloted: {3, 0}, guided: {6, 0}, landing: {4, 6}}

type px4 struct {
	*Autopilot
	chosen                mode    // which it returns to when a failsafe has cleared
	troubledAt            float64 // when a failsafe began that only a choice of mode clears, or +Inf
	streamSince, targetAt float64
	rampSince             float64
	flown                 bool // since it was armed
	integral              r3.Vec
}

func newPX4(a *Autopilot) *px4 {
	a.attitude.gain, a.attitude.maxLean = 6.5, problem.Gravity // MC_ROLL_P; 45 degrees
	a.reckoningTime = px4Reckoning
	a.Parameters = map[string]float64{
		"COM_OF_LOSS_T": 1, "COM_OBL_RC_ACT": 4, "COM_FAIL_ACT_T": 0, "COM_LOW_BAT_ACT": 2, "GF_ACTION": 2,
		"NAV_DLL_ACT": 0, "NAV_RCL_ACT": 3, "COM_RCL_EXCEPT": 0, "COM_RC_IN_MODE": 3,
		"EKF2_EV_CTRL": 11, "EKF2_HGT_REF": 3, "EKF2_EV_DELAY": 25, "EKF2_EVP_NOISE": 0.03,
	}
	return &px4{Autopilot: a, troubledAt: math.Inf(1), targetAt: math.Inf(-1), rampSince: math.Inf(-1)}
}

func (p *px4) heartbeat() (uint8, uint32) {
	return wire.AutopilotPX4, px4Modes[p.mode][0]<<16 | px4Modes[p.mode][1]<<24
}

func (p *px4) ready() bool { return p.Defect == "" && p.mode != landing }

func (p *px4) charge() int { return p.Charge }

func (p *px4) signalLost() bool { return p.now-p.targetAt > p.Parameters["COM_OF_LOSS_T"] }

// obstacle returns why a mode cannot run now, or "".
func (p *px4) obstacle(m mode) string {
	switch {
	case m == landing:
		return ""
	case !p.located(p.now):
		return "No valid local position estimate"
	case m == guided && (p.signalLost() || p.targetAt-p.streamSince < offboardLeadTime):
		return "No offboard signal"
	}
	return ""
}

func (p *px4) obey(c wire.Command) wire.Result {
	switch {
	case c.Action == wire.SetMode:
		return p.setMode([2]uint32{uint32(c.Params[1]), uint32(c.Params[2])})
	case c.Action == wire.Arm && c.Params[0] == 1:
		return p.tryArming()
	case c.Action == wire.Arm && !p.landed && c.Params[1] != wire.Force:
		p.say(wire.SeverityCritical, "Disarming denied: not landed\t")
		return wire.TemporarilyRejected
	case c.Action == wire.Arm:
		p.disarm()
		return wire.Accepted
	case c.Action == wire.SetInterval && uint32(c.Params[0]) == wire.ID(wire.Heartbeat{}):
		return wire.Failed
	}
	return wire.Unsupported
}

// setMode checks nothing while disarmed.
func (p *px4) setMode(number [2]uint32) wire.Result {
	for m, known := range px4Modes {
		if known == number && (!p.armed || p.obstacle(mode(m)) == "") {
			p.switchTo(mode(m))
			return wire.Accepted
		}
	}
	return wire.TemporarilyRejected
}

func (p *px4) switchTo(next mode) {
	if next != p.chosen {
		p.chosen, p.troubledAt = next, math.Inf(1)
		p.brakeInto(next)
	}
}

func (p *px4) failsafe(string) { p.troubledAt = min(p.troubledAt, p.now) }

// brakeInto enters a mode, which aims for where MPC_ACC_HOR and MPC_JERK_AUTO let the vehicle stop.
func (p *px4) brakeInto(next mode) {
	const acceleration, delay = 3.0, 0.6
	if next == p.mode {
		return
	}
	p.enter(next)
	velocity := flat(p.estimate.Velocity)
	p.goal.Position = r3.Add(p.goal.Position, r3.Scale(delay+r3.Norm(velocity)/(2*acceleration), velocity))
	if next == landing {
		p.goal.Velocity.Z = -px4LandSpeed
	}
}

func (p *px4) tryArming() wire.Result {
	defect := p.Defect
	if p.mode == landing {
		defect = "Mode not suitable for arming"
	} else if defect == "" {
		defect = p.obstacle(p.mode)
	}
	if defect != "" && !p.armed {
		p.say(wire.SeverityCritical, "Preflight Fail: "+defect+"\t")
		p.say(wire.SeverityCritical, "Arming denied: Resolve system health failures first\t")
		return wire.TemporarilyRejected
	}
	p.flown = p.flown && p.armed
	p.arm()
	return wire.Accepted
}

// supervise overrides the chosen mode for just as long as a failsafe lasts. So a vehicle that is
// landing for want of setpoints goes back to Offboard when they return.
func (p *px4) supervise() {
	if p.armed && p.landed && p.flown && p.now-p.groundedAt > disarmLandTime {
		p.disarm()
	}
	next := p.chosen
	switch {
	case !p.armed:
		p.troubledAt = math.Inf(1)
	case p.located(p.now) && p.now >= p.troubledAt && p.now < p.troubledAt+p.Parameters["COM_FAIL_ACT_T"]:
		next = holding
	case !p.located(p.now), next == guided && p.signalLost(), p.now >= p.troubledAt:
		next = landing
	}
	if p.mode == p.chosen && next != p.chosen {
		p.say(wire.SeverityCritical, "Failsafe activated\t")
	}
	p.brakeInto(next)
}

func (p *px4) follow(target control.Setpoint) {
	if p.signalLost() {
		p.streamSince = p.now
	}
	if p.targetAt = p.now; p.mode == guided {
		p.goal = target
	}
}

// steer holds the last target as it is, however old. Any part of it that points up starts a take-off.
func (p *px4) steer() demand {
	if p.mode != guided {
		advance(&p.goal.Motion)
	}
	goal, state := p.goal.Motion, &p.estimate
	if p.landed {
		rising := goal.Position.Z > state.Position.Z || goal.Velocity.Z > 0 || goal.Acceleration.Z > 0
		if p.mode != guided || !rising || p.now-p.groundedAt < spoolUpTime {
			p.integral = r3.Vec{}
			return demand{}
		}
		p.landed, p.rampSince = false, p.now
	}
	p.flown = true
	speedUp, leastLift := px4SpeedUp, px4LeastThrottle*p.attitude.fullLift()
	if ramp := (p.now - p.rampSince) / takeOffRampTime; ramp < 1 {
		const thrustless = -problem.Gravity / zP // the limit at which the controller asks for no thrust
		speedUp, leastLift, goal.Acceleration.Z = thrustless+ramp*(px4SpeedUp-thrustless), 0, 0
	}

	away := r3.Sub(goal.Position, state.Position)
	wanted := r3.Add(goal.Velocity, r3.Vec{X: xyPosition * away.X, Y: xyPosition * away.Y, Z: zPosition * away.Z})
	wanted.Z = min(max(wanted.Z, -px4SpeedDown), speedUp)
	e := r3.Sub(wanted, state.Velocity)
	total := r3.Add(goal.Acceleration, p.integral)
	lean := r3.Add(flat(total), flat(r3.Sub(r3.Scale(xyP, e), r3.Scale(xyD, p.acceleration))))
	lift := problem.Gravity + total.Z + zP*e.Z

	if lift <= leastLift && e.Z < 0 || lift >= p.attitude.fullLift() && e.Z > 0 {
		e.Z = 0
	}
	p.integral = r3.Add(p.integral, r3.Vec{X: xyI * cycle * e.X, Y: xyI * cycle * e.Y, Z: zI * cycle * e.Z})
	return demand{lean, max(lift, leastLift)}
}
