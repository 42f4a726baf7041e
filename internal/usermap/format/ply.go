package format

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"
)

type plyElement struct {
	name       string
	count      uint64
	properties []plyProperty
}

type plyProperty struct {
	name          string
	value, length Scalar // length is zero unless it is a list
}

// plyReader reads the numbers that follow the header.
type plyReader struct {
	*text
	encoding string
	vertices []r3.Vec
	faces    triangulator
}

// PLY reads a mesh or, from a file without faces, a point cloud.
func PLY(data []byte, sink Sink) (Contents, error) {
	r := plyReader{text: newText(data)}
	elements := r.header()
	hasFaces := slices.ContainsFunc(elements, func(e plyElement) bool { return e.name == "face" && e.count > 0 })
	for _, e := range elements {
		r.check(requireRoom(e.count, fmt.Sprintf("of the element %.30q", e.name), MaxPoints, r.leastSize(e), len(r.rest)+len(r.unread)+1))
		switch {
		case r.err != nil || e.count == 0:
		case e.name == "vertex" && hasFaces:
			r.readVertices(e, func(p r3.Vec) error { r.vertices = append(r.vertices, p); return nil })
		case e.name == "vertex":
			r.readVertices(e, sink.Point)
		case e.name == "face":
			r.readFaces(e, sink)
		case e.name == "tristrips":
			r.check(errors.New("triangle strips are not read; export the mesh with faces"))
		case len(e.properties) > 0:
			for i := uint64(0); i < e.count && r.err == nil; i++ {
				r.record(e, func(int, float64) {})
			}
		}
	}
	return Contents{r.encoding, len(r.vertices), r.faces.count}, r.err
}

func (r *plyReader) header() (elements []plyElement) {
	if r.next(); string(r.word()) != "ply" {
		r.check(errors.New(`expected a first line of "ply"`))
	}
	for r.next() {
		switch last := len(elements) - 1; string(r.word()) {
		case "format":
			r.encoding = string(r.word())
		case "element":
			if elements = append(elements, plyElement{name: string(r.word()), count: r.count()}); len(elements) > maxFields {
				r.failf("more than the limit of %d elements", maxFields)
			}
		case "property":
			if last < 0 || len(elements[last].properties) == maxFields {
				r.failf("expected up to %d properties after each element", maxFields)
				break
			}
			elements[last].properties = append(elements[last].properties, r.property())
		case "end_header":
			if !slices.Contains([]string{"ascii", "binary_little_endian", "binary_big_endian"}, r.encoding) {
				r.check(fmt.Errorf("format: expected ascii, binary_little_endian or binary_big_endian, found %.30q", r.encoding))
			}
			r.unread = nil
			return elements
		}
	}
	r.check(errors.New("the header has no line end_header; the file may be cut short"))
	return nil
}

var plyTypes = map[string]Scalar{
	"char": {Kind: 'I', Size: 1}, "int8": {Kind: 'I', Size: 1}, "uchar": {Kind: 'U', Size: 1}, "uint8": {Kind: 'U', Size: 1},
	"short": {Kind: 'I', Size: 2}, "int16": {Kind: 'I', Size: 2}, "ushort": {Kind: 'U', Size: 2}, "uint16": {Kind: 'U', Size: 2},
	"int": {Kind: 'I', Size: 4}, "int32": {Kind: 'I', Size: 4}, "uint": {Kind: 'U', Size: 4}, "uint32": {Kind: 'U', Size: 4},
	"float": {Kind: 'F', Size: 4}, "float32": {Kind: 'F', Size: 4}, "double": {Kind: 'F', Size: 8}, "float64": {Kind: 'F', Size: 8},
}

func (r *plyReader) property() (p plyProperty) {
	scalar := func(name []byte) Scalar {
		s, known := plyTypes[string(name)]
		if !known {
			r.expected("a type such as float", name)
		}
		s.BigEndian = r.encoding == "binary_big_endian"
		return s
	}
	first := r.word()
	if string(first) == "list" {
		p.length, first = scalar(r.word()), r.word()
	}
	p.value, p.name = scalar(first), string(r.word())
	return p
}

// leastSize returns the bytes that one of an element's records must take.
func (r *plyReader) leastSize(e plyElement) (size int) {
	for _, p := range e.properties {
		switch {
		case r.encoding == "ascii":
			size += len("0 ")
		case p.length.Size > 0:
			size += p.length.Size
		default:
			size += p.value.Size
		}
	}
	return size
}

func (r *plyReader) value(s Scalar) float64 {
	switch {
	case r.encoding == "ascii" && (r.more() || r.next()):
		return r.number()
	case r.encoding == "ascii" || len(r.rest) < s.Size:
		r.check(errTruncated)
		return 0
	}
	value := s.Read(r.rest)
	r.rest = r.rest[s.Size:]
	return value
}

// record passes on each number of one record, with the index of its property.
func (r *plyReader) record(e plyElement, take func(property int, value float64)) {
	for i := range e.properties {
		p, length := &e.properties[i], 1.0
		if p.length.Size > 0 {
			if length = r.value(p.length); !(length >= 0 && length <= maxCorners) {
				r.check(fmt.Errorf("expected a list of 0 to %d entries, found %g", maxCorners, length))
			}
		}
		for ; length > 0 && r.err == nil; length-- {
			take(i, r.value(p.value))
		}
	}
}

func (r *plyReader) find(e plyElement, names ...string) int {
	i := slices.IndexFunc(e.properties, func(p plyProperty) bool { return slices.Contains(names, p.name) })
	if i < 0 {
		r.check(fmt.Errorf("the element %s has no property %s", e.name, names[0]))
	}
	return i
}

func (r *plyReader) readVertices(e plyElement, take func(r3.Vec) error) {
	x, y, z, values := r.find(e, "x"), r.find(e, "y"), r.find(e, "z"), make([]float64, len(e.properties))
	for i := uint64(0); i < e.count && r.err == nil; i++ {
		r.record(e, func(property int, value float64) { values[property] = value })
		r.check(take(r3.Vec{X: values[x], Y: values[y], Z: values[z]}))
	}
}

func (r *plyReader) readFaces(e plyElement, sink Sink) {
	indices := r.find(e, "vertex_indices", "vertex_index")
	var corners []r3.Vec
	for i := uint64(0); i < e.count && r.err == nil; i++ {
		corners = corners[:0]
		r.record(e, func(property int, vertex float64) {
			switch {
			case property != indices:
			case vertex >= 0 && vertex < float64(len(r.vertices)) && vertex == math.Floor(vertex):
				corners = append(corners, r.vertices[int(vertex)])
			default:
				r.check(fmt.Errorf("face %d names vertex %g, but %d come before it", i+1, vertex, len(r.vertices)))
			}
		})
		r.check(r.faces.add(corners, sink))
	}
}
