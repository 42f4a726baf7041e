package station

import (
	"math"
	"time"

	"gonum.org/v1/gonum/spatial/r3"

	"pcdbcbs/internal/driver"
	"pcdbcbs/internal/driver/pololu/wire"
)

// maxPoseAge is the oldest sample that is still worth sending.
const maxPoseAge = 100 * time.Millisecond

// cycle returns the bytes of one cycle: poses, a share of the upload, and the closing packet.
func (s *Station) cycle(bodies []driver.Body) []byte {
	messages := s.poses(bodies)
	if s.stage == loading || s.stage == running && s.change != nil && !s.change.committed {
		messages = append(messages, s.chunks()...)
	}
	if s.stage == running {
		messages = append(messages, wire.Run{Run: s.run, TimeMs: int32((s.now - s.since).Milliseconds())})
	} else {
		messages = append(messages, wire.Stop{})
	}
	var line []byte
	for _, m := range messages {
		line = wire.Pack(m).AppendFrame(line)
	}
	return line
}

// poses sends each sample once, so that a robot can tell when motion capture has lost it.
func (s *Station) poses(bodies []driver.Body) []wire.Message {
	var messages []wire.Message
	var m wire.Poses
	for _, i := range s.byID {
		r, body := s.robots[i], bodies[i]
		forward := r3.Rotation(body.Orientation).Rotate(r3.Vec{X: 1})
		pose, fits := wire.NewPose(body.Position.X, body.Position.Y, math.Atan2(forward.Y, forward.X))
		if !fits || !body.Oriented || !body.Fresh(s.now, maxPoseAge) || body.At == r.poseSentAt {
			continue
		}
		r.poseSentAt = body.At
		m.Robots |= 1 << (r.id - 1)
		m.AgeMs = max(m.AgeMs, uint8(max(s.now-body.At, 0).Milliseconds()))
		if m.Poses = append(m.Poses, pose); len(m.Poses) == wire.PosesPerPacket {
			messages, m = append(messages, m), wire.Poses{}
		}
	}
	if len(m.Poses) > 0 {
		messages = append(messages, m)
	}
	return messages
}

// chunks serves the robots in turn until the cycle is full or none has anything due.
func (s *Station) chunks() []wire.Message {
	var messages []wire.Message
	for passed := 0; len(messages) < s.budget.Chunks && passed < len(s.robots); passed++ {
		r := s.robots[s.nextTurn]
		s.nextTurn = (s.nextTurn + 1) % len(s.robots)
		if m := r.upload.next(s.now, r.status); m != nil {
			messages, passed = append(messages, m), -1
		}
	}
	return messages
}
