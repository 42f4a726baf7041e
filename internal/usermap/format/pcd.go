package format

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"
)

// Column is where one coordinate of every point lies in a block of bytes.
type Column struct {
	Scalar
	Offset, Stride int
}

// Points reads count points from the columns of x, y and z.
func Points(data []byte, columns [3]Column, count int, sink Sink) error {
	for _, c := range columns {
		if room := len(data) - c.Offset - c.Size; count > 0 && (room < 0 || c.Stride <= 0 || count-1 > room/c.Stride) {
			return errTruncated
		}
	}
	x, y, z := columns[0], columns[1], columns[2]
	for i := range count {
		p := r3.Vec{X: x.Read(data[x.Offset+i*x.Stride:]), Y: y.Read(data[y.Offset+i*y.Stride:]), Z: z.Read(data[z.Offset+i*z.Stride:])}
		if err := sink.Point(p); err != nil {
			return err
		}
	}
	return nil
}

type pcdField struct {
	Scalar
	count   int
	axis    int // -1 unless it is x, y or z
	padding bool
}

var pcdKeys = []string{"FIELDS", "COLUMNS", "SIZE", "TYPE", "COUNT", "WIDTH", "HEIGHT", "POINTS", "DATA"}

// PCD reads a point cloud. Its viewpoint is not applied.
func PCD(data []byte, sink Sink) (c Contents, err error) {
	t, header := newText(data), map[string][]string{}
	for header["DATA"] == nil {
		if !t.next() {
			t.check(errors.New("expected a PCD header that ends with a line DATA"))
			return c, t.err
		}
		if key := strings.ToUpper(string(t.word())); slices.Contains(pcdKeys, key) {
			header[key] = t.words()
		}
	}
	fields, err := pcdFields(header)
	if err != nil {
		return c, err
	}
	count, err := pcdCount(header)
	if err != nil {
		return c, err
	}
	switch c.Encoding = strings.ToLower(header["DATA"][0]); c.Encoding {
	case "ascii":
		return c, pcdText(t, fields, count, sink)
	case "binary":
		return c, pcdRecords(t.rest, fields, count, sink)
	case "binary_compressed":
		return c, pcdCompressed(t.rest, fields, count, sink)
	}
	return c, fmt.Errorf("DATA: expected ascii, binary or binary_compressed, found %.30q", c.Encoding)
}

func pcdFields(header map[string][]string) ([]pcdField, error) {
	const mostValues = 100_000
	names := slices.Concat(header["FIELDS"], header["COLUMNS"])
	for key, otherwise := range map[string]string{"SIZE": "4", "TYPE": "F", "COUNT": "1"} {
		if header[key] == nil {
			header[key] = slices.Repeat([]string{otherwise}, len(names))
		}
	}
	if len(header["SIZE"]) != len(names) || len(header["TYPE"]) != len(names) || len(header["COUNT"]) != len(names) {
		return nil, fmt.Errorf("expected a SIZE, TYPE and COUNT for each of the %d FIELDS", len(names))
	}
	fields := make([]pcdField, len(names))
	for i, name := range names {
		size, _ := strconv.Atoi(header["SIZE"][i])
		count, err := strconv.Atoi(header["COUNT"][i])
		fields[i] = pcdField{Scalar{Kind: strings.ToUpper(header["TYPE"][i])[0], Size: size}, count, -1, name == "_"}
		if !fields[i].valid() || err != nil || count < 0 || count > mostValues {
			return nil, fmt.Errorf("the field %.30q has a SIZE, TYPE or COUNT that makes no sense", name)
		}
	}
	for axis, name := range []string{"x", "y", "z"} {
		i := slices.Index(names, name)
		if i < 0 || fields[i].count == 0 {
			return nil, fmt.Errorf("the points have no field %s", name)
		}
		fields[i].axis = axis
	}
	return fields, nil
}

// pcdCount returns the number of points, which a header may state twice.
func pcdCount(header map[string][]string) (uint64, error) {
	stated := map[string]uint64{"HEIGHT": 1}
	for _, key := range []string{"WIDTH", "HEIGHT", "POINTS"} {
		if header[key] == nil {
			continue
		}
		value, err := strconv.ParseUint(header[key][0], 10, 64)
		if err != nil {
			return 0, fmt.Errorf("%s: expected a count, found %.30q", key, header[key][0])
		}
		stated[key] = value
	}
	grid := min(stated["WIDTH"], math.MaxUint32) * min(stated["HEIGHT"], math.MaxUint32)
	switch {
	case header["POINTS"] == nil && header["WIDTH"] == nil:
		return 0, errors.New("the header has neither POINTS nor WIDTH")
	case header["POINTS"] == nil:
		return grid, nil
	case grid != 0 && grid != stated["POINTS"] && stated["POINTS"] <= MaxPoints:
		return 0, fmt.Errorf("the header claims %d POINTS, but WIDTH times HEIGHT is %d", stated["POINTS"], grid)
	}
	return stated["POINTS"], nil
}

func pcdText(t *text, fields []pcdField, count uint64, sink Sink) error {
	t.check(requireRoom(count, "points", MaxPoints, len("0 0 0"), len(t.rest)))
	for ; count > 0 && t.next(); count-- {
		var p [3]float64
		for _, f := range fields {
			for i := 0; i < f.count && !f.padding && t.err == nil; i++ {
				if f.axis >= 0 && i == 0 {
					p[f.axis] = t.number()
				} else if len(t.word()) == 0 {
					t.expected("a value for every field", nil)
				}
			}
		}
		t.check(sink.Point(r3.Vec{X: p[0], Y: p[1], Z: p[2]}))
	}
	if count > 0 {
		t.check(errTruncated)
	} else if t.next() {
		t.failf("there are more points than the header claims")
	}
	return t.err
}

func pcdRecords(data []byte, fields []pcdField, count uint64, sink Sink) error {
	var columns [3]Column
	record := 0
	for _, f := range fields {
		if f.axis >= 0 {
			columns[f.axis] = Column{Scalar: f.Scalar, Offset: record}
		}
		record += f.Size * f.count
	}
	columns[0].Stride, columns[1].Stride, columns[2].Stride = record, record, record
	if err := requireRoom(count, "points", MaxPoints, record, len(data)); err != nil {
		return err
	}
	return Points(data, columns, int(count), sink)
}

// pcdCompressed reads a block that holds one field after another.
func pcdCompressed(data []byte, fields []pcdField, count uint64, sink Sink) error {
	if err := requireRoom(count, "points", MaxPoints, 0, 0); err != nil || count == 0 {
		return err
	}
	if len(data) < 8 || int(binary.LittleEndian.Uint32(data)) > len(data)-8 {
		return errTruncated
	}
	packed, claimed := data[8:][:binary.LittleEndian.Uint32(data)], int(binary.LittleEndian.Uint32(data[4:]))
	var columns [3]Column
	size := 0
	for _, f := range fields {
		if f.axis >= 0 {
			columns[f.axis] = Column{f.Scalar, size, f.Size * f.count}
		}
		if !f.padding {
			size += f.Size * f.count * int(count)
		}
	}
	if claimed != size {
		return fmt.Errorf("the compressed block claims %d bytes, but %d points take %d", claimed, count, size)
	}
	plain, err := expandLZF(packed, size)
	if err != nil {
		return err
	}
	return Points(plain, columns, int(count), sink)
}
