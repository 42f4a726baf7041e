package main

import (
	"fmt"
	"io/fs"
	"path"
	"regexp"
	"strings"
)

const ownPackage = "pcdbcbs"

// partSuffixes names the parts of each kind of interface file, in the file's order.
var partSuffixes = map[string][]string{
	"msg":    {""},
	"srv":    {"_Request", "_Response"},
	"action": {"_Goal", "_Result", "_Feedback"},
}

var partSeparator = regexp.MustCompile(`(?m)^---\s*$`)

// catalogue holds every known interface.
type catalogue struct {
	files    []interfaceFile
	messages map[string]*message // by full name, with the envelopes of actions
}

type interfaceFile struct {
	name, kind string
	parts      []*message
}

func load(definitions fs.FS) (*catalogue, error) {
	c := &catalogue{messages: map[string]*message{}}
	for _, folder := range []string{"", "external/*/"} {
		for _, kind := range []string{"msg", "srv", "action"} {
			files, err := fs.Glob(definitions, folder+kind+"/*."+kind)
			if err != nil {
				return nil, err
			}
			for _, file := range files {
				if err := c.add(definitions, file, kind); err != nil {
					return nil, err
				}
			}
		}
	}
	return c, c.checkReferences()
}

func (c *catalogue) add(definitions fs.FS, file, kind string) error {
	text, err := fs.ReadFile(definitions, file)
	if err != nil {
		return err
	}
	name, external := strings.CutPrefix(strings.TrimSuffix(file, "."+kind), "external/")
	if !external {
		name = path.Join(ownPackage, name)
	}
	texts, suffixes := partSeparator.Split(string(text), -1), partSuffixes[kind]
	if len(texts) != len(suffixes) {
		return fmt.Errorf("%s has %d parts, but needs %d", file, len(texts), len(suffixes))
	}
	added := interfaceFile{name: name, kind: kind}
	for i, suffix := range suffixes {
		part, err := parse(name+suffix, texts[i])
		if err != nil {
			return err
		}
		c.messages[part.name] = part
		added.parts = append(added.parts, part)
	}
	c.files = append(c.files, added)
	if kind == "action" {
		for _, envelope := range envelopes(name) {
			c.messages[envelope.name] = envelope
		}
	}
	return nil
}

// envelopes returns the messages in which an action's three parts travel.
func envelopes(action string) []*message {
	id := field{name: "goal_id", element: "unique_identifier_msgs/msg/UUID"}
	stamp := field{name: "stamp", element: "builtin_interfaces/msg/Time"}
	return []*message{
		{name: action + "_SendGoal_Request", fields: []field{id, {name: "goal", element: action + "_Goal"}}},
		{name: action + "_SendGoal_Response", fields: []field{{name: "accepted", element: "bool"}, stamp}},
		{name: action + "_GetResult_Request", fields: []field{id}},
		{name: action + "_GetResult_Response", fields: []field{
			{name: "status", element: "int8"}, {name: "result", element: action + "_Result"},
		}},
		{name: action + "_FeedbackMessage", fields: []field{id, {name: "feedback", element: action + "_Feedback"}}},
	}
}

func (c *catalogue) checkReferences() error {
	for _, m := range c.messages {
		for _, f := range m.fields {
			if _, ok := primitives[f.element]; !ok && c.messages[f.element] == nil {
				return fmt.Errorf("%s: field %s has the unknown type %s", m.name, f.name, f.element)
			}
		}
	}
	return nil
}

// wireFields is the message's fields, or the placeholder that ROS 2 gives a message without any.
func (m *message) wireFields() []field {
	if len(m.fields) == 0 {
		return []field{{name: "structure_needs_at_least_one_member", element: "uint8"}}
	}
	return m.fields
}

// leastSize is the fewest bytes that one element takes on the wire.
func (c *catalogue) leastSize(element string) int {
	if p, ok := primitives[element]; ok {
		return p.size
	}
	size := 0
	for _, f := range c.messages[element].wireFields() {
		switch f.shape {
		case single:
			size += c.leastSize(f.element)
		case array:
			size += f.capacity * c.leastSize(f.element)
		case sequence, boundedSequence:
			size += primitives["uint32"].size
		}
	}
	return size
}
