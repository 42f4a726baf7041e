// Package onboard is the robots' MicroPython program in Go, so that simulation needs no interpreter.
//
// firmware-bridge/robot is the original, and gives the reasons. A test there feeds both the same
// inputs, and wants the same duties and the same bytes from them on every tick.
package onboard

import (
	"math"

	"pcdbcbs/internal/driver/pololu/wire"
)

// The constants of follower.py.
const (
	linkTimeoutMs, poseTimeoutMs = 120, 300
	blockedMs, brakeMs, settleMs = 400, 150, 300
	longAgoMs                    = 1020
	maxHeadingError              = 1.2
)

// Inputs are what has happened to a robot since its last tick.
type Inputs struct {
	ElapsedMs  int
	Received   []byte
	Counts     [2]int // left and right, positive forwards
	Button     bool
	Millivolts int
}

// Outputs are what a robot does on a tick.
type Outputs struct {
	Duties [2]float64 // left and right, from -1 to 1
	Sent   []byte
}

// Follower is the program of one robot.
type Follower struct {
	id, run    uint8
	nextRun    uint8 // that it receives while running; 0 for none
	next       trajectory
	nextIntact bool
	state      wire.State
	deframer   wire.Deframer
	trajectory trajectory
	estimate   pose
	wheels     [2]wheel
	error      pose

	timeMs, linkAgeMs, poseAgeMs, blockedMs, brakeMs int
}

// New returns a robot that has just been switched on.
func New(id uint8) *Follower { return &Follower{id: id, linkAgeMs: longAgoMs, poseAgeMs: longAgoMs} }

// Step runs one tick.
func (f *Follower) Step(in Inputs) Outputs {
	f.passTime(in.ElapsedMs, in.Counts)
	for _, packet := range f.deframer.Feed(in.Received) {
		if m := packet.Message(); m != nil && !packet.FromRobot() {
			f.receive(m)
		}
	}
	duties := f.act(in)
	state, run, upload := f.state, f.run, &f.trajectory
	if f.state == wire.Running && f.nextRun != 0 {
		if state, run, upload = wire.Receiving, f.nextRun, &f.next; f.nextIntact {
			state = wire.Holding
		}
	}
	return Outputs{duties, wire.Pack(wire.Status{
		ID: f.id, State: state, Run: run, Battery: uint8(min(in.Millivolts/40, 255)),
		PoseAge: uint8(f.poseAgeMs / 4), Error: uint8(min(math.Hypot(f.error.x, f.error.y)*500, 255)),
		FirstMissing: uint16(upload.firstMissing), Held: upload.heldAfterMissing(),
	}).AppendFrame(nil)}
}

func (f *Follower) act(in Inputs) [2]float64 {
	if f.state == wire.Running {
		duties := f.follow(in.ElapsedMs)
		if f.state = f.judge(in.Button); f.state == wire.Running {
			f.brakeMs = brakeMs
			return duties
		}
	}
	if f.brakeMs > 0 {
		return [2]float64{f.wheels[0].brake(), f.wheels[1].brake()}
	}
	return [2]float64{}
}

func (f *Follower) passTime(elapsedMs int, counts [2]int) {
	const metresPerCount = 2 * math.Pi * wheelRadius / countsPerTurn
	if f.state == wire.Running {
		f.timeMs += elapsedMs
	}
	f.linkAgeMs, f.poseAgeMs = min(f.linkAgeMs+elapsedMs, longAgoMs), min(f.poseAgeMs+elapsedMs, longAgoMs)
	f.brakeMs = max(f.brakeMs-elapsedMs, 0)
	left, right := float64(counts[0])*metresPerCount, float64(counts[1])*metresPerCount
	f.wheels[0].measure(left, float64(elapsedMs)/1000)
	f.wheels[1].measure(right, float64(elapsedMs)/1000)
	f.estimate.roll(left, right)
}

func (f *Follower) receive(m wire.Message) {
	f.linkAgeMs = 0
	switch m := m.(type) {
	case wire.Poses:
		if sample, ok := m.Of(f.id); ok {
			f.onPose(sample, int(m.AgeMs))
		}
	case wire.Begin:
		f.onBegin(m)
	case wire.Chunk:
		f.onChunk(m)
	case wire.Run:
		f.onRun(m.Run, int(m.TimeMs))
	case wire.Stop:
		if f.state == wire.Running {
			f.state = wire.Stopped
		}
	}
}

func (f *Follower) onPose(p wire.Pose, ageMs int) {
	sample := pose{float64(p.X) / 1000, float64(p.Y) / 1000, float64(p.Heading) * wire.RadiansPerUnit}
	delay := float64(ageMs)/1000 + poseDelay
	sample.roll(f.wheels[0].speed*delay, f.wheels[1].speed*delay)
	if !f.estimate.correct(sample) {
		if f.state == wire.Running {
			return
		}
		f.estimate = sample
	}
	f.poseAgeMs = ageMs
}

func (f *Follower) onBegin(m wire.Begin) {
	switch t, fits := newTrajectory(m); {
	case m.ID != f.id || m.Run == f.run || !fits:
	case f.state != wire.Running:
		f.trajectory, f.state, f.run, f.nextRun, f.error = t, wire.Loading, m.Run, 0, pose{}
	case m.Run != f.nextRun:
		f.next, f.nextRun, f.nextIntact = t, m.Run, false
	}
}

func (f *Follower) onChunk(m wire.Chunk) {
	if m.ID == f.id && f.state == wire.Running && f.nextRun != 0 && m.Run == f.nextRun && !f.next.complete() {
		f.next.store(m)
		f.nextIntact = f.next.complete() && f.next.intact()
	}
	if m.ID != f.id || f.state != wire.Loading || m.Run != f.run {
		return
	}
	if f.trajectory.store(m); f.trajectory.complete() {
		f.state = wire.Corrupt
		if f.trajectory.intact() {
			f.state = wire.Ready
		}
	}
}

func (f *Follower) onRun(run uint8, timeMs int) {
	switch {
	case f.state == wire.Running && f.nextRun != 0 && run == f.nextRun && f.nextIntact:
		f.trajectory, f.run, f.nextRun, f.timeMs = f.next, run, 0, timeMs
	case f.state == wire.Running && run != f.run:
		f.state = wire.Stopped
	case f.state == wire.Running:
		f.timeMs += (timeMs - f.timeMs + 2) >> 2 // rounds down, as Python divides
	case f.state == wire.Ready && run == f.run && timeMs < 0:
		f.state, f.timeMs, f.blockedMs = wire.Running, timeMs, 0
	}
}

func (f *Follower) follow(elapsedMs int) [2]float64 {
	reference, speed, turnRate := f.trajectory.at(f.timeMs)
	f.error = f.estimate.errorTo(reference)
	if f.timeMs < 0 {
		f.wheels = [2]wheel{{speed: f.wheels[0].speed}, {speed: f.wheels[1].speed}}
		return [2]float64{}
	}
	speed, turnRate = kanayama(f.error, speed, turnRate)
	spin := turnRate * wheelTrack / 2
	left, right := f.wheels[0].drive(speed-spin), f.wheels[1].drive(speed+spin)
	if f.blockedMs += elapsedMs; max(math.Abs(left), math.Abs(right)) < maxDuty {
		f.blockedMs = 0
	}
	return [2]float64{left, right}
}

func (f *Follower) judge(button bool) wire.State {
	switch {
	case button:
		return wire.Button
	case f.linkAgeMs >= linkTimeoutMs:
		return wire.NoLink
	case f.poseAgeMs >= poseTimeoutMs:
		return wire.NoPose
	case math.Hypot(f.error.x, f.error.y) > maxError || math.Abs(f.error.heading) > maxHeadingError:
		return wire.Astray
	case f.blockedMs >= blockedMs:
		return wire.Blocked
	case f.timeMs >= f.trajectory.durationMs+settleMs:
		return wire.Done
	}
	return wire.Running
}
