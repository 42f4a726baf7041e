package format

import (
	"encoding/binary"
	"math"
)

// Scalar is how a number is stored.
type Scalar struct {
	Kind      byte // I, U or F: signed, unsigned or floating
	Size      int  // bytes
	BigEndian bool
}

func (s Scalar) valid() bool {
	return (s.Kind == 'I' || s.Kind == 'U') && (s.Size == 1 || s.Size == 2) ||
		(s.Kind == 'I' || s.Kind == 'U' || s.Kind == 'F') && (s.Size == 4 || s.Size == 8)
}

// Read returns the number at the start of data.
func (s Scalar) Read(data []byte) float64 {
	var raw uint64
	switch {
	case s.BigEndian:
		for _, b := range data[:s.Size] {
			raw = raw<<8 | uint64(b)
		}
	case s.Size == 4:
		raw = uint64(binary.LittleEndian.Uint32(data))
	default:
		for i, b := range data[:s.Size] {
			raw |= uint64(b) << (8 * i)
		}
	}
	switch spare := 64 - 8*s.Size; {
	case s.Kind == 'U':
		return float64(raw)
	case s.Kind == 'I':
		return float64(int64(raw<<spare) >> spare)
	case s.Size == 4:
		return float64(math.Float32frombits(uint32(raw)))
	}
	return math.Float64frombits(raw)
}
