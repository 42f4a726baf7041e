package mavlink

import (
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/mavlink/offboard"
	"pcdbcbs/internal/driver/mavlink/wire"
)

const (
	// leadTime is how long PX4 gets setpoints before it is asked to follow them. It wants over a second.
	leadTime = 1300 * time.Millisecond
	// risenShare, of the hop, is the height at which a vehicle has taken off.
	risenShare = 0.85
	// pressSpeed, in m/s, is that of the descent which keeps a vehicle on the ground.
	pressSpeed = 0.7
)

var takeOffSteps = []step{
	{
		task: "receive setpoints", patience: 2 * leadTime,
		done: func(v *vehicle) bool { return !v.dialect.streamsFirst || v.now-v.progress.began >= leadTime },
	},
	{
		task: "enter its guided mode", patience: 3 * time.Second,
		command: func(v *vehicle) *wire.Command { return v.dialect.setMode(v.dialect.guided) },
		done:    func(v *vehicle) bool { return v.beat.message.Mode == v.dialect.guided },
		finish:  func(v *vehicle) { v.modes = []uint32{v.dialect.guided} },
	},
	{
		task: "arm", patience: 4 * time.Second,
		begin:   (*vehicle).disagreement,
		command: func(*vehicle) *wire.Command { return &wire.Command{Action: wire.Arm, Params: [7]float32{1}} },
		done:    (*vehicle).armed,
		finish:  func(v *vehicle) { v.flying = true },
	},
	{
		task: "keep its estimate", patience: time.Second,
		begin: (*vehicle).disagreement, // arming may reset an estimator
		done:  func(*vehicle) bool { return true },
	},
	{
		task: "take off", patience: 10 * time.Second,
		begin: func(v *vehicle) error {
			if v.dialect.streamsFirst {
				v.standing = v.climb
			}
			return nil
		},
		command: func(v *vehicle) *wire.Command {
			if v.dialect.streamsFirst {
				return nil
			}
			return &wire.Command{Action: wire.TakeOff, Params: [7]float32{6: float32(v.hop)}}
		},
		done: func(v *vehicle) bool { return v.state.message.Landed != wire.OnGround },
	},
	{
		task: "rise", patience: 8 * time.Second,
		done: func(v *vehicle) bool { return v.body.Position.Z-v.floor.Position.Z >= risenShare*v.hop },
	},
}

var landingSteps = []step{
	{
		task: "enter its landing mode", patience: 3 * time.Second,
		begin: func(v *vehicle) error {
			if len(v.modes) > 0 {
				v.modes = append(v.modes, v.dialect.land)
				v.press(v.here())
			}
			return nil
		},
		command: func(v *vehicle) *wire.Command {
			if !v.beat.within(v.linkTimeout, v.now) {
				return nil // its pilot may have taken it over unheard
			}
			return v.dialect.setMode(v.dialect.land)
		},
		done: func(v *vehicle) bool { return !v.flying || v.grounded() || v.beat.message.Mode == v.dialect.land },
	},
	{
		task: "land", patience: 20 * time.Second,
		done: func(v *vehicle) bool { return !v.flying || v.grounded() },
	},
	{
		task: "disarm", patience: 3 * time.Second,
		command: func(v *vehicle) *wire.Command {
			if len(v.modes) == 0 {
				return nil
			}
			return &wire.Command{Action: wire.Arm}
		},
		// An older heartbeat would not show an arming that was still under way.
		done: func(v *vehicle) bool { return len(v.modes) == 0 || v.disarmedSince(v.progress.began+pulsePeriod) },
	},
}

var emergencySteps = []step{{
	task: "cut its motors", patience: time.Minute, insist: true,
	command: func(*vehicle) *wire.Command {
		return &wire.Command{Action: wire.Arm, Params: [7]float32{0, wire.Force}}
	},
	done: func(v *vehicle) bool { return v.disarmedSince(v.progress.began + pulsePeriod) },
}}

// begin readies a vehicle for takeOffSteps.
func (v *vehicle) begin(hop float64) {
	v.progress, v.floor, v.hop = progress{}, v.here(), hop
	v.voiceDoubts()
	v.guide = offboard.Guide{Autopilot: v.beat.message.Autopilot, Mass: v.mass}
	v.guide.Gains, _ = v.ownGains()
	if v.dialect.streamsFirst {
		v.press(v.floor)
	}
}

// letGo ends our claim on a vehicle.
func (v *vehicle) letGo() { v.modes, v.flying, v.standing = nil, false, nil }

func (v *vehicle) here() driver.RobotSetpoint {
	body := control.AxesOf(v.body.Orientation)
	return driver.RobotSetpoint{Motion: control.Motion{Position: v.body.Position}, Yaw: body.Yaw()}
}

// press streams a descent to below where the vehicle stood. PX4 takes off as soon as any part of a
// setpoint points up, if only by noise, and detects a landing only while the velocity points down.
func (v *vehicle) press(above driver.RobotSetpoint) {
	above.Position.Z, above.Velocity = v.floor.Position.Z-v.hop, r3.Vec{Z: -pressSpeed}
	v.standing = func() driver.RobotSetpoint { return above }
}

// climb is the setpoint for PX4's take-off. Its thrust ramp leaves the controller's integral far
// below zero, against which a position just above the floor would take many seconds to lift it.
func (v *vehicle) climb() driver.RobotSetpoint {
	const urge = 2.0 // 1/s
	up := v.floor
	up.Position.Z += v.hop
	up.Velocity.Z = urge * min(max(up.Position.Z-v.body.Position.Z, 0), v.hop)
	return up
}

func (v *vehicle) grounded() bool {
	return !v.armed() || v.state.at > v.progress.began && v.state.message.Landed == wire.OnGround
}

func (v *vehicle) disarmedSince(t time.Duration) bool { return v.beat.at > t && !v.armed() }
