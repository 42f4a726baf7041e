package yamldoc

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
)

type kind int

const (
	empty kind = iota
	scalar
	list
	mapping
)

// node is a YAML value with its aliases and merge keys resolved.
type node struct {
	kind         kind
	line, column int
	text         string  // of a scalar
	keys         []*node // of a mapping
	items        []*node // of a list, or a mapping's values
	size         int     // counts the values below this one
}

func (n *node) add(key, item *node) {
	if key != nil {
		n.keys = append(n.keys, key)
	}
	n.items = append(n.items, item)
	n.size += 1 + item.size
}

func (n *node) index(key string) int {
	return slices.IndexFunc(n.keys, func(k *node) bool { return k.text == key })
}

// builder turns the parser's syntax tree into nodes.
type builder struct {
	*document
	rows    []row
	anchors map[string]*node
	aliased int
}

func (d *document) parse(text string) *node {
	text, rows := liftRows(text)
	tokens := lexer.Tokenize(text)
	if d.checkLimits(tokens); d.err != nil {
		return nil
	}
	file, err := parser.Parse(tokens, 0)
	if err != nil {
		d.failSyntax(err)
		return nil
	}
	var root *node
	b := builder{document: d, rows: rows, anchors: map[string]*node{}}
	for _, doc := range file.Docs {
		if _, directive := doc.Body.(*ast.DirectiveNode); directive || doc.Body == nil {
			continue
		}
		if root != nil {
			d.failf(doc.Body.GetToken().Position.Line, "expected one YAML document, found a second")
		}
		root = b.build(doc.Body, 0)
	}
	if root == nil {
		d.failf(1, "the file is empty")
	}
	return root
}

func (d *document) failSyntax(err error) {
	var syntax yaml.Error
	if errors.As(err, &syntax) && syntax.GetToken() != nil {
		d.failf(syntax.GetToken().Position.Line, "not valid YAML: %s", shorten(syntax.GetMessage(), 120))
		return
	}
	d.failf(1, "not valid YAML: %v", err)
}

func (b *builder) build(source ast.Node, depth int) *node {
	if source == nil || b.err != nil {
		return &node{}
	}
	at := source.GetToken().Position
	n := &node{line: at.Line, column: at.Column}
	b.checkDepth(n.line, depth)
	switch source := source.(type) {
	case *ast.NullNode:
	case *ast.TagNode:
		return b.build(source.Value, depth+1)
	case *ast.AnchorNode:
		n = b.build(source.Value, depth+1)
		b.anchors[source.Name.GetToken().Value] = n
	case *ast.AliasNode:
		return b.resolve(source.Value.GetToken().Value, n.line)
	case *ast.SequenceNode:
		n.kind = list
		for _, item := range source.Values {
			n.add(nil, b.build(item, depth+1))
		}
	case *ast.MappingNode:
		b.fill(n, source.Values, depth+1)
	case *ast.MappingValueNode:
		b.fill(n, []*ast.MappingValueNode{source}, depth+1)
	case *ast.LiteralNode:
		n.kind, n.text = scalar, strings.TrimSpace(source.Value.Value)
	case ast.ScalarNode:
		n.kind, n.text = scalar, strings.TrimSpace(source.GetToken().Value)
		restoreRow(n, b.rows)
	default:
		b.failf(n.line, "expected a plain key or value")
	}
	return n
}

func (b *builder) resolve(anchor string, line int) *node {
	n, ok := b.anchors[anchor]
	if !ok {
		b.failf(line, "the alias *%s has no anchor before it", shorten(anchor, 40))
		return &node{}
	}
	if b.aliased += 1 + n.size; b.aliased > maxAliased {
		b.failf(line, "aliases expand beyond the limit of %d values", maxAliased)
	}
	return n
}

// fill makes n a mapping. Its own keys win over those that "<<" merges in.
func (b *builder) fill(n *node, pairs []*ast.MappingValueNode, depth int) {
	n.kind = mapping
	lines := make(map[string]int, len(pairs))
	var merged []*node
	for _, pair := range pairs {
		key, item := b.build(pair.Key, depth), b.build(pair.Value, depth)
		switch first, repeated := lines[key.text]; {
		case pair.Key.IsMergeKey() && item.kind == list:
			merged = append(merged, item.items...)
		case pair.Key.IsMergeKey():
			merged = append(merged, item)
		case repeated:
			b.failf(key.line, "%s: already given on line %d", shorten(key.text, 40), first)
		default:
			lines[key.text] = key.line
			n.add(key, item)
		}
	}
	for _, other := range merged {
		if other.kind != mapping {
			b.failf(n.line, "<<: expected a mapping to merge")
		}
		for i, key := range other.keys {
			if _, given := lines[key.text]; !given {
				lines[key.text] = key.line
				n.add(key, other.items[i])
			}
		}
	}
}

func (n *node) String() string {
	switch n.kind {
	case scalar:
		return fmt.Sprintf("%q", shorten(n.text, 40))
	case list:
		return fmt.Sprintf("a list of %d", len(n.items))
	case mapping:
		return "a mapping"
	default:
		return "nothing"
	}
}

func shorten(text string, length int) string {
	if runes := []rune(text); len(runes) > length {
		return string(runes[:length]) + "..."
	}
	return text
}
