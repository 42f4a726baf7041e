package cdr

import (
	"encoding/hex"
	"errors"
	"slices"
	"strings"
	"testing"
)

// mixed has a field of each alignment, and a sequence that may be empty.
type mixed struct {
	flag    bool
	short   int16
	text    string
	numbers []float64
	last    uint8
}

func (m *mixed) Code(c *Codec) {
	Number(c, &m.flag)
	Number(c, &m.short)
	Text(c, &m.text)
	Sequence(c, &m.numbers, 8, Number)
	Number(c, &m.last)
}

func fromHex(t *testing.T, text string) []byte {
	t.Helper()
	payload, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	return payload
}

func TestLayout(t *testing.T) {
	for want, value := range map[string]*mixed{
		"00010000 01 00 feff 05000000 6162636400 000000 01000000 00000000 000000000000f03f 07": {true, -2, "abcd", []float64{1}, 7},
		// An empty sequence adds no padding for its elements.
		"00010000 01 00 feff 05000000 6162636400 000000 00000000 07": {true, -2, "abcd", nil, 7},
	} {
		if got := Marshal(value); !slices.Equal(got, fromHex(t, want)) {
			t.Errorf("%+v is %x, want %s", value, got, want)
		}
	}
}

func TestAcceptsEitherByteOrderAndJunk(t *testing.T) {
	for _, text := range []string{
		"00010000 01 aa feff 05000000 6162636400 bbbbbb 01000000 cccccccc 000000000000f03f 07 dddddd",
		"00000000 01 00 fffe 00000005 6162636400 000000 00000001 00000000 3ff0000000000000 07",
	} {
		var got mixed
		err := Unmarshal(fromHex(t, text), &got)
		if err != nil || !got.flag || got.short != -2 || got.text != "abcd" || !slices.Equal(got.numbers, []float64{1}) || got.last != 7 {
			t.Errorf("%s gives %+v, %v", text, got, err)
		}
	}
}

func TestMalformed(t *testing.T) {
	for text, want := range map[string]string{
		"":                                  "header",
		"00070000 01":                       "header",
		"00010000 01 00 fe":                 "ends inside a field",
		"00010000 01 00 feff ffffffff 61":   "cannot fit",
		"00010000 01 00 feff 02000000 6162": "NUL",
		"00010000 01 00 feff 00000000 02000000 0000000000000000": "2 elements cannot fit in the 8 bytes left",
	} {
		if err := Unmarshal(fromHex(t, text), new(mixed)); !errors.Is(err, ErrMalformed) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %q", text, err, want)
		}
	}
}
