package yamldoc

import (
	"fmt"
	"slices"
	"strings"
)

// Value is a place in a document, which may hold nothing.
type Value struct {
	doc  *document
	node *node // nil for a key that is not in the file
	path string
	line int
}

// Err returns the first error of the whole document.
func (v Value) Err() error { return v.doc.err }

// Failf records an error at this place, unless the document has one already.
func (v Value) Failf(format string, args ...any) {
	if v.path == "" {
		v.doc.failf(v.line, format, args...)
		return
	}
	v.doc.failf(v.line, "%s: %w", v.path, fmt.Errorf(format, args...))
}

// Expected records that this place should have held something else.
func (v Value) Expected(what string) { v.expected(what, "") }

func (v Value) expected(what, hint string) {
	if v.node == nil {
		v.Failf("missing; expected %s", what)
		return
	}
	v.Failf("expected %s, found %v%s", what, v.node, hint)
}

// Given reports whether the key is in the file, even with no value.
func (v Value) Given() bool { return v.node != nil }

// Filled is [Value.Given], but false for a key with nothing after it.
func (v Value) Filled() bool { return v.Given() && !v.is(empty) }

// IsList reports whether the value is a list.
func (v Value) IsList() bool { return v.is(list) }

// IsMapping reports whether the value is a mapping.
func (v Value) IsMapping() bool { return v.is(mapping) }

func (v Value) is(k kind) bool { return v.node != nil && v.node.kind == k }

// Get returns the value of a key. It is not Given if v has no such key or is no mapping.
func (v Value) Get(key string) Value {
	child := Value{doc: v.doc, path: strings.TrimPrefix(v.path+"."+shorten(key, 40), "."), line: v.line}
	if v.IsMapping() {
		if i := v.node.index(key); i >= 0 {
			child.node, child.line = v.node.items[i], v.node.keys[i].line
		}
	}
	return child
}

// Len returns the length of a list, and 0 for anything else.
func (v Value) Len() int {
	if !v.IsList() {
		return 0
	}
	return len(v.node.items)
}

// At returns an item of a list. It is not Given if there is none. Messages count items from 1.
func (v Value) At(i int) Value {
	item := Value{doc: v.doc, path: fmt.Sprintf("%s[%d]", v.path, i+1), line: v.line}
	if i < v.Len() {
		item.node, item.line = v.node.items[i], v.node.items[i].line
	}
	return item
}

// List returns the items of a list of at most limit. A missing or empty value has none.
func (v Value) List(limit int) []Value {
	switch {
	case !v.Given() || v.is(empty):
		return nil
	case !v.IsList():
		v.Expected("a list")
	case v.Len() > limit:
		v.Failf("%d entries are more than the limit of %d", v.Len(), limit)
		return nil
	}
	items := make([]Value, v.Len())
	for i := range items {
		items[i] = v.At(i)
	}
	return items
}

// Text returns a scalar as it is written.
func (v Value) Text() string {
	if !v.is(scalar) || v.node.text == "" {
		v.Expected("a name")
		return ""
	}
	return v.node.text
}

// OneOf returns the choice that the value spells, in any letter case.
func (v Value) OneOf(choices ...string) string {
	hint := ""
	if v.is(scalar) {
		for _, choice := range choices {
			if strings.EqualFold(choice, v.node.text) {
				return choice
			}
		}
		hint = DidYouMean(v.node.text, choices)
	}
	v.expected(alternatives(choices), hint)
	return ""
}

// Only requires a mapping that has no other keys than these.
func (v Value) Only(keys ...string) {
	for _, key := range v.unknownKeys(keys) {
		hint := DidYouMean(key, keys)
		switch {
		case isDigits(key): // {mass: 0,5} has the keys "mass" and "5"
			hint = decimalCommaHint
		case hint == "":
			hint = "; expected " + alternatives(keys)
		}
		v.Get(key).Failf("unknown key%s", hint)
	}
}

// Known requires a mapping. It lets other keys pass, as files shared with other programs have
// them, unless they look like a misspelling of one of these that the mapping lacks.
func (v Value) Known(keys ...string) {
	lacking := slices.DeleteFunc(slices.Clone(keys), func(key string) bool { return v.Get(key).Given() })
	for _, key := range v.unknownKeys(keys) {
		if isDigits(key) && v.Get(key).is(empty) {
			v.Get(key).Failf("unknown key%s", decimalCommaHint)
		}
		if meant, edits := nearest(key, lacking); edits <= min(2, len(meant)/3) {
			v.Get(key).Failf("unknown key; did you mean %q?", meant)
		}
	}
}

func (v Value) unknownKeys(known []string) []string {
	if !v.IsMapping() {
		v.Expected("a mapping with keys such as " + alternatives(known[:min(3, len(known))]))
		return nil
	}
	var unknown []string
	for _, key := range v.node.keys {
		if !slices.Contains(known, key.text) {
			unknown = append(unknown, key.text)
		}
	}
	return unknown
}

func alternatives(words []string) string {
	last := len(words) - 1
	if last == 0 {
		return words[0]
	}
	return strings.Join(words[:last], ", ") + " or " + words[last]
}
