package cdr

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// The second byte of the header gives the byte order.
const (
	bigEndian    = 0
	littleEndian = 1
)

// ErrMalformed is wrapped by every error of [Unmarshal].
var ErrMalformed = errors.New("malformed CDR")

// Unmarshal fills the values, one after another, from a payload of either byte order. It ignores
// padding and trailing bytes, which hold junk when they come from Fast DDS.
func Unmarshal(payload []byte, values ...Value) error {
	if len(payload) < HeaderSize || payload[0] != 0 || payload[1] > littleEndian {
		return fmt.Errorf("%w: the header is % x", ErrMalformed, payload[:min(len(payload), HeaderSize)])
	}
	d := Decoder{payload: payload, offset: HeaderSize, order: binary.LittleEndian}
	if payload[1] == bigEndian {
		d.order = binary.BigEndian
	}
	for _, v := range values {
		v.Decode(&d)
	}
	return d.err
}

// Decoder takes fields from a payload. Each method reads the type that it is named after. After
// the first fault all return zero, so that callers need no checks of their own.
type Decoder struct {
	payload []byte
	offset  int
	order   binary.ByteOrder
	err     error
}

var zeros [8]byte

func (d *Decoder) failf(format string, args ...any) {
	if d.err == nil {
		d.err = fmt.Errorf("%w: byte %d: %s", ErrMalformed, d.offset, fmt.Sprintf(format, args...))
	}
}

func (d *Decoder) primitive(size int) []byte {
	start := d.offset + padding(d.offset, size)
	if d.err == nil && start+size > len(d.payload) {
		d.failf("the payload ends inside a field")
	}
	if d.err != nil {
		return zeros[:size]
	}
	d.offset = start + size
	return d.payload[start:d.offset]
}

// Uint8 also reads byte and char.
func (d *Decoder) Uint8() uint8 { return d.primitive(1)[0] }

// Uint16 reads two bytes.
func (d *Decoder) Uint16() uint16 { return d.order.Uint16(d.primitive(2)) }

// Uint32 reads four bytes.
func (d *Decoder) Uint32() uint32 { return d.order.Uint32(d.primitive(4)) }

// Uint64 reads eight bytes.
func (d *Decoder) Uint64() uint64 { return d.order.Uint64(d.primitive(8)) }

// Int8 reads one byte.
func (d *Decoder) Int8() int8 { return int8(d.Uint8()) }

// Int16 reads two bytes.
func (d *Decoder) Int16() int16 { return int16(d.Uint16()) }

// Int32 reads four bytes.
func (d *Decoder) Int32() int32 { return int32(d.Uint32()) }

// Int64 reads eight bytes.
func (d *Decoder) Int64() int64 { return int64(d.Uint64()) }

// Float32 reads four bytes.
func (d *Decoder) Float32() float32 { return math.Float32frombits(d.Uint32()) }

// Float64 reads eight bytes.
func (d *Decoder) Float64() float64 { return math.Float64frombits(d.Uint64()) }

// Bool reads one byte.
func (d *Decoder) Bool() bool { return d.Uint8() != 0 }

// Text reads a string. Like ROS 2's own decoders it takes a length of zero for the empty string.
func (d *Decoder) Text() string {
	size := d.count(1)
	if size == 0 {
		return ""
	}
	text := d.payload[d.offset : d.offset+size]
	if text[size-1] != 0 {
		d.failf("a string lacks its final NUL")
		return ""
	}
	d.offset += size
	return string(text[:size-1])
}

func (d *Decoder) count(elementSize int) int {
	count, left := uint64(d.Uint32()), len(d.payload)-d.offset
	if count > uint64(left/elementSize) {
		d.failf("%d elements cannot fit in the %d bytes left", count, left)
		return 0
	}
	return int(count)
}

// Sequence reads a sequence's count and returns that many zero elements for the caller to fill.
// An element takes at least elementSize bytes on the wire, which bounds what a false count can
// make it allocate.
func Sequence[T any](d *Decoder, elementSize int) []T {
	if count := d.count(elementSize); count > 0 {
		return make([]T, count)
	}
	return nil
}
