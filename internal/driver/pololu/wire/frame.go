// Package wire is the protocol between the PC and the Pololu robots, as
// firmware-bridge/PROTOCOL.md defines it.
package wire

import (
	"encoding/binary"
	"hash/crc32"
)

const (
	version   = 1
	crcSize   = 4
	maxPacket = 32 // what the radio carries
	// framing is what the serial line adds to a packet: the first link and the closing zero.
	framing = 2
)

// Packet is a message as it goes over the air: header, body and CRC.
type Packet []byte

// Pack returns a message's packet.
func Pack(m Message) Packet {
	p := m.appendTo(make([]byte, 0, maxPacket))
	p[0] |= version << 4
	return binary.LittleEndian.AppendUint32(p, crc32.ChecksumIEEE(p))
}

// Valid reports whether size, version and CRC are right.
func (p Packet) Valid() bool {
	covered := len(p) - crcSize
	return covered > 0 && len(p) <= maxPacket && p[0]>>4 == version &&
		binary.LittleEndian.Uint32(p[covered:]) == crc32.ChecksumIEEE(p[:covered])
}

// AppendFrame appends the packet's serial form, in which the only zero is the last byte.
func (p Packet) AppendFrame(line []byte) []byte {
	link := len(line) // the place that will hold the distance to the next zero
	line = append(append(append(line, 0), p...), 0)
	for at := link + 1; at < len(line); at++ {
		if line[at] == 0 {
			line[link], link = byte(at-link), at
		}
	}
	return line
}

// Deframer finds the packets in a stream of bytes. Its zero value is ready for use.
type Deframer struct {
	frame []byte // stops growing once it is too long
}

// Feed returns the valid packets that data completes.
func (d *Deframer) Feed(data []byte) []Packet {
	var packets []Packet
	for _, b := range data {
		if b == 0 {
			if p := unstuff(d.frame); p.Valid() {
				packets = append(packets, p)
			}
			d.frame = d.frame[:0]
		} else if len(d.frame) < maxPacket+framing {
			d.frame = append(d.frame, b)
		}
	}
	return packets
}

func unstuff(frame []byte) Packet {
	if len(frame) == 0 {
		return nil
	}
	p, link := append(Packet(nil), frame[1:]...), int(frame[0])
	for ; link < len(frame); link += int(frame[link]) {
		p[link-1] = 0
	}
	if link != len(frame) {
		return nil
	}
	return p
}
