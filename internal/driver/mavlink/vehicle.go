package mavlink

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/mavlink/link"
	"pcdbcbs/internal/driver/mavlink/offboard"
	"pcdbcbs/internal/driver/mavlink/wire"
)

const (
	// heartbeatPatience outlasts one lost heartbeat at the usual rate of one a second.
	heartbeatPatience = 2500 * time.Millisecond
	// listeningTime passes before poses go to a new peer, so that every autopilot behind it has been heard.
	listeningTime = 1500 * time.Millisecond
	// maxPoseAge is the age of a pose, by its arrival, beyond which it is not forwarded.
	maxPoseAge = 30 * time.Millisecond
	// chorePeriod is that of asking for what a vehicle should be sending and is not.
	chorePeriod = time.Second
)

// streams are the messages that each vehicle must send, with their rates in Hz.
var streams = [...]struct {
	like wire.Message
	rate int
}{{wire.LocalPosition{}, 10}, {wire.Attitude{}, 10}, {wire.ExtendedState{}, 5}, {wire.SystemStatus{}, 5}}

// latest is the last message of one type, if one has come.
type latest[M any] struct {
	message M
	at      time.Duration
	heard   bool
}

func (l *latest[M]) set(message M, now time.Duration) { *l = latest[M]{message, now, true} }

func (l *latest[M]) within(age, now time.Duration) bool { return l.heard && now-l.at <= age }

// vehicle is one multirotor, as far as its messages tell.
type vehicle struct {
	*settings
	name    string
	mass    float64
	address wire.Address
	link    *link.Link
	log     func(severity uint8, text string)

	now  time.Duration
	body driver.Body

	contact
	twin     latest[struct{}] // another peer with its system id
	stranger latest[uint8]    // another autopilot behind its peer
	texts    texts

	chores, poses, setpoints metronome
	forwarded                time.Duration // the time of the last pose that was sent
	guide                    offboard.Guide
	standing                 func() driver.RobotSetpoint // streamed while the mission sends none
	floor                    driver.RobotSetpoint        // where it stood when arming began
	hop                      float64
	progress                 progress

	modes    []uint32 // those that we have asked for; empty while we do not steer it
	flying   bool     // it was armed for us, and must stay so
	released bool
}

// contact is what is forgotten when a vehicle has been away, since it may have rebooted.
type contact struct {
	peer    latest[*link.Peer] // and when it last wrote anything; nil until an heir first hears it
	since   time.Duration
	dialect *dialect // nil for an unknown kind

	beat     latest[wire.Heartbeat]
	position latest[wire.LocalPosition]
	attitude latest[wire.Attitude]
	state    latest[wire.ExtendedState]
	status   latest[wire.SystemStatus]
	arrivals [len(streams)]int // since the last chores

	hasOrigin   bool
	originAsked int // since it last answered
	parameters  parameters
	battery     battery
	doubts      []string // as last logged
}

func (v *vehicle) armed() bool { return v.beat.message.Flags&wire.FlagArmed != 0 }

func (v *vehicle) isArduPilot() bool { return v.beat.message.Autopilot == wire.AutopilotArduPilot }

func (v *vehicle) connected() bool { return v.beat.within(heartbeatPatience, v.now) }

func (v *vehicle) hear(r link.Received) {
	beat, isBeat := r.Message.(wire.Heartbeat)
	switch known := v.connected(); {
	case r.Sender != v.address:
		if isBeat && r.From == v.peer.message && r.Sender.System != v.address.System && beat.Autopilot != wire.AutopilotNone {
			v.stranger.set(r.Sender.System, v.now)
		}
		return
	case known && v.peer.message != nil && r.From != v.peer.message:
		v.twin.set(struct{}{}, v.now)
		return
	case !known && !isBeat:
		return
	case !known:
		v.contact = contact{since: v.now, dialect: dialects[beat.Autopilot]}
	}
	v.peer.set(r.From, v.now)
	v.record(r.Message)
}

func (v *vehicle) record(message wire.Message) {
	for i, stream := range streams {
		if wire.ID(stream.like) == wire.ID(message) {
			v.arrivals[i]++
		}
	}
	switch m := message.(type) {
	case wire.Heartbeat:
		v.beat.set(m, v.now)
		if len(v.modes) > 0 && v.armed() && !slices.Contains(v.modes, m.Mode) {
			v.released = true
		}
	case wire.LocalPosition:
		v.position.set(m, v.now)
	case wire.Attitude:
		v.attitude.set(m, v.now)
	case wire.ExtendedState:
		v.state.set(m, v.now)
	case wire.SystemStatus:
		v.status.set(m, v.now)
		v.noteBattery(m)
	case wire.Parameter:
		v.noteParameter(m)
	case wire.Origin:
		v.hasOrigin, v.originAsked = true, 0
	case wire.CommandAck:
		if m.Target.Includes(station) {
			v.progress.acknowledge(m, v.now)
		}
	case wire.StatusText:
		v.texts.add(m, v.now)
	}
}

// attend sends all that does not depend on the mission.
func (v *vehicle) attend(pulse bool) {
	for _, text := range v.texts.complete(v.now) {
		v.log(text.severity, v.name+" says: "+text.words)
	}
	if !v.peer.heard || v.dialect == nil {
		return
	}
	v.forwardPose()
	if v.standing != nil {
		_ = v.steer(v.standing()) // cannot fail: it is where motion capture saw the vehicle
	}
	if pulse && (len(v.modes) > 0 || v.progress.begun) {
		// PX4 tells of a new mode only in its next heartbeat, and refuses to beat faster.
		v.request(wire.Heartbeat{})
	}
	if v.connected() && v.chores.strikes(v.now, chorePeriod) {
		v.askForStreams()
		v.settleOrigin()
		v.voiceDoubts()
	}
	if v.connected() && !v.armed() {
		v.askForParameter()
	}
}

func (v *vehicle) command(c wire.Command) {
	c.Target = v.address
	v.peer.message.Send(c)
}

func (v *vehicle) request(like wire.Message) {
	v.command(wire.Command{Action: wire.RequestMessage, Params: [7]float32{float32(wire.ID(like))}})
}

// askForStreams goes by what arrives, as an acknowledgement does not say which stream it is for.
func (v *vehicle) askForStreams() {
	for i, stream := range streams {
		if 2*v.arrivals[i] <= stream.rate {
			v.command(wire.Command{Action: wire.SetInterval, Params: [7]float32{float32(wire.ID(stream.like)), 1e6 / float32(stream.rate)}})
		}
	}
	clear(v.arrivals[:])
}

// settleOrigin gives an origin to a vehicle that has twice failed to name its own. ArduPilot is asked
// again and again: while it boots it accepts one, and then forgets it.
func (v *vehicle) settleOrigin() {
	const centimetre = 10 // mm
	if v.hasOrigin && (v.armed() || !v.isArduPilot()) {
		return
	}
	if v.originAsked++; v.originAsked > 2 && !v.armed() {
		origin := v.origin
		if origin.Altitude/centimetre == 0 { // ArduPilot takes that for none, and resets its height every second
			origin.Altitude = centimetre
		}
		v.hasOrigin = false
		v.peer.message.Send(wire.SetOrigin{Place: origin, System: v.address.System})
	}
	v.request(wire.Origin{})
}

// forwardPose sends each sample at most once. A repeated one would tell a moving vehicle that it stands still.
func (v *vehicle) forwardPose() {
	alone := v.now-v.since >= listeningTime && !v.stranger.within(heartbeatPatience, v.now)
	usable := v.body.Oriented && v.body.Fresh(v.now, maxPoseAge) && v.body.At != v.forwarded
	if v.forwardPoses && (alone || v.flying) && usable && v.poses.strikes(v.now, v.period()) {
		v.forwarded = v.body.At
		v.peer.message.Send(offboard.Pose(v.body.At, v.body.Pose))
	}
}

func (v *vehicle) period() time.Duration { return time.Duration(float64(time.Second) / v.rate) }

// steer sends a setpoint if one is due.
func (v *vehicle) steer(s driver.RobotSetpoint) error {
	// PX4 would take NaN as leave to drift along that axis.
	if sum := r3.Norm2(s.Position) + r3.Norm2(s.Velocity) + r3.Norm2(s.Acceleration) + r3.Norm2(s.Force) + s.Yaw*s.Yaw; !within(sum, 0, math.MaxFloat32) {
		return errors.New("was given a setpoint that is not finite")
	}
	if !v.released && v.setpoints.strikes(v.now, v.period()) {
		target := v.guide.Target(v.now, s)
		target.Target = v.address
		v.peer.message.Send(target)
	}
	return nil
}

func (v *vehicle) String() string {
	return fmt.Sprintf("system %d on %s", v.address.System, v.link)
}
