package wheeled

import (
	"slices"
	"time"

	"pcdbcbs/internal/driver/pololu/wire"
)

// Bridge is the program of a radio bridge. Step takes what has arrived on its serial line and over
// the air, and returns what it sends on each. It keeps neither slice.
type Bridge interface {
	Step(now time.Duration, serial []byte, heard []wire.Packet) ([]byte, []wire.Packet)
}

// relay does what the bridge firmware does, except that a robot answers at once and not in its slot.
type relay struct {
	deframer wire.Deframer
	servesPC bool
	status   wire.Packet
}

func (r *relay) Step(_ time.Duration, serial []byte, heard []wire.Packet) (line []byte, sent []wire.Packet) {
	for _, p := range r.deframer.Feed(serial) {
		if r.servesPC = !p.FromRobot(); r.servesPC {
			sent = append(sent, p)
		} else {
			r.status = p
		}
	}
	for _, p := range heard {
		if !p.Valid() || p.FromRobot() != r.servesPC {
			continue
		}
		line = p.AppendFrame(line)
		if p.ClosesCycle() && r.status != nil {
			sent, r.status = append(sent, r.status), nil
		}
	}
	return line, sent
}

// Radio is a bridge, and the serial lines to and from the robot or PC that it serves.
type Radio struct {
	Bridge     Bridge
	Deaf, Mute bool

	in, out line // as the bridge sees them
	heard   []wire.Packet
}

// line is one direction of a serial line.
type line struct {
	delay    time.Duration
	underWay []timedByte
	arrived  []byte
}

type timedByte struct {
	due   time.Duration
	value byte
}

func (w *World) write(l *line, data []byte) {
	const (
		byteTime = time.Second / wire.BytesPerSecond
		buffer   = 4096 // beyond which bytes are lost
	)
	frameStart := len(l.underWay)
	for _, b := range data[:min(len(data), buffer-len(l.underWay))] {
		begins := w.now + l.delay
		if n := len(l.underWay); n > 0 {
			begins = max(begins, l.underWay[n-1].due)
		}
		l.underWay = append(l.underWay, timedByte{begins + byteTime, b})
		if b != 0 {
			continue
		}
		if frame := l.underWay[frameStart:]; w.dice.chance(w.Disturbances.Corruption) {
			frame[w.dice.IntN(len(frame))].value ^= 1 << w.dice.IntN(8)
		}
		frameStart = len(l.underWay)
	}
}

// read returns the bytes that have arrived. They are valid until the line's next read.
func (w *World) read(l *line) []byte {
	l.arrived = l.arrived[:0]
	for _, b := range l.underWay {
		if b.due > w.now {
			break
		}
		l.arrived = append(l.arrived, b.value)
	}
	if len(l.arrived) > 0 {
		l.underWay = append(l.underWay[:0], l.underWay[len(l.arrived):]...)
	}
	return l.arrived
}

func (w *World) stepRadio(r *Radio) {
	serial, sent := r.Bridge.Step(w.now, w.read(&r.in), r.heard)
	r.heard = r.heard[:0]
	w.write(&r.out, serial)
	for _, packet := range sent {
		for _, other := range w.radios {
			if other != r && !r.Mute && !other.Deaf && !w.dice.chance(w.Disturbances.Loss) {
				other.heard = append(other.heard, w.garble(packet))
			}
		}
	}
}

// garble lets a damaged packet past the radio's own CRC, which in truth would catch nearly all.
func (w *World) garble(p wire.Packet) wire.Packet {
	if w.dice.chance(w.Disturbances.Corruption) {
		p = slices.Clone(p)
		p[w.dice.IntN(len(p))] ^= 1 << w.dice.IntN(8)
	}
	return p
}

// Send puts bytes on the PC's serial line. With Receive and Close, it makes a world a station's line.
func (w *World) Send(data []byte) { w.write(&w.PC.in, data) }

// Receive returns the bytes that have reached the PC.
func (w *World) Receive() ([]byte, error) { return slices.Clone(w.read(&w.PC.out)), nil }

// Close does nothing.
func (w *World) Close() error { return nil }
