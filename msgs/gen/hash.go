package main

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"
	"strings"
)

const (
	nestedTypeID        = 1
	boundedStringTypeID = 21
)

// hash returns a message's RIHS01 type hash: the SHA-256 of a description whose key order and
// spacing are fixed, which is why it is not left to encoding/json.
func (c *catalogue) hash(m *message) string {
	reached := map[string]*message{}
	c.reach(m, reached)
	var referenced []string
	for _, name := range slices.Sorted(maps.Keys(reached)) {
		referenced = append(referenced, reached[name].description())
	}
	text := fmt.Appendf(nil, `{"type_description": %s, "referenced_type_descriptions": [%s]}`,
		m.description(), strings.Join(referenced, ", "))
	return fmt.Sprintf("RIHS01_%x", sha256.Sum256(text))
}

func (c *catalogue) reach(m *message, reached map[string]*message) {
	for _, f := range m.fields {
		if nested := c.messages[f.element]; nested != nil {
			reached[nested.name] = nested
			c.reach(nested, reached)
		}
	}
}

func (m *message) description() string {
	var fields []string
	for _, f := range m.wireFields() {
		id, nested := nestedTypeID, f.element
		if p, ok := primitives[f.element]; ok {
			id, nested = p.typeID, ""
		}
		if f.stringBound > 0 {
			id = boundedStringTypeID
		}
		fields = append(fields, fmt.Sprintf(
			`{"name": %q, "type": {"type_id": %d, "capacity": %d, "string_capacity": %d, "nested_type_name": %q}}`,
			f.name, id+int(f.shape), f.capacity, f.stringBound, nested))
	}
	return fmt.Sprintf(`{"type_name": %q, "fields": [%s]}`, m.name, strings.Join(fields, ", "))
}
