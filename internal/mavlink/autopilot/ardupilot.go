package autopilot

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/control"
	"pcdbcbs/internal/mavlink/wire"
	"pcdbcbs/planner/problem"
)

// ArduPilot's parameters.
const (
	guidedTimeout   = 0.5         // GUID_TIMEOUT
	stationTimeout  = 1.0 + 1.0/3 // FS_GCS_TIMEOUT, and the longest until it is next checked
	takeOffSlewTime = 2.0         // TKOFF_SLEW_TIME, from no throttle to full

	pathAcceleration, pathClimbAcceleration = 2.5, 1.0 // WPNAV_ACCEL, WPNAV_ACCEL_Z
	pathJerk                                = 5.0      // PSC_JERK_XY, PSC_JERK_Z

	posXYP, velXYP, velXYI, velXYD = 1.0, 2.0, 1.0, 0.5 // PSC_POSXY_P, PSC_VELXY_P, _I, _D
	posZP, velZP, accZP, accZI     = 1.0, 5.0, 0.5, 1.0 // PSC_POSZ_P, PSC_VELZ_P, PSC_ACCZ_P, _I
)

// arduPilotModes holds the numbers of Brake, Loiter, Guided and Land.
var arduPilotModes = []uint32{holding: 17, piloted: 5, guided: 4, landing: 9}

type arduPilot struct {
	*Autopilot
	targetAt  float64
	takingOff bool
	path      control.Motion // what the controller really follows
	integral  r3.Vec         // horizontally of the velocity error, and vertically the lift's
}

func newArduPilot(a *Autopilot) *arduPilot {
	a.mode = piloted
	a.attitude.gain, a.attitude.maxLean = 4.5, problem.Gravity*math.Tan(math.Pi/6) // ATC_ANG_RLL_P; ANGLE_MAX
	return &arduPilot{Autopilot: a}
}

func (c *arduPilot) heartbeat() (uint8, uint32) {
	return wire.AutopilotArduPilot, arduPilotModes[c.mode]
}

func (c *arduPilot) landSpeed() float64 { return 0.5 } // LAND_SPEED

func (c *arduPilot) obey(command wire.Command) wire.Result {
	var done bool
	switch p := command.Params; {
	case command.Action == wire.SetMode:
		done = c.setMode(uint32(p[1]))
	case command.Action == wire.TakeOff:
		done = c.takeOff(float64(p[6]))
	case command.Action != wire.Arm:
		return wire.Unsupported
	case p[0] == 1:
		done = c.armed || c.tryArming()
	case c.landed || p[1] == wire.Force:
		c.disarm()
		done = true
	}
	if !done {
		return wire.Failed
	}
	return wire.Accepted
}

func (c *arduPilot) setMode(number uint32) bool {
	next := mode(slices.Index(arduPilotModes, number))
	if next < 0 || c.armed && next != landing && !c.located(c.now) {
		c.say(wire.SeverityWarning, "Mode change failed")
		return false
	}
	c.enter(next)
	return true
}

func (c *arduPilot) tryArming() bool {
	switch {
	case c.Defect != "":
		c.say(wire.SeverityCritical, "PreArm: "+c.Defect)
	case c.mode == landing || c.mode == holding:
		c.say(wire.SeverityCritical, "Arm: mode not armable")
	case !c.located(c.now):
		c.say(wire.SeverityCritical, "Arm: Need Position Estimate")
	default:
		c.takingOff = false
		c.arm()
	}
	return c.armed
}

func (c *arduPilot) takeOff(height float64) bool {
	if !c.armed || !c.landed || c.mode != guided || c.home.Z+height <= c.estimate.Position.Z {
		return false
	}
	c.stayHere()
	c.takingOff, c.goal.Position.Z = true, c.home.Z+height
	return true
}

func (c *arduPilot) supervise() {
	switch {
	case !c.armed:
	case c.mode == landing:
		if c.landed {
			c.disarm()
		}
	case !c.located(c.now):
		c.say(wire.SeverityCritical, "EKF Failsafe")
		c.enter(landing)
	case c.mode == guided && !math.IsInf(c.stationAt, -1) && c.now-c.stationAt > stationTimeout:
		c.say(wire.SeverityWarning, "GCS Failsafe")
		c.enter(landing)
	}
}

// follow ends a take-off, even one that has not left the ground yet.
func (c *arduPilot) follow(target control.Setpoint) {
	if c.mode == guided {
		c.goal, c.targetAt, c.takingOff = target, c.now, false
	}
}

func (c *arduPilot) steer() demand {
	if c.landed {
		return c.spoolUp()
	}
	if c.mode == guided { // the last target moves on by itself until it times out
		if c.now-c.targetAt > guidedTimeout {
			c.goal.Velocity, c.goal.Acceleration = r3.Vec{}, r3.Vec{}
		}
		advance(&c.goal.Motion)
	}
	c.shapePath()

	path, state := &c.path, &c.estimate
	away, slower := r3.Sub(path.Position, state.Position), r3.Sub(path.Velocity, state.Velocity)
	e := r3.Add(slower, r3.Vec{X: posXYP * away.X, Y: posXYP * away.Y, Z: posZP * away.Z})
	change := r3.Add(r3.Scale(posXYP, slower), r3.Sub(path.Acceleration, c.acceleration)) // of e
	lean := flat(r3.Add(r3.Add(path.Acceleration, c.integral), r3.Add(r3.Scale(velXYP, e), r3.Scale(velXYD, change))))

	// The vertical gains give a thousandth of full throttle for each cm/s².
	full := c.attitude.fullLift()
	lacking := full / 10 * (path.Acceleration.Z + velZP*e.Z - c.acceleration.Z)
	c.integral = r3.Add(c.integral, r3.Vec{X: velXYI * cycle * e.X, Y: velXYI * cycle * e.Y, Z: accZI * cycle * lacking})
	c.integral.Z = min(max(c.integral.Z, 0), full)
	return demand{lean, c.integral.Z + accZP*lacking}
}

// spoolUp raises the throttle after a take-off command, until the vehicle moves. Nothing else does.
func (c *arduPilot) spoolUp() demand {
	if !c.takingOff || c.mode != guided {
		c.integral = r3.Vec{}
		return demand{}
	}
	c.integral.Z += c.attitude.fullLift() * cycle / takeOffSlewTime
	c.path = control.Motion{Position: c.estimate.Position, Velocity: c.estimate.Velocity}
	if c.acceleration.Z > pathClimbAcceleration/2 || c.integral.Z > 0.9*c.attitude.fullLift() {
		c.landed, c.takingOff = false, false
	}
	return demand{lift: c.integral.Z}
}

// shapePath draws the path towards the goal, within the limits on acceleration and jerk.
func (c *arduPilot) shapePath() {
	advance(&c.path)
	away, slower := r3.Sub(c.goal.Position, c.path.Position), r3.Sub(c.goal.Velocity, c.path.Velocity)
	change := r3.Sub(c.goal.Acceleration, c.path.Acceleration)
	for _, axes := range []struct {
		of    func(r3.Vec) r3.Vec
		limit float64
	}{{flat, pathAcceleration}, {func(v r3.Vec) r3.Vec { return r3.Vec{Z: v.Z} }, pathClimbAcceleration}} {
		rate, gap := pathJerk/axes.limit, axes.of(away)
		approach := shorten(r3.Scale(rate, gap), math.Sqrt(2*axes.limit*r3.Norm(gap)))
		correction := shorten(r3.Scale(rate, r3.Add(approach, r3.Scale(2, axes.of(slower)))), axes.limit)
		c.path.Acceleration = r3.Add(c.path.Acceleration, shorten(r3.Add(axes.of(change), correction), pathJerk*cycle))
	}
}

func advance(m *control.Motion) {
	m.Position = r3.Add(m.Position, r3.Scale(cycle, m.Velocity))
	m.Velocity = r3.Add(m.Velocity, r3.Scale(cycle, m.Acceleration))
}
