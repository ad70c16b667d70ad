package render

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/safetext"
)

// viewColours can be told apart on white, also by most who are colour-blind.
var viewColours = []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#b8860b", "#56b4e9"}

// PlanDOT draws each pattern of a plan, with the source of every edge, above the plan's steps.
// The edges of one view share a colour.
func PlanDOT(plan gstore.Plan) string {
	var b strings.Builder
	b.WriteString("digraph {\n  rankdir=LR;\n  node [shape=box, style=rounded];\n")
	fmt.Fprintf(&b, "  graph [fontname=monospace, fontsize=11, labeljust=l, label=%s];\n", leftAligned(plan.String()))
	for i, pattern := range plan.Patterns {
		fmt.Fprintf(&b, "  subgraph cluster_%d {\n    label=\"pattern %d\";\n    color=gray;\n", i, i+1)
		for u, text := range pattern.Nodes {
			fmt.Fprintf(&b, "    p%d_%d [label=%s];\n", i, u, safetext.DOT(text))
		}
		for _, e := range pattern.Edges {
			source, look := e.Source, ""
			if view := slices.Index(plan.Views, e.Source); view >= 0 {
				source, look = "view "+source, fmt.Sprintf(", penwidth=2, color=%[1]q, fontcolor=%[1]q", viewColours[view%len(viewColours)])
			}
			if !e.Directed {
				look += ", dir=none"
			}
			label := strings.TrimSpace(e.Text + "\n" + source)
			fmt.Fprintf(&b, "    p%d_%d -> p%d_%d [label=%s%s];\n", i, e.From, i, e.To, safetext.DOT(label), look)
		}
		b.WriteString("  }\n")
	}
	return b.String() + "}\n"
}

// leftAligned returns text as a label whose lines are not centred.
func leftAligned(text string) string {
	var lines []string
	for line := range strings.SplitSeq(text, "\n") {
		lines = append(lines, strings.TrimSuffix(safetext.DOT(line), `"`)+`\l"`)
	}
	return strings.Join(lines, "\n    + ")
}
