package crazyflie

import "pcdbcbs/internal/driver/crazyswarm/firmware"

// The supervisor's times, in seconds.
const (
	lockAfter    = 2.0  // without a streamed setpoint
	rearmAfter   = 0.2  // being disarmed, on a platform that arms itself
	disarmUnused = 30.0 // after arming
)

// supervisor decides whether the motors may turn. Locks and crashes last until a reboot.
type supervisor struct {
	armed, flying, locked, crashed bool
	thrustAt                       float64 // when a motor last turned
	changeAt                       float64 // when it arms or disarms by itself, unless it flies
	tiltedFor, invertedFor         float64
	// Until LandedFor is over, the authors' firmware lets the motors turn even if it is disarmed. It
	// then refuses to be armed, and locks at the first thrust.
	lingering bool
}

func (s *supervisor) canFly() bool { return (s.armed || s.lingering) && !s.locked && !s.crashed }

// supervise takes the accelerometer's reading along the thrust, in g.
func (c *Firmware) supervise(upright float64) {
	const dt = firmware.TicksPerPlanning * firmware.Tick
	s, now := &c.supervisor, c.now()
	lasting := func(so bool, since float64) float64 {
		if so {
			return since + dt
		}
		return 0
	}
	s.tiltedFor, s.invertedFor = lasting(upright < 0.5, s.tiltedFor), lasting(upright < -0.2, s.invertedFor)
	s.crashed = s.crashed || s.tiltedFor > 1 || s.invertedFor > 0.1

	if c.forces != [4]float64{} {
		s.flying, s.thrustAt = true, now
	}
	s.flying = s.flying && now-s.thrustAt < firmware.FlyingFor
	s.locked = s.locked || s.flying && s.armed && c.streaming && now-c.streamedAt > lockAfter || s.flying && s.lingering && !s.armed
	s.lingering = c.knowsPayloads && (s.flying && s.armed || s.lingering && now-s.thrustAt < firmware.FlyingFor+firmware.LandedFor)
	switch {
	case s.flying && s.armed:
		s.changeAt = now + firmware.LandedFor
	case now >= s.changeAt && (s.armed || c.platform.ArmsItself):
		c.Arm(!s.armed)
	}
}

// Arm allows the motors to turn, or stops them. The authors' firmware locks a robot that is
// disarmed while it counts as flying.
func (c *Firmware) Arm(arm bool) {
	s := &c.supervisor
	if arm == s.armed || arm && s.lingering {
		return
	}
	s.armed, s.changeAt = arm, c.now()+disarmUnused
	if !arm {
		s.locked, s.changeAt = s.locked || s.flying && c.knowsPayloads, c.now()+rearmAfter
	}
}

// Emergency stops the motors for good.
func (c *Firmware) Emergency() { c.supervisor.locked = true }

// SupervisorInfo is the field of that name in Crazyswarm2's status message.
func (c *Firmware) SupervisorInfo() (info uint16) {
	s := &c.supervisor
	set := func(bits uint16, so bool) {
		if so {
			info |= bits
		}
	}
	set(firmware.CanBeArmed, !s.armed && !s.lingering && !s.locked && !s.crashed)
	set(firmware.Armed, s.armed && s.canFly())
	set(firmware.CanFly, s.canFly())
	set(firmware.AutoArm, c.platform.ArmsItself)
	set(firmware.Flying, s.flying)
	set(firmware.Tumbled|firmware.Crashed, s.crashed)
	set(firmware.Locked, s.locked)
	return info
}
