package wire

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

var station = Address{255, ComponentGroundStation}

// randomFrame holds a message like the given one. No byte of it exceeds 126, so every float is finite.
func randomFrame(random *rand.Rand, like Message) Frame {
	payload := make([]byte, binary.Size(like))
	for i := range payload {
		payload[i] = byte(1 + random.IntN(126))
	}
	if random.IntN(2) == 0 {
		clear(payload[random.IntN(len(payload)):]) // a tail that the sender must drop
	}
	return Frame{uint8(random.Uint32()), Address{uint8(random.Uint32()), uint8(random.Uint32())}, decode(like, payload)}
}

func randomFrames(random *rand.Rand, each int) []Frame {
	var frames []Frame
	for range each {
		for _, like := range catalogue {
			frames = append(frames, randomFrame(random, like))
		}
	}
	return frames
}

// seal completes a frame that is written by hand.
func seal(crcExtra byte, frame ...byte) []byte {
	return binary.LittleEndian.AppendUint16(frame, uint16(checksumOf(frame[1:]).add(crcExtra)))
}

// silence is long enough to settle whatever a parser is waiting for.
var silence = make([]byte, 280)

func parse(pieces ...[]byte) []Frame {
	return new(Parser).Feed(slices.Concat(append(pieces, silence)...))
}

func TestChecksumHasTheStandardCheckValue(t *testing.T) {
	if got := checksumOf([]byte("123456789")); got != 0x6F91 {
		t.Errorf("got %#x", got)
	}
}

func TestKnownBytes(t *testing.T) {
	for want, frame := range map[string]Frame{
		"fd09000000ffbe0000000000000006080004033d48": {0, station,
			Heartbeat{Type: TypeGroundStation, Autopilot: AutopilotNone, Status: StatusActive, Version: HeartbeatVersion}},
		"fd20000002ffbe4c00000000803f0000c0400000000000000000000000000000000000000000b00001018635": {2, station,
			Command{Params: [7]float32{1, 6}, Action: SetMode, Target: Address{1, 1}}},
	} {
		if got := hex.EncodeToString(frame.Append(nil)); got != want {
			t.Errorf("%T:\n got %s\nwant %s", frame.Message, got, want)
		}
	}
}

func TestAnEmptyMessageKeepsOneByte(t *testing.T) {
	if got := (Frame{Message: ExtendedState{}}).Append(nil); got[1] != 1 || len(got) != headerV2+1+checksumSize {
		t.Errorf("got % x", got)
	}
}

func TestFramesSurviveNoiseAndAnyCutting(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	want := randomFrames(random, 200)
	var stream []byte
	for _, frame := range want {
		switch random.IntN(3) {
		case 0:
			for range random.IntN(40) {
				stream = append(stream, []byte{startV1, startV2, byte(random.Uint32()), byte(random.Uint32())}[random.IntN(4)])
			}
		case 1: // a frame that breaks off after its header
			broken := randomFrame(random, frame.Message).Append(nil)
			stream = append(stream, broken[:headerV2+random.IntN(len(broken)-headerV2-checksumSize)]...)
		}
		stream = frame.Append(stream)
	}
	stream = append(stream, silence...)

	var parser Parser
	var got []Frame
	for len(stream) > 0 {
		n := min(len(stream), 1+random.IntN(100))
		got, stream = append(got, parser.Feed(stream[:n])...), stream[n:]
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %d frames, want the %d that were sent", len(got), len(want))
	}
}

func TestAFlippedBitNeverGivesAMessage(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for _, frame := range randomFrames(random, 1) {
		sound := frame.Append(nil)
		for bit := range 8 * len(sound) {
			broken := slices.Clone(sound)
			broken[bit/8] ^= 1 << (bit % 8)
			if got := parse(broken); len(got) > 0 {
				t.Errorf("%T with bit %d flipped gave %+v", frame.Message, bit, got)
			}
		}
	}
}

func TestUnusualFrames(t *testing.T) {
	landed := Frame{7, Address{1, 1}, ExtendedState{Landed: OnGround}}
	inner := Frame{Message: Command{Action: Arm}}.Append(nil)
	signature := Frame{Message: ExtendedState{}}.Append(nil) // 13 bytes that look like a frame
	for name, test := range map[string]struct {
		bytes []byte
		want  []Frame
	}{
		"MAVLink 1":           {seal(130, startV1, 2, 7, 1, 1, 245, 0, OnGround), []Frame{landed}},
		"signed":              {append(seal(130, startV2, 2, flagSigned, 0, 7, 1, 1, 245, 0, 0, 0, OnGround), signature...), []Frame{landed}},
		"with newer fields":   {seal(130, startV2, 4, 0, 0, 7, 1, 1, 245, 0, 0, 0, OnGround, 9, 9), []Frame{landed}},
		"an optional flag":    {seal(130, startV2, 2, 0, 0x80, 7, 1, 1, 245, 0, 0, 0, OnGround), []Frame{landed}},
		"an unknown layout":   {seal(130, startV2, 2, 0x02, 0, 7, 1, 1, 245, 0, 0, 0, OnGround), nil},
		"another definition":  {seal(131, startV2, 2, 0, 0, 7, 1, 1, 245, 0, 0, 0, OnGround), nil},
		"a high message id":   {seal(130, startV2, 2, 0, 0, 7, 1, 1, 245, 0, 1, 0, OnGround), nil},
		"a tunnelled command": {seal(147, append([]byte{startV2, byte(len(inner)), 0, 0, 7, 1, 1, 0x81, 1, 0}, inner...)...), nil},
	} {
		if diff := cmp.Diff(append(test.want, landed), parse(test.bytes, landed.Append(nil))); diff != "" {
			t.Errorf("%s:\n%s", name, diff)
		}
	}
}

func TestTexts(t *testing.T) {
	var joiner TextJoiner
	for group, want := range []string{"Armed", strings.Repeat("a", 50), "b", strings.Repeat("Preflight ", 12) + "Fail"} {
		var got string
		for i, chunk := range SplitText(SeverityCritical, uint16(group), want) {
			var continued bool
			if got, continued = joiner.Add(chunk); continued != (i > 0) {
				t.Errorf("chunk %d of %q: continued is %v", i, want, continued)
			}
		}
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}

	chunks := SplitText(SeverityCritical, 9, strings.Repeat("x", 100)+"the\x1b[2Jend\t")
	joiner.Add(chunks[0])
	if got, continued := joiner.Add(chunks[2]); got != "the [2Jend" || continued {
		t.Errorf("after a lost chunk: got %q, continued %v", got, continued)
	}
}

func FuzzParser(f *testing.F) {
	random := rand.New(rand.NewPCG(3, 3))
	for _, frame := range randomFrames(random, 1) {
		f.Add(frame.Append([]byte{startV2, startV1}), uint8(random.Uint32()))
	}
	f.Add(seal(130, startV1, 2, 7, 1, 1, 245, 0, OnGround), uint8(0))
	f.Add(seal(1, startV2, 1, flagSigned, 0, 7, 1, 1, 99, 9, 0, 0), uint8(3))

	encode := func(frames []Frame) (stream []byte) { // compares NaNs, too
		for _, frame := range frames {
			stream = frame.Append(stream)
		}
		return stream
	}
	marker := Frame{1, station, ExtendedState{Landed: InAir}}
	f.Fuzz(func(t *testing.T, data []byte, pieceSize uint8) {
		stream := marker.Append(slices.Concat(data, silence))
		var parser Parser
		var frames []Frame
		for piece := range slices.Chunk(stream, 1+int(pieceSize)) {
			frames = append(frames, parser.Feed(piece)...)
			if len(parser.pending) >= len(silence) {
				t.Fatalf("holds %d bytes", len(parser.pending))
			}
		}
		if len(frames) == 0 || frames[len(frames)-1] != marker {
			t.Fatal("did not find its place again")
		}
		if !bytes.Equal(encode(frames), encode(parse(stream))) {
			t.Fatal("the frames depend on how the stream is cut")
		}
		if !bytes.Equal(encode(frames), encode(parse(encode(frames)))) {
			t.Fatal("the frames change when they are sent again")
		}
	})
}

func BenchmarkRoundTrip(b *testing.B) {
	frame := randomFrame(rand.New(rand.NewPCG(4, 4)), PositionTarget{})
	var parser Parser
	var buffer []byte
	for b.Loop() {
		buffer = frame.Append(buffer[:0])
		parser.Feed(buffer)
	}
}
