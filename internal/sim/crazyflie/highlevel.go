package crazyflie

import (
	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/crazyswarm/firmware"
	"pcdbcbs/internal/driver/vec"
)

// move returns the firmware's piece that leaves a setpoint smoothly and comes to rest at goal.
func move(from control.Setpoint, goal r3.Vec, yaw, duration float64) firmware.Piece {
	// What the distance, the first velocity and the first acceleration add to powers 4 to 7, in unit time.
	weights := [4][3]float64{{35, -20, -5}, {-84, 45, 10}, {70, -36, -7.5}, {-20, 10, 2}}
	p := firmware.Piece{Duration: duration}
	p.Position[0], p.Position[1], p.Position[2], p.Yaw[0] = from.Position, from.Velocity, r3.Scale(0.5, from.Acceleration), from.Yaw
	power := duration * duration * duration
	for i, w := range weights {
		power *= duration
		sum := vec.AddScaled(r3.Scale(w[0], r3.Sub(goal, from.Position)), w[1]*duration, from.Velocity)
		p.Position[4+i] = r3.Scale(1/power, vec.AddScaled(sum, w[2]*duration*duration, from.Acceleration))
		p.Yaw[4+i] = w[0] * (yaw - from.Yaw) / power
	}
	return p
}

// highLevel is the firmware's own planner. Without pieces it is stopped, which means motors off.
type highLevel struct {
	pieces    []firmware.Piece
	began     float64
	timescale float64
	shift     r3.Vec
	landing   bool // it stops at the end instead of holding it
}

func (h *highLevel) stopped() bool { return len(h.pieces) == 0 }

// at returns the setpoint of a planner that is not stopped, and whether its trajectory is over.
func (h *highLevel) at(now float64) (s control.Setpoint, finished bool) {
	t := (now - h.began) / h.timescale
	for i := range h.pieces {
		piece := &h.pieces[i]
		if t < piece.Duration {
			s, rate := piece.At(t), 1/h.timescale
			s.Position, s.Velocity, s.Acceleration = r3.Add(s.Position, h.shift), r3.Scale(rate, s.Velocity), r3.Scale(rate*rate, s.Acceleration)
			s.Rates = r3.Scale(rate, s.Rates)
			return s, false
		}
		t -= piece.Duration
	}
	last := &h.pieces[len(h.pieces)-1]
	end := last.At(last.Duration)
	return control.Setpoint{Motion: control.Motion{Position: r3.Add(end.Position, h.shift)}, Yaw: end.Yaw}, true
}

// Takeoff climbs to an absolute height and turns to yaw 0. Only a stopped planner obeys.
func (c *Firmware) Takeoff(height, duration float64) {
	if c.planner.stopped() {
		from := c.here()
		c.fly(from, r3.Vec{X: from.Position.X, Y: from.Position.Y, Z: height}, 0, duration)
	}
}

// Land descends to an absolute height and then stops the motors, wherever the floor is.
func (c *Firmware) Land(height, duration float64) {
	from := control.Setpoint{Motion: control.Motion{Position: c.planned().Position}, Yaw: c.planned().Yaw}
	c.fly(from, r3.Vec{X: from.Position.X, Y: from.Position.Y, Z: height}, from.Yaw, duration)
	c.planner.landing = true
}

// GoTo flies to a goal, which if relative counts from the current setpoint.
func (c *Firmware) GoTo(goal r3.Vec, yaw, duration float64, relative bool) {
	from := c.planned()
	if relative {
		goal, yaw = r3.Add(goal, from.Position), yaw+from.Yaw
	}
	c.fly(from, goal, yaw, duration)
}

// StartTrajectory flies pieces, taking timescale times as long. If relative, they begin at the current setpoint.
func (c *Firmware) StartTrajectory(pieces []firmware.Piece, timescale float64, relative bool) {
	var shift r3.Vec
	if relative && len(pieces) > 0 {
		shift = r3.Sub(c.planned().Position, pieces[0].Position[0])
	}
	c.planner = highLevel{pieces: pieces, began: c.now(), timescale: timescale, shift: shift}
}

func (c *Firmware) fly(from control.Setpoint, goal r3.Vec, yaw, duration float64) {
	c.StartTrajectory([]firmware.Piece{move(from, goal, yaw, max(duration, firmware.Tick))}, 1, false)
}

// planned is where a new move begins.
func (c *Firmware) planned() control.Setpoint {
	if c.planner.stopped() {
		return c.here()
	}
	s, _ := c.planner.at(c.now())
	return s
}

// here is a setpoint at rest where the body is that setpoints are meant for.
func (c *Firmware) here() control.Setpoint {
	if c.active == firmware.Payload {
		return control.Setpoint{Motion: control.Motion{Position: c.payload.Position}}
	}
	axes := control.AxesOf(c.estimate.Attitude)
	return control.Setpoint{Motion: control.Motion{Position: c.estimate.Position}, Yaw: axes.Yaw()}
}
