package autopilot

import (
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver/control"
	"pcdbcbs/internal/driver/mavlink/wire"
)

// radio is the state of an autopilot's MAVLink port.
type radio struct {
	outbox    []wire.Message
	streams   []stream
	texts     uint16
	stationAt float64 // when a ground station's heartbeat last came, or -Inf
}

// stream is a message that is sent at an interval, or on request only if that is zero.
type stream struct {
	like          wire.Message
	interval, due float64
}

func newRadio() radio {
	return radio{stationAt: math.Inf(-1), streams: []stream{
		{like: wire.Heartbeat{}, interval: 1}, {like: wire.SystemStatus{}}, {like: wire.Attitude{}},
		{like: wire.LocalPosition{}}, {like: wire.ExtendedState{}}, {like: wire.Origin{}},
	}}
}

func (a *Autopilot) say(severity uint8, text string) {
	a.texts++
	for _, chunk := range wire.SplitText(severity, a.texts, text) {
		a.outbox = append(a.outbox, chunk)
	}
}

// report sends the streams that are due.
func (a *Autopilot) report() {
	for i := range a.streams {
		if s := &a.streams[i]; s.interval > 0 && a.now >= s.due {
			s.due = a.now + s.interval
			a.tell(s.like)
		}
	}
}

// tell sends a message of the same type as like, if it has the contents for one.
func (a *Autopilot) tell(like wire.Message) {
	bootMillis := uint32(a.now * 1000)
	switch like.(type) {
	case wire.Heartbeat:
		beat := wire.Heartbeat{Type: wire.TypeQuadrotor, Flags: wire.FlagCustomMode, Status: wire.StatusStandby, Version: wire.HeartbeatVersion}
		if beat.Autopilot, beat.Mode = a.firmware.heartbeat(); a.armed {
			beat.Flags, beat.Status = beat.Flags|wire.FlagArmed, wire.StatusActive
		}
		a.outbox = append(a.outbox, beat)
	case wire.SystemStatus:
		status := wire.SystemStatus{Enabled: wire.SensorPreArm, Voltage: uint16(1000 * a.voltage()), Current: -1, Charge: int8(a.firmware.charge())}
		if a.armed || a.firmware.ready() {
			status.Healthy = wire.SensorPreArm
		}
		a.outbox = append(a.outbox, status)
	case wire.Attitude:
		a.outbox = append(a.outbox, a.attitudeMessage(bootMillis))
	case wire.LocalPosition:
		if a.located(a.now) {
			a.outbox = append(a.outbox, wire.LocalPosition{BootMillis: bootMillis, Position: toNED(a.estimate.Position), Velocity: toNED(a.estimate.Velocity)})
		}
	case wire.ExtendedState:
		state := wire.ExtendedState{Landed: wire.InAir}
		if a.landed {
			state.Landed = wire.OnGround
		}
		a.outbox = append(a.outbox, state)
	case wire.Origin:
		if a.origin != nil {
			a.outbox = append(a.outbox, wire.Origin{Place: *a.origin})
		}
	}
}

func (a *Autopilot) receive(frame wire.Frame) {
	switch m := frame.Message.(type) {
	case wire.Heartbeat:
		if m.Type == wire.TypeGroundStation {
			a.stationAt = a.now
		}
	case wire.VisionPosition:
		a.correct(r3.Add(fromNED(m.Position), a.EstimateSlip), yawOf(m.Yaw), a.now)
	case wire.SetOrigin:
		if m.System == a.address.System && a.origin == nil {
			a.origin = &m.Place
			a.tell(wire.Origin{})
		}
	case wire.ReadParameter:
		if value, known := a.Parameters[m.Name.String()]; known && m.Index == wire.ByName && m.Target.Includes(a.address) {
			a.outbox = append(a.outbox, a.parameterMessage(m.Name, value))
		}
	case wire.PositionTarget:
		if m.Target.Includes(a.address) && m.Frame == wire.FrameLocalNED && m.Ignore == wire.IgnoreYawRate {
			a.firmware.follow(targetOf(m))
		}
	case wire.Command:
		if m.Target.Includes(a.address) {
			result := a.obey(m)
			a.outbox = append(a.outbox, wire.CommandAck{Action: m.Action, Result: result, Target: frame.Sender})
		}
	}
}

// parameterMessage takes every whole number for an integer, of which PX4 sends the bytes.
func (a *Autopilot) parameterMessage(name wire.ParameterName, value float64) wire.Parameter {
	message := wire.Parameter{Name: name, Type: wire.TypeFloat32, Bits: math.Float32bits(float32(value)), Count: uint16(len(a.Parameters))}
	if value == math.Trunc(value) {
		message.Type = wire.TypeInt32
		if _, bytewise := a.firmware.(*px4); bytewise {
			message.Bits = uint32(int32(value))
		}
	}
	return message
}

func targetOf(m wire.PositionTarget) control.Setpoint {
	motion := control.Motion{Position: fromNED(m.Position), Velocity: fromNED(m.Velocity), Acceleration: fromNED(m.Acceleration)}
	return control.Setpoint{Motion: motion, Yaw: yawOf(m.Yaw)}
}

func (a *Autopilot) obey(c wire.Command) wire.Result {
	if result := a.firmware.obey(c); result != wire.Unsupported {
		return result
	}
	if c.Action != wire.SetInterval && c.Action != wire.RequestMessage {
		return wire.Unsupported
	}
	for i := range a.streams {
		s := &a.streams[i]
		if float32(wire.ID(s.like)) != c.Params[0] {
			continue
		}
		if c.Action == wire.RequestMessage {
			a.tell(s.like)
		} else {
			s.interval, s.due = float64(c.Params[1])/1e6, a.now
		}
		return wire.Accepted
	}
	return wire.Failed
}
