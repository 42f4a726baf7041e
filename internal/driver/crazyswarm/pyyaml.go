package crazyswarm

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/parser"
)

// decodeAsServer reads a file as PyYAML does for Crazyswarm2's launch file. Of two equal keys the later
// wins, and repeated says where that first happens.
func decodeAsServer(text []byte, into any) (repeated string, err error) {
	if bytes.IndexByte(text, 0) >= 0 {
		return "", errors.New("the text seems to be UTF-16; save it as UTF-8, which Crazyswarm2 needs too")
	}
	text = bytes.TrimPrefix(text, []byte("\ufeff"))
	file, err := parser.ParseBytes(text, 0)
	if err != nil {
		repeated = yaml.FormatError(err, false, false)
		file, err = parser.ParseBytes(text, 0, parser.AllowDuplicateMapKey())
	}
	if err == nil {
		if i := slices.IndexFunc(file.Docs, func(d *ast.DocumentNode) bool { return d.Body != nil && d.Body.Type() != ast.DirectiveType }); i >= 0 {
			overrideMerges(file.Docs[i].Body)
			err = yaml.NodeToValue(file.Docs[i].Body, into, yaml.AllowDuplicateMapKey())
		}
	}
	if err != nil {
		return "", errors.New(yaml.FormatError(err, false, false))
	}
	return repeated, nil
}

// overrideMerges repeats a mapping's own keys after its <<, since they win wherever they stand.
func overrideMerges(root ast.Node) {
	merges := func(pair *ast.MappingValueNode) bool { return pair.Key.IsMergeKey() }
	for _, node := range ast.Filter(ast.MappingType, root) {
		if m := node.(*ast.MappingNode); slices.ContainsFunc(m.Values, merges) {
			m.Values = append(m.Values, slices.DeleteFunc(slices.Clone(m.Values), merges)...)
		}
	}
}

// toggle also takes YAML 1.1's words for true and false, as Crazyswarm2 does.
type toggle bool

func (t *toggle) UnmarshalYAML(decode func(any) error) error {
	var word string
	if decode(&word) == nil {
		if value, known := map[string]toggle{"yes": true, "on": true, "no": false, "off": false}[strings.ToLower(word)]; known {
			*t = value
			return nil
		}
	}
	return decode((*bool)(t))
}
