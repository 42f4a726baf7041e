package ros

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/parser"

	"pcdbcbs/internal/userfile"
)

const (
	everyNode     = "/**"
	parametersKey = "ros__parameters"
)

// override is a parameter's value from the command line or from a file.
type override struct {
	nodes    string // a node's full name, in which /* is one part and /** any number of parts
	name     string
	value    any
	origin   string // for messages
	fromFile bool
}

func (o override) appliesTo(node string) bool {
	pattern := strings.NewReplacer(`/\*\*`, `(/\w+)*`, `/\*`, `/\w+`).Replace(regexp.QuoteMeta(o.nodes))
	matched, err := regexp.MatchString("^"+pattern+"$", node)
	return matched && err == nil
}

// shared reports whether the value may well be meant for other nodes.
func (o override) shared() bool { return o.fromFile && strings.HasSuffix(o.nodes, "*") }

// parseParameterRule reads [node:]name:=yaml.
func parseParameterRule(rule string) (override, error) {
	name, text, _ := strings.Cut(rule, ":=")
	o := override{nodes: everyNode, name: name, origin: "-p " + rule}
	if node, name, ok := strings.Cut(name, ":"); ok {
		o.nodes, o.name = everyNode+"/"+node, name
	}
	root, err := parseYAML(text)
	if err != nil {
		return o, err
	}
	if o.name == "" || root == nil {
		return o, errors.New("a parameter is given as name:=value")
	}
	o.value, err = parameterValue(root)
	return o, err
}

func readParameterFile(file string) ([]override, error) {
	data, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	text, err := userfile.Decode(file, data)
	if err != nil {
		return nil, err
	}
	root, err := parseYAML(text)
	if err != nil {
		return nil, err
	}
	if root == nil {
		return nil, errors.New("the file is empty")
	}
	f := parameterFile{name: file}
	err = f.readNodes(root, "")
	return f.overrides, err
}

// parseYAML returns nil for a text without a value.
func parseYAML(text string) (ast.Node, error) {
	if !utf8.ValidString(text) {
		return nil, errors.New("the text is not UTF-8")
	}
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)
	file, err := parser.ParseBytes([]byte(text), 0)
	if err != nil {
		return nil, errors.New(yaml.FormatError(err, false, false))
	}
	var root ast.Node
	for _, document := range file.Docs {
		switch {
		case document.Body == nil || document.Body.Type() == ast.DirectiveType:
		case root != nil:
			return nil, errorAt(document.Body, "expected one YAML document")
		default:
			root = document.Body
		}
	}
	return root, nil
}

func errorAt(node ast.Node, text string) error {
	return fmt.Errorf("line %d: %s", node.GetToken().Position.Line, text)
}

type parameterFile struct {
	name      string
	overrides []override
}

// readNodes descends through namespaces and node names to the parameters.
func (f *parameterFile) readNodes(node ast.Node, nodes string) error {
	mapping, ok := node.(*ast.MappingNode)
	if !ok {
		return errorAt(node, "expected a node's name, with "+parametersKey+" under it")
	}
	for _, entry := range mapping.Values {
		var err error
		switch key := entry.Key.GetToken().Value; {
		case key != parametersKey:
			err = f.readNodes(entry.Value, nodes+"/"+strings.Trim(key, "/"))
		case nodes == "":
			err = errorAt(entry.Key, "a node's name, or /**, must stand above "+parametersKey)
		case entry.Value.Type() != ast.NullType:
			err = f.readParameters(entry.Value, nodes, "")
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// readParameters joins nested keys with dots.
func (f *parameterFile) readParameters(node ast.Node, nodes, name string) error {
	if mapping, ok := node.(*ast.MappingNode); ok {
		for _, entry := range mapping.Values {
			if err := f.readParameters(entry.Value, nodes, strings.TrimPrefix(name+"."+entry.Key.GetToken().Value, ".")); err != nil {
				return err
			}
		}
		return nil
	}
	if name == "" {
		return errorAt(node, "expected names and values under "+parametersKey)
	}
	value, err := parameterValue(node)
	if err != nil {
		return errorAt(node, name+": "+err.Error())
	}
	origin := fmt.Sprintf("%s:%d", f.name, node.GetToken().Position.Line)
	f.overrides = append(f.overrides, override{nodes: nodes, name: name, value: value, origin: origin, fromFile: true})
	return nil
}
