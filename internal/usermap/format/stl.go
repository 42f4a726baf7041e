package format

import (
	"bytes"
	"encoding/binary"
	"errors"

	"gonum.org/v1/gonum/spatial/r3"
)

const stlHeader, stlRecord = 84, 50 // bytes

// STL reads a mesh.
func STL(data []byte, sink Sink) (Contents, error) {
	// Binary files may begin with "solid" too. The highest byte of any count within the limit is zero, which text never has.
	if len(data) >= stlHeader && data[stlHeader-1] == 0 {
		return Contents{Encoding: "binary"}, binarySTL(data, sink)
	}
	t := newText(data)
	if t.next(); bytes.EqualFold(t.word(), []byte("solid")) && bytes.IndexByte(data, 0) < 0 {
		return Contents{Encoding: "ascii"}, textSTL(t, sink)
	}
	if len(data) < stlHeader {
		return Contents{}, errors.New(`expected "solid" or a binary header of 84 bytes; the file may be cut short`)
	}
	return Contents{Encoding: "binary"}, binarySTL(data, sink)
}

func binarySTL(data []byte, sink Sink) error {
	count, records := uint64(binary.LittleEndian.Uint32(data[stlHeader-4:])), data[stlHeader:]
	if err := requireRoom(count, "triangles", MaxTriangles, stlRecord, len(records)); err != nil {
		return err
	}
	if uint64(len(records)/stlRecord) > count {
		return errors.New("there are more triangles than the header claims")
	}
	read := Scalar{Kind: 'F', Size: 4}.Read
	for ; count > 0; count, records = count-1, records[stlRecord:] {
		var corners [3]r3.Vec
		for i := range corners {
			at := records[12*(i+1):] // after the normal
			corners[i] = r3.Vec{X: read(at), Y: read(at[4:]), Z: read(at[8:])}
		}
		if err := sink.Triangle(corners); err != nil {
			return err
		}
	}
	return nil
}

// textSTL reads any number of solids, from the line after the first one's name.
func textSTL(t *text, sink Sink) error {
	var corners []r3.Vec
	var faces triangulator
	ended := false
	for t.next() {
		for named := false; !named && t.more() && t.err == nil; {
			word := t.word()
			is := func(keyword string) bool { return bytes.EqualFold(word, []byte(keyword)) }
			switch ended = is("endsolid"); {
			case is("vertex"):
				corners = append(corners, t.corner())
			case is("endloop") && len(corners) >= 3:
				t.check(faces.add(corners, sink))
				corners = corners[:0]
			case is("endloop") || len(corners) > 0:
				t.expected("three lines vertex and then endloop", word)
			default:
				named = ended || is("solid")
			}
		}
	}
	if !ended {
		t.check(errors.New("the last solid has no line endsolid; the file may be cut short"))
	}
	return t.err
}
