package graphfile

import (
	"io"
	"strings"

	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

// WriteDOT writes g for Graphviz to draw. Properties are lines of an element's
// label, so that none can pass for an attribute such as image or URL.
func WriteDOT(w io.Writer, g Graph) error {
	o := &output{w: w}
	o.text("digraph {\n  node [shape=box];\n")
	writeEach(o, g.Nodes, func(dst []byte, n schema.NodeRecord) []byte {
		title := n.Key
		if len(n.Labels) > 0 {
			title += " :" + strings.Join(n.Labels, ":")
		}
		return appendStatement(dst, safetext.DOT(n.Key), title, n.Properties)
	})
	writeEach(o, g.Edges, func(dst []byte, e schema.EdgeRecord) []byte {
		return appendStatement(dst, safetext.DOT(e.Source)+" -> "+safetext.DOT(e.Target), e.Type, e.Properties)
	})
	o.text("}\n")
	return o.flush()
}

func appendStatement(dst []byte, subject, title string, properties schema.Fields) []byte {
	lines := []string{title}
	for _, f := range properties {
		lines = append(lines, f.Name+": "+PlainText(f.Value))
	}
	return append(dst, "  "+subject+" [label="+safetext.DOT(strings.Join(lines, "\n"))+"];\n"...)
}
