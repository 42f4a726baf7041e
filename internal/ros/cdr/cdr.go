// Package cdr reads and writes plain CDR, the byte format of ROS 2 messages.
package cdr

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// headerSize is the length of the header that opens a payload. Alignment counts from the byte after it.
const headerSize = 4

// The second byte of the header gives the byte order.
const bigEndian, littleEndian = 0, 1

// ErrMalformed is wrapped by every error of [Unmarshal].
var ErrMalformed = errors.New("malformed CDR")

// Value is something with a CDR form.
type Value interface {
	// Code passes each field to the codec in turn, which reads or writes it.
	Code(*Codec)
}

// Codec takes fields to or from a payload. Writing changes no field. Reading keeps its first fault,
// so that values need no checks of their own.
type Codec struct {
	payload []byte
	order   binary.ByteOrder
	reading bool
	offset  int // of the next byte to read
	err     error
}

// Marshal returns a little-endian payload that holds the values one after another.
func Marshal(values ...Value) []byte {
	c := Codec{payload: append(make([]byte, 0, 256), 0, littleEndian, 0, 0), order: binary.LittleEndian}
	for _, v := range values {
		v.Code(&c)
	}
	return c.payload
}

// Unmarshal fills the values, one after another, from a payload of either byte order. It ignores
// padding and trailing bytes, which hold junk when they come from Fast DDS.
func Unmarshal(payload []byte, values ...Value) error {
	if len(payload) < headerSize || payload[0] != 0 || payload[1] > littleEndian {
		return fmt.Errorf("%w: the header is % x", ErrMalformed, payload[:min(len(payload), headerSize)])
	}
	c := Codec{payload: payload, order: binary.LittleEndian, reading: true, offset: headerSize}
	if payload[1] == bigEndian {
		c.order = binary.BigEndian
	}
	for _, v := range values {
		v.Code(&c)
	}
	return c.err
}

func (c *Codec) failf(format string, args ...any) {
	if c.err == nil {
		c.err = fmt.Errorf("%w: byte %d: %s", ErrMalformed, c.offset, fmt.Sprintf(format, args...))
	}
}

// Number codes a number or a bool, aligned to its size.
func Number[T bool | int8 | uint8 | int16 | uint16 | int32 | uint32 | int64 | uint64 | float32 | float64](c *Codec, v *T) {
	size := binary.Size(v)
	padding := func(offset int) int { return -(offset - headerSize) & (size - 1) }
	switch start := c.offset + padding(c.offset); {
	case !c.reading:
		c.payload, _ = binary.Append(append(c.payload, make([]byte, padding(len(c.payload)))...), c.order, v) // fails for no T
	case start+size > len(c.payload):
		c.failf("the payload ends inside a field")
	case c.err == nil:
		_, _ = binary.Decode(c.payload[start:], c.order, v) // likewise
		c.offset = start + size
	}
}

// Text codes a string: its length with the final NUL, its bytes, and the NUL. Like ROS 2's own
// decoders it takes a length of zero for the empty string.
func Text(c *Codec, v *string) {
	switch size := c.count(len(*v)+1, 1); {
	case !c.reading:
		c.payload = append(append(c.payload, *v...), 0)
	case size == 0:
		*v = ""
	case c.payload[c.offset+size-1] != 0:
		c.failf("a string lacks its final NUL")
	default:
		*v, c.offset = string(c.payload[c.offset:][:size-1]), c.offset+size
	}
}

// Nested codes a value within another.
func Nested[V Value](c *Codec, v V) { v.Code(c) }

// Array codes a fixed number of elements.
func Array[T any](c *Codec, elements []T, code func(*Codec, *T)) {
	for i := range elements {
		code(c, &elements[i])
	}
}

// Sequence codes a count and so many elements. One takes at least elementSize bytes on the wire,
// which bounds what a false count can make it allocate.
func Sequence[T any](c *Codec, v *[]T, elementSize int, code func(*Codec, *T)) {
	if count := c.count(len(*v), elementSize); c.reading {
		*v = append([]T(nil), make([]T, count)...)
	}
	switch raw := any(*v).(type) { // maps and clouds have millions
	case []uint8:
		octets(c, raw)
	case []int8:
		octets(c, raw)
	default:
		Array(c, *v, code)
	}
}

// octets codes elements that count has found room for.
func octets[T int8 | uint8](c *Codec, elements []T) {
	if c.reading {
		for i := range elements {
			elements[i] = T(c.payload[c.offset+i])
		}
		c.offset += len(elements)
		return
	}
	for _, element := range elements {
		c.payload = append(c.payload, byte(element))
	}
}

// count writes n, or returns the count that it reads. That is zero after a fault.
func (c *Codec) count(n, elementSize int) int {
	count := uint32(n)
	Number(c, &count)
	if left := len(c.payload) - c.offset; c.reading && uint64(count) > uint64(left/elementSize) {
		c.failf("%d elements cannot fit in the %d bytes left", count, left)
	}
	if c.err != nil {
		return 0
	}
	return int(count)
}
