package format

import (
	"bytes"
	"fmt"
	"strconv"

	"gonum.org/v1/gonum/spatial/r3"
)

// text reads lines of words, and remembers its first error.
type text struct {
	rest   []byte // after the current line
	unread []byte // of the current line
	line   int
	loneCR bool // ends a line, as it may only in a file that is text throughout
	err    error
}

func newText(data []byte) *text {
	data = bytes.TrimPrefix(data, []byte("\xef\xbb\xbf"))
	return &text{rest: data, loneCR: bytes.IndexByte(data, '\n') < 0}
}

func (t *text) failf(format string, args ...any) {
	if t.err == nil {
		t.err = fmt.Errorf("line %d: %w", t.line, fmt.Errorf(format, args...))
	}
}

// check keeps an error that is not about any one line.
func (t *text) check(err error) {
	if t.err == nil {
		t.err = err
	}
}

// next goes to the next line that has a word, and reports whether there is one and no error.
func (t *text) next() bool {
	end := []byte{'\n'}
	if t.loneCR {
		end[0] = '\r'
	}
	for t.err == nil && len(t.rest) > 0 {
		t.unread, t.rest, _ = bytes.Cut(t.rest, end)
		if t.line++; t.more() {
			return true
		}
	}
	t.unread = nil
	return false
}

// more reports whether the line has another word.
func (t *text) more() bool {
	for len(t.unread) > 0 && t.unread[0] <= ' ' {
		t.unread = t.unread[1:]
	}
	return len(t.unread) > 0
}

// word returns nothing at the end of the line.
func (t *text) word() []byte {
	t.more()
	length := 0
	for length < len(t.unread) && t.unread[length] > ' ' {
		length++
	}
	word := t.unread[:length]
	t.unread = t.unread[length:]
	return word
}

// words returns the rest of a header's line.
func (t *text) words() (words []string) {
	for t.more() && t.err == nil {
		if words = append(words, string(t.word())); len(words) > maxFields {
			t.failf("more than the limit of %d entries", maxFields)
		}
	}
	return words
}

func (t *text) expected(what string, found []byte) {
	if len(found) == 0 {
		t.failf("expected %s, found the end of the line", what)
		return
	}
	t.failf("expected %s, found %.30q", what, found)
}

func (t *text) number() float64 {
	word := t.word()
	value, err := strconv.ParseFloat(string(word), 64)
	if err != nil {
		t.expected("a number", word)
	}
	return value
}

func (t *text) count() uint64 {
	word := t.word()
	value, err := strconv.ParseUint(string(word), 10, 64)
	if err != nil {
		t.expected("a count", word)
	}
	return value
}

func (t *text) corner() r3.Vec {
	p := r3.Vec{X: t.number(), Y: t.number(), Z: t.number()}
	if !Finite(p) {
		t.failf("expected a finite corner, found (%g, %g, %g)", p.X, p.Y, p.Z)
	}
	return p
}
