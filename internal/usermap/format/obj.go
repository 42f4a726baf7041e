package format

import (
	"bytes"
	"strconv"

	"gonum.org/v1/gonum/spatial/r3"
)

// OBJ reads the faces of a Wavefront file or, from a file without any, its vertices as a point cloud.
func OBJ(data []byte, sink Sink) (Contents, error) {
	t := newText(data)
	var vertices, corners []r3.Vec
	var faces triangulator
	for t.next() {
		joinLines(t)
		switch string(t.word()) {
		case "v":
			vertices = append(vertices, t.corner())
		case "f":
			for corners = corners[:0]; t.more() && t.err == nil && len(corners) <= maxCorners; {
				corners = append(corners, objCorner(t, vertices))
			}
			if len(corners) < 3 {
				t.failf("expected a face with at least three corners")
			}
			t.check(faces.add(corners, sink))
		case "surf":
			t.failf("free-form surfaces are not read; export the model as polygons")
		}
	}
	for i := 0; faces.count == 0 && i < len(vertices) && t.err == nil; i++ {
		t.check(sink.Point(vertices[i]))
	}
	return Contents{"ascii", len(vertices), faces.count}, t.err
}

// joinLines makes one line of those that backslashes continue, and drops its comment.
func joinLines(t *text) {
	var joined []byte
	for {
		line, _, _ := bytes.Cut(t.unread, []byte("#"))
		line, continued := bytes.CutSuffix(bytes.TrimRight(line, " \t\r"), []byte(`\`))
		if t.unread = line; joined == nil && !continued {
			return
		}
		if joined = append(append(joined, line...), ' '); !continued || !t.next() {
			t.unread = joined
			return
		}
	}
}

// objCorner reads v, v/t, v//n or v/t/n. A negative v counts back from the latest vertex.
func objCorner(t *text, vertices []r3.Vec) r3.Vec {
	word := t.word()
	number, _, _ := bytes.Cut(word, []byte("/"))
	v, err := strconv.Atoi(string(number))
	if v < 0 {
		v += len(vertices) + 1
	}
	if err != nil || v < 1 || v > len(vertices) {
		t.expected("one of the "+strconv.Itoa(len(vertices))+" vertices so far", word)
		return r3.Vec{}
	}
	return vertices[v-1]
}
