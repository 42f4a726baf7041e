package station

import (
	"hash/crc32"
	"time"

	"pcdbcbs/internal/driver/pololu/wire"
)

// retryAfter leaves time for a packet to reach a robot and for its status to come back.
const retryAfter = 4 * wire.Cycle

// upload sends one trajectory to one robot, and repeats only what the robot lacks.
type upload struct {
	begin    wire.Begin
	data     []byte
	beginDue time.Duration
	chunkDue []time.Duration
}

func newUpload(id, run uint8, data []byte) *upload {
	return &upload{
		begin: wire.Begin{
			ID: id, Run: run, Points: uint16(len(data) / wire.PointSize),
			StepMs: uint16(step.Milliseconds()), Checksum: crc32.ChecksumIEEE(data),
		},
		data:     data,
		chunkDue: make([]time.Duration, wire.Chunks(len(data))),
	}
}

// next returns what to send to a robot with this status, or nil if nothing is due.
func (u *upload) next(now time.Duration, status wire.Status) wire.Message {
	due := func(at *time.Duration) bool {
		if now < *at {
			return false
		}
		*at = now + retryAfter
		return true
	}
	if status.Run != u.begin.Run {
		if due(&u.beginDue) {
			return u.begin
		}
		return nil
	}
	first := int(status.FirstMissing)
	held := uint32(status.Held) << 1 // bit n stands for chunk first + n
	for index := first; index <= first+wire.AckWindow && index < len(u.chunkDue); index++ {
		if held>>(index-first)&1 == 0 && due(&u.chunkDue[index]) {
			rest := u.data[index*wire.ChunkSize:]
			return wire.Chunk{ID: u.begin.ID, Run: u.begin.Run, Index: uint16(index), Data: rest[:min(len(rest), wire.ChunkSize)]}
		}
	}
	return nil
}
