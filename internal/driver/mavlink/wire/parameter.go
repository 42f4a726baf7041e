package wire

import (
	"bytes"
	"math"
)

// ParameterName ends at the first zero, if there is one.
type ParameterName [16]byte

// NameOf returns a name as it is sent.
func NameOf(text string) (name ParameterName) {
	copy(name[:], text)
	return name
}

func (n ParameterName) String() string {
	text, _, _ := bytes.Cut(n[:], []byte{0})
	return string(text)
}

// Number returns the value as an autopilot means it. ArduPilot converts an integer to a float,
// whereas PX4 sends the integer's own bytes.
func (p Parameter) Number(autopilot uint8) float64 {
	if autopilot == AutopilotPX4 && p.Type == TypeInt32 {
		return float64(int32(p.Bits))
	}
	return float64(math.Float32frombits(p.Bits))
}
