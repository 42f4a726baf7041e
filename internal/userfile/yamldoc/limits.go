package yamldoc

import "github.com/goccy/go-yaml/token"

const (
	maxDepth     = 32
	maxKeys      = 1000 // in one mapping
	maxKeyLength = 100
	// maxAliased bounds the values that aliases may add to a document, nested aliases included.
	maxAliased = 1_000_000
)

// scope is a list or mapping that has begun and not yet ended.
type scope struct {
	column    int
	bracketed bool
	keys      int
}

// checkLimits runs before the parser, whose cost grows with the square of what it bounds.
func (d *document) checkLimits(tokens token.Tokens) {
	open := []scope{{}}
	// enter returns the scope of a key or list item, which outside brackets is given by its column.
	enter := func(column int) *scope {
		for top := open[len(open)-1]; !top.bracketed && top.column > column; top = open[len(open)-1] {
			open = open[:len(open)-1]
		}
		if top := open[len(open)-1]; !top.bracketed && top.column < column {
			open = append(open, scope{column: column})
		}
		return &open[len(open)-1]
	}
	for _, t := range tokens {
		line, column := t.Position.Line, max(0, t.Position.Column)
		switch {
		case t.Type == token.SequenceStartType || t.Type == token.MappingStartType:
			open = append(open, scope{bracketed: true})
		case t.Type == token.SequenceEndType || t.Type == token.MappingEndType:
			if open[len(open)-1].bracketed {
				open = open[:len(open)-1]
			}
		case t.Type == token.SequenceEntryType || t.Type == token.MappingKeyType:
			enter(column)
		case t.NextType() == token.MappingValueType:
			mapping := enter(column)
			if mapping.keys++; mapping.keys > maxKeys {
				d.failf(line, "a mapping has more than the limit of %d keys", maxKeys)
			}
			if len(t.Value) > maxKeyLength {
				d.failf(line, "the key %q is longer than the limit of %d bytes", shorten(t.Value, 40), maxKeyLength)
			}
		}
		if d.checkDepth(line, len(open)-1); d.err != nil {
			return
		}
	}
}

func (d *document) checkDepth(line, depth int) {
	if depth > maxDepth {
		d.failf(line, "nested deeper than the limit of %d levels", maxDepth)
	}
}
