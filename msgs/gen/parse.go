package main

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// message is a .msg file, or one part of a service or an action.
type message struct {
	name      string // such as std_msgs/msg/Header or std_srvs/srv/Trigger_Request
	fields    []field
	constants []constant
}

type field struct {
	name        string
	element     string // a primitive's name, or a message's full name
	stringBound int
	shape       shape
	capacity    int // of an array or a bounded sequence
}

// shape says how many elements a field has. Its value is what it adds to the element's type id.
type shape int

const (
	single          shape = 0
	array           shape = 48
	boundedSequence shape = 96
	sequence        shape = 144
)

type constant struct{ name, primitive, value string }

type primitive struct {
	goType string
	typeID int // in type descriptions
	size   int // least bytes on the wire
}

var primitives = map[string]primitive{
	"int8":    {"int8", 2, 1},
	"uint8":   {"uint8", 3, 1},
	"char":    {"uint8", 3, 1},
	"int16":   {"int16", 4, 2},
	"uint16":  {"uint16", 5, 2},
	"int32":   {"int32", 6, 4},
	"uint32":  {"uint32", 7, 4},
	"int64":   {"int64", 8, 8},
	"uint64":  {"uint64", 9, 8},
	"float32": {"float32", 10, 4},
	"float64": {"float64", 11, 8},
	"bool":    {"bool", 15, 1},
	"byte":    {"byte", 16, 1},
	"string":  {"string", 17, 4},
}

var (
	constantLine = regexp.MustCompile(`^(u?int\d+|byte)\s+([A-Z][A-Z0-9_]*)\s*=\s*(-?\d+)$`)
	fieldLine    = regexp.MustCompile(`^([\w/]+)(?:<=(\d+))?(\[(<=)?(\d*)\])?\s+([a-z][a-z0-9_]*)$`)
)

// parse reads one part of an interface file. It refuses default values, which Go's zero values
// could not honour, and constants that are not integers.
func parse(name, text string) (*message, error) {
	m := &message{name: name}
	for line := range strings.Lines(text) {
		line, _, _ = strings.Cut(line, "#")
		line = strings.TrimSpace(line)
		if match := constantLine.FindStringSubmatch(line); match != nil {
			m.constants = append(m.constants, constant{match[2], match[1], match[3]})
		} else if match := fieldLine.FindStringSubmatch(line); match != nil {
			m.fields = append(m.fields, parseField(packageOf(name), match))
		} else if line != "" {
			return nil, fmt.Errorf("%s: %q is neither a field without a default nor an integer constant", name, line)
		}
	}
	return m, nil
}

func parseField(home string, match []string) field {
	f := field{name: match[6], element: qualify(home, match[1])}
	f.stringBound, _ = strconv.Atoi(match[2]) // zero when absent
	f.capacity, _ = strconv.Atoi(match[5])
	switch brackets, bounded := match[3], match[4] != ""; {
	case brackets == "[]":
		f.shape = sequence
	case bounded:
		f.shape = boundedSequence
	case brackets != "":
		f.shape = array
	}
	return f
}

func qualify(home, element string) string {
	if _, ok := primitives[element]; ok {
		return element
	}
	if other, name, ok := strings.Cut(element, "/"); ok {
		return other + "/msg/" + name
	}
	return home + "/msg/" + element
}

func packageOf(name string) string {
	rosPackage, _, _ := strings.Cut(name, "/")
	return rosPackage
}
