// Package cdr reads and writes plain CDR, the byte format of ROS 2 messages.
package cdr

import (
	"encoding/binary"
	"math"
)

// HeaderSize is the length of the encapsulation header that opens a payload. Alignment counts
// from the byte after it.
const HeaderSize = 4

// Value is something with a CDR form.
type Value interface {
	Encode(*Encoder)
	Decode(*Decoder)
}

// Marshal returns a little-endian payload that holds the values one after another.
func Marshal(values ...Value) []byte {
	e := Encoder{payload: append(make([]byte, 0, 256), 0, littleEndian, 0, 0)}
	for _, v := range values {
		v.Encode(&e)
	}
	return e.payload
}

// Encoder appends fields to a payload. Each method writes the type that it is named after.
type Encoder struct{ payload []byte }

func (e *Encoder) aligned(size int) []byte {
	var zeros [8]byte
	return append(e.payload, zeros[:padding(len(e.payload), size)]...)
}

func padding(offset, size int) int { return -(offset - HeaderSize) & (size - 1) }

// Uint8 also writes byte and char.
func (e *Encoder) Uint8(v uint8) { e.payload = append(e.payload, v) }

// Uint16 writes two bytes.
func (e *Encoder) Uint16(v uint16) { e.payload = binary.LittleEndian.AppendUint16(e.aligned(2), v) }

// Uint32 writes four bytes.
func (e *Encoder) Uint32(v uint32) { e.payload = binary.LittleEndian.AppendUint32(e.aligned(4), v) }

// Uint64 writes eight bytes.
func (e *Encoder) Uint64(v uint64) { e.payload = binary.LittleEndian.AppendUint64(e.aligned(8), v) }

// Int8 writes one byte.
func (e *Encoder) Int8(v int8) { e.Uint8(uint8(v)) }

// Int16 writes two bytes.
func (e *Encoder) Int16(v int16) { e.Uint16(uint16(v)) }

// Int32 writes four bytes.
func (e *Encoder) Int32(v int32) { e.Uint32(uint32(v)) }

// Int64 writes eight bytes.
func (e *Encoder) Int64(v int64) { e.Uint64(uint64(v)) }

// Float32 writes four bytes.
func (e *Encoder) Float32(v float32) { e.Uint32(math.Float32bits(v)) }

// Float64 writes eight bytes.
func (e *Encoder) Float64(v float64) { e.Uint64(math.Float64bits(v)) }

// Bool writes one byte.
func (e *Encoder) Bool(v bool) {
	if v {
		e.Uint8(1)
	} else {
		e.Uint8(0)
	}
}

// Text writes a string: its length with the final NUL, its bytes, and the NUL.
func (e *Encoder) Text(v string) {
	e.Count(len(v) + 1)
	e.payload = append(append(e.payload, v...), 0)
}

// Count opens a sequence of n elements.
func (e *Encoder) Count(n int) { e.Uint32(uint32(n)) }
