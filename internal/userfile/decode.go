package userfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Decode returns a file as UTF-8 with Unix line ends. It reads UTF-8 and UTF-16, with or
// without a byte-order mark, and takes a byte that is neither as Windows-1252.
func Decode(file string, data []byte) (string, error) {
	if order := utf16Order(data); order != nil {
		if len(data)%2 != 0 {
			return "", fmt.Errorf("%s: the UTF-16 text ends in the middle of a character", file)
		}
		units := make([]uint16, len(data)/2)
		for i := range units {
			units[i] = order.Uint16(data[2*i:])
		}
		data = []byte(string(utf16.Decode(units)))
	}

	var text strings.Builder
	text.Grow(len(data))
	data = bytes.TrimRight(data, "\x1a") // DOS ends a file with Ctrl-Z
	for line := 1; len(data) > 0; {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		data = data[size:]
		switch {
		case r == '\n' || r == '\r' && !bytes.HasPrefix(data, []byte("\n")):
			text.WriteByte('\n')
			line++
		case r == '\r' || r == '\ufeff' || r == '\u200b': // invisible in an editor
		case r == '\u00a0' || r == '\u202f': // no-break spaces come with text copied from a page
			text.WriteByte(' ')
		case r == '\u2212': // so does the typeset minus sign
			text.WriteByte('-')
		case r != '\t' && unicode.IsControl(r):
			return "", fmt.Errorf("%s:%d: expected YAML text, found the control character %U", file, line, r)
		default:
			text.WriteRune(r)
		}
	}
	return text.String(), nil
}

// utf16Order returns nil for text that is not UTF-16. Without a byte-order mark it relies on the
// first character being ASCII, as the YAML specification does.
func utf16Order(data []byte) binary.ByteOrder {
	switch {
	case len(data) < 2:
		return nil
	case data[0] == 0xff && data[1] == 0xfe, data[0] != 0 && data[1] == 0:
		return binary.LittleEndian
	case data[0] == 0xfe && data[1] == 0xff, data[0] == 0 && data[1] != 0:
		return binary.BigEndian
	}
	return nil
}
