package wire

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"hash/crc32"
	"math"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func vectors(t testing.TB) (rows [][]string) {
	text, err := os.ReadFile("../../../../firmware-bridge/vectors.txt")
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		if line[0] != '#' {
			rows = append(rows, strings.Fields(line))
		}
	}
	return rows
}

func unhex(t testing.TB, text string) []byte {
	data, err := hex.DecodeString(text)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestVectors(t *testing.T) {
	var deframer Deframer // shared, so each vector also shows recovery from the last
	for _, row := range vectors(t) {
		if row[0] == "reject" {
			if got := deframer.Feed(unhex(t, row[1])); got != nil {
				t.Errorf("%v gave %x", row, got)
			}
			continue
		}
		packets := deframer.Feed(unhex(t, row[2]))
		if len(packets) != 1 || !bytes.Equal(packets[0], unhex(t, row[1])) {
			t.Fatalf("%v gave %x", row, packets)
		}
		m := packets[0].Message()
		fields := regexp.MustCompile(`-?\d+`).FindAllString(fmt.Sprintf("%d", m), -1)
		if !strings.EqualFold(fmt.Sprintf("%T", m), "wire."+row[0]) || !slices.Equal(fields, row[3:]) {
			t.Errorf("%v was read as %#v", row, m)
		}
		if frame := Pack(m).AppendFrame(nil); !bytes.Equal(frame, unhex(t, row[2])) {
			t.Errorf("%v was written as %x", row, frame)
		}
	}
}

func TestEveryFlippedBitIsCaught(t *testing.T) {
	frame := Pack(Chunk{ID: 1, Run: 2, Data: make([]byte, ChunkSize)}).AppendFrame(nil)
	for bit := range 8 * len(frame) {
		damaged := slices.Clone(frame)
		damaged[bit/8] ^= 1 << (bit % 8)
		if got := new(Deframer).Feed(damaged); got != nil {
			t.Errorf("with bit %d flipped, got %x", bit, got)
		}
	}
}

func FuzzDeframer(f *testing.F) {
	for _, row := range vectors(f) {
		f.Add(unhex(f, row[1]))
	}
	f.Fuzz(func(t *testing.T, noise []byte) {
		var deframer Deframer
		for _, p := range deframer.Feed(noise) {
			if !bytes.Contains(noise, p.AppendFrame(nil)) {
				t.Errorf("found %x, which was not sent", p)
			}
		}
		want := Pack(Run{Run: 1})
		if got := deframer.Feed(want.AppendFrame([]byte{0})); len(got) == 0 || !bytes.Equal(got[len(got)-1], want) {
			t.Errorf("after the noise, got %x", got)
		}
	})
}

// The CRC is made right here, as no fuzzer would get past it.
func FuzzMessage(f *testing.F) {
	for _, row := range vectors(f) {
		data := unhex(f, row[1])
		f.Add(data[:max(len(data)-crcSize, 0)])
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		p := Packet(binary.LittleEndian.AppendUint32(slices.Clone(data), crc32.ChecksumIEEE(data)))
		if !p.Valid() {
			return
		}
		if m := p.Message(); m != nil && !bytes.Equal(Pack(m), p) {
			t.Errorf("%x was read as %#v, which is written as %x", p, m, Pack(m))
		}
	})
}

func TestPosesOutOfRangeAreRefused(t *testing.T) {
	if got, ok := NewPose(-32.767, 0.0016, 2.5*math.Pi); !ok || got != (Pose{-32767, 2, 16384}) {
		t.Errorf("got %v, %t", got, ok)
	}
	if got, _ := NewPose(0, 0, math.Pi); got.Heading != math.MinInt16 {
		t.Errorf("half a turn is %d", got.Heading)
	}
	for _, bad := range [][3]float64{{32.768, 0, 0}, {0, -40, 0}, {math.NaN(), 0, 0}, {0, 0, math.Inf(1)}} {
		if _, ok := NewPose(bad[0], bad[1], bad[2]); ok {
			t.Errorf("%v was accepted", bad)
		}
	}
}

func TestBudgetIsAsDocumented(t *testing.T) {
	page, err := os.ReadFile("../../../../firmware-bridge/PROTOCOL.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, robots := range []int{6, 12} {
		b, err := BudgetFor(robots)
		row := fmt.Sprintf("| %d | %d | %d | %d |", robots, b.Down, b.Chunks, b.Up)
		if err != nil || !bytes.Contains(page, []byte(row)) {
			t.Errorf("PROTOCOL.md lacks %q (error: %v)", row, err)
		}
	}
	if _, err := BudgetFor(13); err == nil || !strings.Contains(err.Error(), "at most 12 robots") {
		t.Errorf("13 robots: %v", err)
	}
}
