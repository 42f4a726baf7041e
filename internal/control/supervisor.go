package control

// The bits of [Crazyflie.SupervisorInfo].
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

// supervisor decides whether the motors may turn. Locks and crashes last until a reboot.
type supervisor struct {
	disarmed, locked, crashed bool
	tiltedFor, invertedFor    float64
}

func (s *supervisor) canFly() bool { return !s.disarmed && !s.locked && !s.crashed }

func (c *Crazyflie) supervise() {
	const dt = ticksPerPlanning * Tick
	s, upright := &c.supervisor, AxesOf(c.estimator.Attitude).Z.Z
	lasting := func(so bool, since float64) float64 {
		if so {
			return since + dt
		}
		return 0
	}
	s.tiltedFor, s.invertedFor = lasting(upright < 0.5, s.tiltedFor), lasting(upright < -0.2, s.invertedFor)
	s.crashed = s.crashed || s.tiltedFor > 1 || s.invertedFor > 0.1
	s.locked = s.locked || c.streaming && !s.disarmed && c.now()-c.streamedAt > lockAfter
}

// Arm allows the motors to turn, or stops them.
func (c *Crazyflie) Arm(arm bool) { c.supervisor.disarmed = !arm }

// Emergency stops the motors for good.
func (c *Crazyflie) Emergency() { c.supervisor.locked = true }

// SupervisorInfo is the field of that name in Crazyswarm2's status message.
func (c *Crazyflie) SupervisorInfo() uint16 {
	s, info := &c.supervisor, AutoArm
	set := func(bits uint16, so bool) {
		if so {
			info |= bits
		}
	}
	set(CanBeArmed, !s.locked && !s.crashed)
	set(Armed|CanFly, s.canFly())
	set(Flying, s.canFly() && !c.idle)
	set(Tumbled|Crashed, s.crashed)
	set(Locked, s.locked)
	return info
}
