package dot

import (
	"io"
	"strings"

	"github.com/gstore-db/gstore/internal/files/cell"
	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/files/output"
	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
)

// Write writes g for Graphviz to draw. Properties are lines of an element's
// label, so that none can pass for an attribute such as image or URL.
func Write(w io.Writer, g ingest.Graph) error {
	o := output.NewWriter(w)
	o.Append("digraph {\n  node [shape=box];\n")
	output.Each(o, g.Nodes, func(dst []byte, n schema.NodeRecord) []byte {
		title := n.Key
		if len(n.Labels) > 0 {
			title += " :" + strings.Join(n.Labels, ":")
		}
		return appendStatement(dst, safetext.DOT(n.Key), title, n.Properties)
	})
	output.Each(o, g.Edges, func(dst []byte, e schema.EdgeRecord) []byte {
		return appendStatement(dst, safetext.DOT(e.Source)+" -> "+safetext.DOT(e.Target), e.Type, e.Properties)
	})
	o.Append("}\n")
	return o.Flush()
}

func appendStatement(dst []byte, subject, title string, properties schema.Fields) []byte {
	lines := []string{title}
	for _, f := range properties {
		lines = append(lines, f.Name+": "+cell.PlainText(f.Value))
	}
	return append(dst, "  "+subject+" [label="+safetext.DOT(strings.Join(lines, "\n"))+"];\n"...)
}
