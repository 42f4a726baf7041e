package ros

import (
	"encoding/base64"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/token"
)

// parameterValue types a YAML value by ROS 2's rules, which are not YAML's own.
func parameterValue(node ast.Node) (any, error) {
	switch node := node.(type) {
	case *ast.TagNode:
		switch node.Start.Value {
		case "!!str":
			return scalarText(node.Value), nil
		case "!!binary":
			return base64.StdEncoding.DecodeString(strings.Join(strings.Fields(scalarText(node.Value)), ""))
		default: // such as the !!python/tuple that ros2 launch puts on lists
			return parameterValue(node.Value)
		}
	case *ast.SequenceNode:
		return listValue(node.Values)
	case *ast.AnchorNode, *ast.AliasNode:
		return nil, errors.New("ROS 2 allows no anchors or aliases")
	case *ast.LiteralNode:
		return scalarText(node), nil
	case *ast.NullNode:
		return nil, errors.New("the value is missing")
	case ast.ScalarNode:
		if kind := node.GetToken().Type; kind == token.SingleQuoteType || kind == token.DoubleQuoteType {
			return scalarText(node), nil
		}
		return plainValue(scalarText(node)), nil
	default:
		return nil, errors.New("expected a single value or a list")
	}
}

func scalarText(node ast.Node) string {
	if block, ok := node.(*ast.LiteralNode); ok {
		return block.Value.Value
	}
	return node.GetToken().Value
}

// plainValue tries an unquoted scalar as a bool, an integer by C's rules, and a number.
func plainValue(text string) any {
	lower := strings.ToLower(text)
	if lower != "" && (text == lower || text == strings.ToUpper(text) || text == strings.ToUpper(lower[:1])+lower[1:]) {
		if slices.Contains([]string{"y", "yes", "true", "on"}, lower) {
			return true
		}
		if slices.Contains([]string{"n", "no", "false", "off"}, lower) {
			return false
		}
	}
	if strings.Contains(text, "_") { // Go would read 1_000 as a number
		return text
	}
	if integer, err := strconv.ParseInt(text, 0, 64); err == nil {
		return integer
	}
	if number, err := strconv.ParseFloat(strings.NewReplacer(".inf", "inf", ".nan", "nan").Replace(lower), 64); err == nil {
		return number
	}
	return text
}

func listValue(nodes []ast.Node) (any, error) {
	if len(nodes) == 0 {
		return emptyList{}, nil
	}
	values := make([]any, len(nodes))
	for i, node := range nodes {
		var err error
		if values[i], err = parameterValue(node); err != nil {
			return nil, err
		}
	}
	if list, ok := listOf[bool](values); ok {
		return list, nil
	}
	if list, ok := listOf[int64](values); ok {
		return list, nil
	}
	if list, ok := listOf[float64](values); ok {
		return list, nil
	}
	if list, ok := listOf[string](values); ok {
		return list, nil
	}
	return nil, errors.New("a list must hold only bools, only numbers or only strings")
}

func listOf[T bool | int64 | float64 | string](values []any) ([]T, bool) {
	list := make([]T, len(values))
	for i, v := range values {
		element, err := convertValue(v, encodeValue(list[i]).Type)
		if err != nil {
			return nil, false
		}
		list[i] = element.(T)
	}
	return list, true
}
