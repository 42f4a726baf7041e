package offboard

import (
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/mavlink/wire"
	"pcdbcbs/planner/problem"
)

// Gains are those of ArduPilot's horizontal position controller.
type Gains struct {
	Position float64 // PSC_POSXY_P
	P, I, D  float64 // PSC_VELXY_P, _I and _D
}

// StockGains returns the gains with which ArduPilot Copter ships since 4.6.2.
func StockGains() Gains { return Gains{Position: 1, P: 2, I: 1, D: 0.25} }

// Sound reports whether the gains are plausible and, by Routh's criterion, well within those that
// are stable. A [Guide] needs that.
func (k Gains) Sound() bool {
	const margin = 1.5
	inRange := 0.5 <= k.Position && k.Position <= 2 && 0.1 <= k.P && k.P <= 6 && 0.02 <= k.I && k.I <= 6 && 0 <= k.D && k.D <= 1
	return inRange && (k.P+k.D*k.Position)*(k.P*k.Position+k.I) > margin*(1+k.D)*k.I*k.Position
}

// Guide makes one vehicle's position targets, with its cable's force fed forward.
//
// PX4 adds a target's acceleration to what its controller asks for, so the force goes there.
// ArduPilot only uses it to shape a path, along which a force in disguise would move the vehicle
// and not hold the cable. For ArduPilot, the guide predicts how far the cable would drag the vehicle
// until the controller's integral has caught up, and aims that far to the other side. That offset
// dies away whenever the force is steady, so wrong gains leave no lasting error. Vertically none is
// needed, as ArduPilot feels the load with its accelerometer.
type Guide struct {
	Autopilot uint8   // wire.AutopilotPX4 or wire.AutopilotArduPilot
	Mass      float64 // of the vehicle, kg
	Gains     Gains

	// What it has integrated so far, exported so that it can be handed to another process.
	Last     time.Duration
	Offset   control.Motion
	Integral r3.Vec
}

// Target returns the message for a setpoint, without an addressee. Call it in order of time.
func (g *Guide) Target(now time.Duration, s driver.RobotSetpoint) wire.PositionTarget {
	loaded := r3.Add(s.Acceleration, r3.Scale(1/g.Mass, s.Force))
	// Both autopilots tilt as if their thrust bore gravity alone, and then raise it to what the load needs.
	share := problem.Gravity / max(problem.Gravity+loaded.Z, problem.Gravity/2)
	lean := r3.Vec{X: share * loaded.X, Y: share * loaded.Y, Z: loaded.Z}

	if g.Autopilot == wire.AutopilotPX4 {
		s.Acceleration = lean
	} else {
		g.aimOff(now, r3.Vec{X: lean.X - s.Acceleration.X, Y: lean.Y - s.Acceleration.Y})
		s.Position = r3.Add(s.Position, g.Offset.Position)
		s.Velocity = r3.Add(s.Velocity, g.Offset.Velocity)
		s.Acceleration = r3.Add(s.Acceleration, g.Offset.Acceleration)
	}
	return wire.PositionTarget{
		BootMillis: uint32(now.Milliseconds()), Frame: wire.FrameLocalNED, Ignore: wire.IgnoreYawRate,
		Position: toNED(s.Position), Velocity: toNED(s.Velocity), Acceleration: toNED(s.Acceleration), Yaw: heading(s.Yaw),
	}
}

// aimOff advances a point mass that ArduPilot's controller holds at zero while push acts on it.
func (g *Guide) aimOff(now time.Duration, push r3.Vec) {
	const longestStep = 50 * time.Millisecond // keeps Euler's method stable after a pause
	dt := min(now-g.Last, longestStep).Seconds()
	g.Last = now

	o, k := &g.Offset, g.Gains
	o.Velocity = r3.Add(o.Velocity, r3.Scale(dt, o.Acceleration))
	o.Position = r3.Add(o.Position, r3.Scale(dt, o.Velocity))
	velocityError := r3.Add(r3.Scale(k.Position, o.Position), o.Velocity)
	g.Integral = r3.Add(g.Integral, r3.Scale(k.I*dt, velocityError))
	resistance := r3.Add(g.Integral, r3.Add(r3.Scale(k.P, velocityError), r3.Scale(k.D*k.Position, o.Velocity)))
	o.Acceleration = r3.Scale(1/(1+k.D), r3.Sub(push, resistance))
}
