package render

import (
	"maps"
	"slices"
	"strings"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/files/graphfile"
	"github.com/gstore-db/gstore/schema"
)

// stored converts a value that holds no node, edge or path, which cannot fail.
func stored(x any) schema.Value {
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

// cellText returns a value as people read it: a string or a date bare, and the rest as in a query.
func cellText(x any) string {
	if x == nil || isComposite(x) {
		return literal(x)
	}
	return graphfile.PlainText(stored(x))
}

// literal returns a value as query text. A node's key stands where a variable would.
func literal(x any) string {
	switch x := x.(type) {
	case []any:
		items := make([]string, len(x))
		for i, item := range x {
			items[i] = literal(item)
		}
		return "[" + strings.Join(items, ", ") + "]"
	case map[string]any:
		var entries []string
		for _, name := range slices.Sorted(maps.Keys(x)) {
			entries = append(entries, schema.QuoteName(name)+": "+literal(x[name]))
		}
		return "{" + strings.Join(entries, ", ") + "}"
	case gstore.Node:
		text := "(" + schema.QuoteName(x.Key)
		for _, label := range x.Labels {
			text += ":" + schema.QuoteName(label)
		}
		return text + propertiesText(x.Properties) + ")"
	case gstore.Edge:
		return "(" + schema.QuoteName(x.Source) + ")" + arrow(x, true) + "(" + schema.QuoteName(x.Target) + ")"
	case gstore.Path:
		var text strings.Builder
		for i, node := range x.Nodes {
			if text.WriteString(literal(node)); i < len(x.Edges) {
				text.WriteString(arrow(x.Edges[i], x.Edges[i].Source == node.Key))
			}
		}
		return text.String()
	}
	return stored(x).String()
}

func arrow(e gstore.Edge, forwards bool) string {
	text := "-[:" + schema.QuoteName(e.Type) + propertiesText(e.Properties) + "]-"
	if forwards {
		return text + ">"
	}
	return "<" + text
}

func propertiesText(properties map[string]any) string {
	if len(properties) == 0 {
		return ""
	}
	return " " + literal(properties)
}
