package wire

import (
	"bytes"
	"strings"
	"unicode"
)

// SplitText cuts a text into chunks. Each text needs another group than the one before it.
func SplitText(severity uint8, group uint16, text string) []StatusText {
	var chunks []StatusText
	for len(text) > 0 {
		chunk := StatusText{Severity: severity, Group: group, Chunk: uint8(len(chunks))}
		text = text[copy(chunk.Text[:], text):]
		chunks = append(chunks, chunk)
	}
	return chunks
}

// TextJoiner puts one sender's texts together again. The zero value is ready.
//
// It does not wait for a text's last chunk: PX4 does not mark the end of one that fills its chunks
// exactly, and any chunk may be lost.
type TextJoiner struct {
	group uint16
	next  uint8
	text  []byte
}

// Add returns the chunk's text from its beginning, fit to print. If continued is set, that
// replaces what the last call returned.
func (j *TextJoiner) Add(chunk StatusText) (text string, continued bool) {
	continued = chunk.Chunk > 0 && chunk.Group == j.group && chunk.Chunk == j.next
	if !continued {
		j.text = j.text[:0]
	}
	part, _, _ := bytes.Cut(chunk.Text[:], []byte{0})
	j.group, j.next, j.text = chunk.Group, chunk.Chunk+1, append(j.text, part...)
	return strings.TrimSpace(strings.Map(printable, string(j.text))), continued
}

func printable(r rune) rune {
	if unicode.IsPrint(r) {
		return r
	}
	return ' '
}
