package render

import (
	"maps"
	"slices"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/files/cell"
	"github.com/gstore-db/gstore/schema"
)

// storedValue converts a value that holds no node, edge or path, which cannot fail.
func storedValue(x any) schema.Value {
	v, _ := schema.ValueOf(x)
	return v
}

// isComposite reports whether x is, or may hold, a node, an edge or a path.
func isComposite(x any) bool {
	switch x.(type) {
	case []any, map[string]any, gstore.Node, gstore.Edge, gstore.Path:
		return true
	}
	return false
}

// addCellText adds a value as people read it: a string or a date bare, and the rest as in a query.
func (o *output) addCellText(x any) {
	switch text, isText := x.(string); {
	case isText:
		for chunk := range o.chunks(text) {
			o.add(chunk)
		}
	case x == nil || isComposite(x):
		o.addLiteral(x)
	default:
		o.add(cell.PlainText(storedValue(x)))
	}
}

// addLiteral adds a value as query text. A node's key stands where a variable would.
func (o *output) addLiteral(x any) {
	switch x := x.(type) {
	case string:
		o.addQuoted(x, func(dst []byte, text string) []byte { return append(dst, schema.StringValue(text).String()...) })
	case []any:
		o.add("[")
		o.addEach(len(x), ", ", func(i int) { o.addLiteral(x[i]) })
		o.add("]")
	case map[string]any:
		names := slices.Sorted(maps.Keys(x))
		o.add("{")
		o.addEach(len(names), ", ", func(i int) {
			o.add(schema.QuoteName(names[i]) + ": ")
			o.addLiteral(x[names[i]])
		})
		o.add("}")
	case gstore.Node:
		o.add("(" + schema.QuoteName(x.Key))
		for _, label := range x.Labels {
			o.add(":" + schema.QuoteName(label))
		}
		o.addProperties(x.Properties)
		o.add(")")
	case gstore.Edge:
		o.add("(" + schema.QuoteName(x.Source) + ")")
		o.addArrow(x, true)
		o.add("(" + schema.QuoteName(x.Target) + ")")
	case gstore.Path:
		o.addEach(len(x.Nodes), "", func(i int) {
			if o.addLiteral(x.Nodes[i]); i < len(x.Edges) {
				o.addArrow(x.Edges[i], x.Edges[i].Source == x.Nodes[i].Key)
			}
		})
	default:
		o.add(storedValue(x).String())
	}
}

func (o *output) addArrow(e gstore.Edge, forwards bool) {
	if !forwards {
		o.add("<")
	}
	o.add("-[:" + schema.QuoteName(e.Type))
	o.addProperties(e.Properties)
	if o.add("]-"); forwards {
		o.add(">")
	}
}

func (o *output) addProperties(properties map[string]any) {
	if len(properties) > 0 {
		o.add(" ")
		o.addLiteral(properties)
	}
}
