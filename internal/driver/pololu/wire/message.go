package wire

import (
	"encoding/binary"
	"fmt"
	"math/bits"
)

// Limits of the messages.
const (
	MaxID          = 16 // robots are numbered from 1
	PosesPerPacket = 4
	ChunkSize      = 23
	// AckWindow is how many chunks after the first missing one a [Status] tells of.
	AckWindow = 16
)

const (
	kindPoses = 1 + iota
	kindBegin
	kindChunk
	kindRun
	kindStop
	kindStatus = 8
)

// Message is a [Poses], [Begin], [Chunk], [Run], [Stop] or [Status].
type Message interface {
	appendTo(packet []byte) []byte
}

// Poses is motion capture of up to [PosesPerPacket] robots.
type Poses struct {
	Robots uint16 // bit n - 1 stands for robot n
	AgeMs  uint8
	Poses  []Pose // by rising id
}

// Of returns one robot's pose.
func (m Poses) Of(id uint8) (Pose, bool) {
	bit := uint16(1) << (id - 1)
	if m.Robots&bit == 0 {
		return Pose{}, false
	}
	return m.Poses[bits.OnesCount16(m.Robots&(bit-1))], true
}

// Begin announces a robot's trajectory, and the number of the run that it belongs to.
type Begin struct {
	ID, Run        uint8
	Points, StepMs uint16
	Checksum       uint32
}

// Chunk is the bytes of a trajectory from Index * [ChunkSize] on.
type Chunk struct {
	ID, Run uint8
	Index   uint16
	Data    []byte
}

// Run starts and sustains a run. It closes a cycle.
type Run struct {
	Run    uint8
	TimeMs int32 // on the trajectory; negative before the start
}

// Stop ends a run, and closes each cycle outside one.
type Stop struct{}

// Status is a robot's answer to a closed cycle.
type Status struct {
	ID      uint8
	State   State
	Run     uint8
	Battery uint8 // in [VoltsPerUnit]
	PoseAge uint8 // in [PoseAgeUnit]
	Error   uint8 // in [ErrorUnit]

	FirstMissing uint16 // all chunks before it are held
	Held         uint16 // bit n stands for chunk FirstMissing + 1 + n
}

// State is what a robot is doing.
type State uint8

// The states. Those from Stopped to Crashed say why a run ended early.
const (
	Idle State = iota
	Loading
	Ready
	Running
	Done
	Stopped
	NoLink
	NoPose
	Button
	Astray
	Blocked
	Corrupt
	Crashed
	Receiving // the next run, while running
	Holding   // likewise, all of it
)

// Moving reports whether the robot is running, whatever else it does.
func (s State) Moving() bool { return s == Running || s == Receiving || s == Holding }

// String is the word that the robot's display shows.
func (s State) String() string {
	names := [...]string{"idle", "loading", "ready", "running", "done", "stopped", "no link", "no pose",
		"button", "astray", "blocked", "corrupt", "crashed", "receiving", "holding"}
	if int(s) < len(names) {
		return names[s]
	}
	return fmt.Sprint("state ", uint8(s))
}

func (m Poses) appendTo(p []byte) []byte {
	return appendFields(p, uint8(kindPoses), m.Robots, m.AgeMs, m.Poses)
}

func (m Chunk) appendTo(p []byte) []byte {
	return appendFields(p, uint8(kindChunk), m.ID, m.Run, m.Index, m.Data)
}

func (m Begin) appendTo(p []byte) []byte  { return appendFields(p, uint8(kindBegin), m) }
func (m Run) appendTo(p []byte) []byte    { return appendFields(p, uint8(kindRun), m) }
func (Stop) appendTo(p []byte) []byte     { return append(p, kindStop) }
func (m Status) appendTo(p []byte) []byte { return appendFields(p, uint8(kindStatus), m) }

func appendFields(p []byte, fields ...any) []byte {
	for _, field := range fields {
		p, _ = binary.Append(p, binary.LittleEndian, field) // fails only on a type without a fixed size
	}
	return p
}

// FromRobot reports whether a valid packet is a [Status].
func (p Packet) FromRobot() bool { return p.kind() == kindStatus }

// ClosesCycle reports whether a valid packet is a [Run] or a [Stop].
func (p Packet) ClosesCycle() bool { return p.kind() == kindRun || p.kind() == kindStop }

func (p Packet) kind() byte { return p[0] & 0x0F }

// Message returns what a valid packet says, or nil if its kind is unknown or its length is wrong.
func (p Packet) Message() Message {
	body := p[1 : len(p)-crcSize]
	switch kind := p.kind(); {
	case kind == kindPoses && len(body) > 3:
		m := Poses{Robots: binary.LittleEndian.Uint16(body), AgeMs: body[2]}
		m.Poses = make([]Pose, bits.OnesCount16(m.Robots))
		if fills(m.Poses, body[3:]) {
			return m
		}
	case kind == kindChunk && len(body) > 4:
		return Chunk{ID: body[0], Run: body[1], Index: binary.LittleEndian.Uint16(body[2:]), Data: body[4:]}
	case kind == kindBegin:
		return fixed[Begin](body)
	case kind == kindRun:
		return fixed[Run](body)
	case kind == kindStop:
		return fixed[Stop](body)
	case kind == kindStatus:
		return fixed[Status](body)
	}
	return nil
}

func fixed[M Message](body []byte) Message {
	var m M
	if !fills(&m, body) {
		return nil
	}
	return m
}

// fills decodes data, and reports whether it was of exactly the right length.
func fills(value any, data []byte) bool {
	n, err := binary.Decode(data, binary.LittleEndian, value)
	return err == nil && n == len(data)
}
