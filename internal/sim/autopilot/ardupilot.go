package autopilot

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/mavlink/wire"
	"pcdbcbs/internal/driver/vec"
	"pcdbcbs/planner/problem"
)

// ArduPilot's constants, and the parameters that docs/mavlink.md leaves as they are.
const (
	failsafePause      = 4.0 // it hovers before any landing by a failsafe
	armingDelay        = 2.0 // before the motors spool up
	estimatorStart     = 4.0 // after boot; an origin from before is forgotten
	stationCheckPeriod = 1.0 / 3
	arduPilotReckoning = 8.0 // without poses: 7 s until EKF3 gives up, and 1 s until that is believed
	arduPilotLandSpeed = 0.5 // LAND_SPEED
	takeOffSlewTime    = 2.0 // TKOFF_SLEW_TIME, from no throttle to full

	pathAcceleration, pathClimbAcceleration = 2.5, 1.0 // WPNAV_ACCEL, WPNAV_ACCEL_Z
	pathJerk                                = 5.0      // PSC_JERK_XY, PSC_JERK_Z

	posXYP, velXYP, velXYI, velXYD = 1.0, 2.0, 1.0, 0.25 // PSC_POSXY_P, PSC_VELXY_P, _I, _D
	posZP, velZP, accZP, accZI     = 1.0, 5.0, 0.5, 1.0  // PSC_POSZ_P, PSC_VELZ_P, PSC_ACCZ_P, _I
)

// arduPilotModes holds the numbers of Brake, Loiter, Guided and Land.
var arduPilotModes = []uint32{holding: 17, piloted: 5, guided: 4, landing: 9}

type arduPilot struct {
	*Autopilot
	targetAt   float64
	takingOff  bool
	pausing    bool    // in Land
	checkedAt  float64 // for the ground station
	bootCharge int
	started    bool // its estimator
	hasDatum   bool
	path       control.Motion // what the controller really follows
	integral   r3.Vec         // horizontally of the velocity error, and vertically the lift's
}

func newArduPilot(a *Autopilot) *arduPilot {
	a.mode, a.reckoningTime = piloted, arduPilotReckoning
	a.Parameters = map[string]float64{
		"MAV_GCS_SYSID": 255, "FS_GCS_ENABLE": 5, "FS_GCS_TIMEOUT": 1, "GUID_TIMEOUT": 0.5,
		"FS_EKF_ACTION": 1, "FS_THR_ENABLE": 3, "FS_OPTIONS": 16, "FENCE_ENABLE": 0, "FENCE_ACTION": 1,
		"BATT_MONITOR": 4, "BATT_FS_LOW_ACT": 1, "BATT_FS_CRT_ACT": 1,
		"VISO_TYPE": 1, "VISO_DELAY_MS": 25, "VISO_POS_M_NSE": 0.1, "GPS1_TYPE": 0, "EK3_OGN_HGT_MASK": 4,
		"EK3_SRC1_POSXY": 6, "EK3_SRC1_POSZ": 6, "EK3_SRC1_YAW": 6, "EK3_SRC1_VELXY": 0, "EK3_SRC1_VELZ": 0,
		"PSC_POSXY_P": posXYP, "PSC_VELXY_P": velXYP, "PSC_VELXY_I": velXYI, "PSC_VELXY_D": velXYD,
	}
	a.attitude.gain, a.attitude.maxLean = 4.5, problem.Gravity*math.Tan(math.Pi/6) // ATC_ANG_RLL_P; ANGLE_MAX
	return &arduPilot{Autopilot: a}
}

func (c *arduPilot) heartbeat() (uint8, uint32) {
	return wire.AutopilotArduPilot, arduPilotModes[c.mode]
}

// charge takes the battery for full at boot, and subtracts what its current sensor has seen since.
func (c *arduPilot) charge() int {
	const voltageOnly = 3
	if c.Parameters["BATT_MONITOR"] == voltageOnly {
		return -1
	}
	return min(100-c.bootCharge+c.Charge, 100)
}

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
	c.switchTo(next)
	return true
}

// switchTo does not end the pause of a vehicle that is in Land already. A new mode is told at once.
func (c *arduPilot) switchTo(next mode) {
	if next != c.mode {
		c.enter(next)
		c.pausing = false
		c.tell(wire.Heartbeat{})
	}
}

func (c *arduPilot) failsafe(cause string) {
	c.say(wire.SeverityWarning, cause+" Failsafe")
	c.switchTo(landing)
	c.pausing = true
}

func (c *arduPilot) ready() bool { return c.Defect == "" && c.hasDatum }

func (c *arduPilot) tryArming() bool {
	switch {
	case c.Defect != "":
		c.say(wire.SeverityCritical, "PreArm: "+c.Defect)
	case c.mode == landing || c.mode == holding:
		c.say(wire.SeverityCritical, "Arm: mode not armable")
	case !c.located(c.now) || c.origin == nil:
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
	c.startUp()
	checking := c.now-c.checkedAt >= stationCheckPeriod
	if checking {
		c.checkedAt = c.now
	}
	switch {
	case !c.armed:
	case c.mode == landing:
		if c.landed {
			c.disarm()
		}
	case !c.located(c.now):
		c.failsafe("EKF")
	case checking && c.mode == guided && !math.IsInf(c.stationAt, -1) && c.now-c.stationAt > c.Parameters["FS_GCS_TIMEOUT"]:
		c.failsafe("GCS")
	}
}

// startUp is what happens between power and the first flight. Unless a parameter says otherwise, the
// height that the vehicle has when it gets its origin is added to its estimate for good.
func (c *arduPilot) startUp() {
	const keepDatum = 4
	if c.ticks == ticksPerCycle {
		c.bootCharge = c.Charge
	}
	switch {
	case c.armed:
	case !c.started && c.now >= estimatorStart:
		c.started, c.origin = true, nil
	case c.started && c.origin != nil && !c.hasDatum:
		if c.hasDatum = true; c.Parameters["EK3_OGN_HGT_MASK"] != keepDatum {
			c.EstimateSlip.Z += c.estimate.Position.Z
		}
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
		if c.now-c.targetAt > c.Parameters["GUID_TIMEOUT"] {
			c.goal.Velocity, c.goal.Acceleration = r3.Vec{}, r3.Vec{}
		}
		advance(&c.goal.Motion)
	} else { // only the velocity is steered, so the vehicle stays where braking leaves it
		c.goal.Position = c.path.Position
	}
	if c.mode == landing && (!c.pausing || c.now-c.enteredAt >= failsafePause) {
		c.goal.Velocity.Z = -arduPilotLandSpeed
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
	if !c.takingOff || c.mode != guided || c.now-c.groundedAt < armingDelay {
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
		approach := vec.Shorten(r3.Scale(rate/2, gap), math.Sqrt(axes.limit*r3.Norm(gap)))
		correction := vec.Shorten(r3.Scale(rate, r3.Add(approach, axes.of(slower))), axes.limit)
		c.path.Acceleration = r3.Add(c.path.Acceleration, vec.Shorten(r3.Add(axes.of(change), correction), pathJerk*cycle))
	}
}

func advance(m *control.Motion) {
	m.Position = r3.Add(m.Position, r3.Scale(cycle, m.Velocity))
	m.Velocity = r3.Add(m.Velocity, r3.Scale(cycle, m.Acceleration))
}
