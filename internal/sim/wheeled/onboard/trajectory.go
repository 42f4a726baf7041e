package onboard

import (
	"hash/crc32"

	"pcdbcbs/internal/driver/pololu/wire"
)

type trajectory struct {
	data               []byte
	held               []bool
	checksum           uint32
	firstMissing       int
	stepMs, durationMs int
}

func newTrajectory(m wire.Begin) (trajectory, bool) {
	size := int(m.Points) * wire.PointSize
	return trajectory{
		data: make([]byte, size), held: make([]bool, wire.Chunks(size)), checksum: m.Checksum,
		stepMs: int(m.StepMs), durationMs: (int(m.Points) - 1) * int(m.StepMs),
	}, m.Points >= 2 && m.Points <= wire.MaxPoints && m.StepMs > 0
}

func (t *trajectory) store(m wire.Chunk) {
	start := int(m.Index) * wire.ChunkSize
	if len(m.Data) != min(wire.ChunkSize, len(t.data)-start) {
		return
	}
	copy(t.data[start:], m.Data)
	t.held[m.Index] = true
	for !t.complete() && t.held[t.firstMissing] {
		t.firstMissing++
	}
}

func (t *trajectory) complete() bool { return t.firstMissing == len(t.held) }
func (t *trajectory) intact() bool   { return crc32.ChecksumIEEE(t.data) == t.checksum }

func (t *trajectory) heldAfterMissing() (bits uint16) {
	for bit := range wire.AckWindow {
		if index := t.firstMissing + 1 + bit; index < len(t.held) && t.held[index] {
			bits |= 1 << bit
		}
	}
	return bits
}

func (t *trajectory) at(timeMs int) (at pose, speed, turnRate float64) {
	within := min(max(timeMs, 0), t.durationMs)
	index := min(within, t.durationMs-1) / t.stepMs
	share := float64(within-index*t.stepMs) / float64(t.stepMs)
	from, to := wire.PointAt(t.data, index), wire.PointAt(t.data, index+1)
	between := func(a, b int16) float64 { return (float64(a) + share*(float64(b)-float64(a))) / 1000 }
	turn := float64(to.Heading - from.Heading) // the overflow takes the short way round
	at = pose{between(from.X, to.X), between(from.Y, to.Y), (float64(from.Heading) + share*turn) * wire.RadiansPerUnit}
	if timeMs < 0 || timeMs >= t.durationMs {
		return at, 0, 0
	}
	return at, between(from.Speed, to.Speed), turn * wire.RadiansPerUnit * 1000 / float64(t.stepMs)
}
