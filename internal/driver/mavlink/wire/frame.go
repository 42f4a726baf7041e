// Package wire encodes and decodes the few MAVLink messages that offboard flight needs.
//
// It writes unsigned MAVLink 2. It also reads MAVLink 1, in which some autopilots begin, and signed
// frames, whose signatures it does not check.
package wire

import (
	"encoding/binary"
	"reflect"
)

const (
	startV1, headerV1 = 0xFE, 6
	startV2, headerV2 = 0xFD, 10

	checksumSize  = 2
	signatureSize = 13
	flagSigned    = 0x01
)

// Frame is a message with its envelope.
type Frame struct {
	Sequence uint8
	Sender   Address
	Message  Message
}

// Append appends the frame's bytes to dst.
func (f Frame) Append(dst []byte) []byte {
	start, k := len(dst), f.Message.kind()
	dst = append(dst, startV2, 0, 0, 0, f.Sequence, f.Sender.System, f.Sender.Component, byte(k.id), byte(k.id>>8), byte(k.id>>16))
	dst, _ = binary.Append(dst, binary.LittleEndian, f.Message) // cannot fail: every message has a fixed size

	payload := start + headerV2
	for len(dst) > payload+1 && dst[len(dst)-1] == 0 {
		dst = dst[:len(dst)-1]
	}
	dst[start+1] = byte(len(dst) - payload)
	return binary.LittleEndian.AppendUint16(dst, uint16(checksumOf(dst[start+1:]).add(k.crcExtra)))
}

// decode returns a message of the same type as like. A short payload has lost its trailing zeros,
// and a long one has fields that were added to the message later.
func decode(like Message, payload []byte) Message {
	var padded [255]byte
	copy(padded[:], payload)
	message := reflect.New(reflect.TypeOf(like))
	_, _ = binary.Decode(padded[:], binary.LittleEndian, message.Interface()) // cannot fail: every message fits
	return message.Elem().Interface().(Message)
}

// checksum is a running CRC-16/MCRF4XX.
type checksum uint16

func checksumOf(data []byte) checksum {
	sum := checksum(0xFFFF)
	for _, b := range data {
		sum = sum.add(b)
	}
	return sum
}

func (c checksum) add(b byte) checksum {
	const reflectedPolynomial = 0x8408
	c ^= checksum(b)
	for range 8 {
		c = c>>1 ^ (c&1)*reflectedPolynomial
	}
	return c
}
