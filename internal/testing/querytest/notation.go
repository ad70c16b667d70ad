package querytest

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/schema"
)

// Notation is a way of writing values. The zero value writes a node as its key, an edge as its
// type, a date as a string, and anything else as a literal.
type Notation struct {
	// Contents writes the labels and properties of nodes and edges, and no keys.
	Contents bool
	// SortsLists writes the items of every list in the order of their text.
	SortsLists bool
}

// Rows returns a line for each row, in order.
func (n Notation) Rows(rows [][]any) []string {
	lines := make([]string, len(rows))
	for i, row := range rows {
		lines[i] = strings.Join(n.texts(row), " | ")
	}
	return lines
}

func (n Notation) texts(values []any) []string {
	texts := make([]string, len(values))
	for i, v := range values {
		texts[i] = n.Text(v)
	}
	return texts
}

// Text returns one value.
func (n Notation) Text(value any) string {
	switch v := value.(type) {
	case []any:
		items := n.texts(v)
		if n.SortsLists {
			slices.Sort(items)
		}
		return "[" + strings.Join(items, ", ") + "]"
	case map[string]any:
		var entries []string
		for _, name := range slices.Sorted(maps.Keys(v)) {
			entries = append(entries, schema.QuoteName(name)+": "+n.Text(v[name]))
		}
		return "{" + strings.Join(entries, ", ") + "}"
	case gstore.Node:
		if n.Contents {
			return "(:" + strings.Join(slices.Sorted(slices.Values(v.Labels)), ":") + " " + n.Text(v.Properties) + ")"
		}
		return "(" + v.Key + ")"
	case gstore.Edge:
		if n.Contents {
			return "[:" + v.Type + " " + n.Text(v.Properties) + "]"
		}
		return "[:" + v.Type + "]"
	case gstore.Path:
		return n.path(v)
	case gstore.Date:
		return n.Text(v.String())
	case time.Time:
		return n.Text(v.Format(time.RFC3339Nano))
	}
	scalar, err := schema.ValueOf(value)
	if err != nil {
		return fmt.Sprintf("%#v", value)
	}
	return scalar.String()
}

func (n Notation) path(p gstore.Path) string {
	text := n.Text(p.Nodes[0])
	for i, e := range p.Edges {
		arrow := "-%s->%s"
		if e.Source != p.Nodes[i].Key {
			arrow = "<-%s-%s"
		}
		text += fmt.Sprintf(arrow, n.Text(e), n.Text(p.Nodes[i+1]))
	}
	if n.Contents {
		return "<" + text + ">"
	}
	return text
}
