package wire

import "encoding/binary"

// Parser finds frames in a stream of bytes, however it is cut up. The zero value is ready.
//
// A frame that fails its checksum costs only its first byte, so the good frames that its stated
// length covered are found after all, at most 280 bytes late.
type Parser struct{ pending []byte }

// Feed takes the stream's next bytes and returns the known messages that they complete.
func (p *Parser) Feed(data []byte) []Frame {
	var frames []Frame
	p.pending = append(p.pending, data...)
	rest := p.pending
	for len(rest) > 0 {
		frame, used := scan(rest)
		if used == needMore {
			break
		}
		if frame.Message != nil {
			frames = append(frames, frame)
		}
		rest = rest[used:]
	}
	p.pending = p.pending[:copy(p.pending, rest)]
	return frames
}

// The numbers of bytes that scan uses when it finds no frame.
const (
	needMore = 0
	noise    = 1
)

// scan reads what begins at data[0]. The frame has no message if that is noise or of an unknown type.
func scan(data []byte) (frame Frame, used int) {
	var id uint32
	var header, trailer int
	switch {
	case data[0] != startV1 && data[0] != startV2:
		return Frame{}, noise
	case len(data) < headerV1, data[0] == startV2 && len(data) < headerV2:
		return Frame{}, needMore
	case data[0] == startV1:
		frame = Frame{Sequence: data[2], Sender: Address{data[3], data[4]}}
		id, header = uint32(data[5]), headerV1
	case data[2]&^flagSigned != 0:
		return Frame{}, noise // a flag that changes the layout in a way that we do not know
	default:
		frame = Frame{Sequence: data[4], Sender: Address{data[5], data[6]}}
		id, header = uint32(data[7])|uint32(data[8])<<8|uint32(data[9])<<16, headerV2
		trailer = int(data[2]&flagSigned) * signatureSize
	}

	like := messageWithID(id)
	if like == nil && header == headerV1 {
		return Frame{}, noise // too little in such a header tells it from noise
	}
	end := header + int(data[1])
	used = end + checksumSize + trailer
	if len(data) < used {
		return Frame{}, needMore
	}
	sum, stated := checksumOf(data[1:end]), checksum(binary.LittleEndian.Uint16(data[end:]))
	switch {
	case like == nil && someExtraFits(sum, stated):
		return Frame{}, used // skipped whole, since it may carry other frames as data
	case like == nil || sum.add(like.kind().crcExtra) != stated:
		return Frame{}, noise
	}
	frame.Message = decode(like, data[header:end])
	return frame, used
}

func messageWithID(id uint32) Message {
	for _, m := range catalogue {
		if ID(m) == id {
			return m
		}
	}
	return nil
}

// someExtraFits checks a frame whose crcExtra is unknown. That leaves 8 of the checksum's 16 bits,
// so noise that has passed for a header also passes here one time in 256.
func someExtraFits(sum, stated checksum) bool {
	for extra := range 256 {
		if sum.add(byte(extra)) == stated {
			return true
		}
	}
	return false
}
