package render

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/safetext"
)

// LabelsDOT draws a box for each label, and an arrow for each type of edge between two labels.
func LabelsDOT(labels map[string]int64, connections []gstore.Connection) string {
	var b strings.Builder
	b.WriteString("digraph {\n  rankdir=LR;\n  node [shape=box, style=rounded];\n")
	for _, label := range slices.Sorted(maps.Keys(labels)) {
		fmt.Fprintf(&b, "  %s [label=%s];\n", safetext.DOT(label), safetext.DOT(label+"\n"+Count(labels[label], "node")))
	}
	if slices.ContainsFunc(connections, func(c gstore.Connection) bool { return c.Source == "" || c.Target == "" }) {
		b.WriteString("  \"\" [label=\"no label\", style=\"rounded,dashed\"];\n")
	}
	for _, c := range connections {
		fmt.Fprintf(&b, "  %s -> %s [label=%s];\n", safetext.DOT(c.Source), safetext.DOT(c.Target), safetext.DOT(c.Type+"\n"+string(Number(c.Edges))))
	}
	return b.String() + "}\n"
}
