package graphfile

import (
	"io"

	"github.com/gstore-db/gstore/internal/files/jsonvalue"
	"github.com/gstore-db/gstore/schema"
)

// WriteJSONLines writes the nodes and then the edges, one on each line.
func WriteJSONLines(w io.Writer, g Graph) error {
	o := &output{w: w}
	writeEach(o, g.Nodes, func(dst []byte, n schema.NodeRecord) []byte {
		return append(appendNodeMembers(append(dst, `{"type":"node",`...), n), '\n')
	})
	writeEach(o, g.Edges, func(dst []byte, e schema.EdgeRecord) []byte {
		return append(appendEdgeMembers(append(dst, `{"type":"relationship",`...), e), '\n')
	})
	return o.flush()
}

// AppendNodeJSON appends {"id", "labels", "properties"}.
func AppendNodeJSON(dst []byte, n schema.NodeRecord) []byte {
	return appendNodeMembers(append(dst, '{'), n)
}

// AppendEdgeJSON appends {"label", "start", "end", "properties"}.
func AppendEdgeJSON(dst []byte, e schema.EdgeRecord) []byte {
	return appendEdgeMembers(append(dst, '{'), e)
}

func appendNodeMembers(dst []byte, n schema.NodeRecord) []byte {
	dst = jsonvalue.AppendString(append(dst, `"id":`...), n.Key)
	dst = jsonvalue.AppendStrings(append(dst, `,"labels":`...), n.Labels)
	return append(jsonvalue.AppendProperties(append(dst, `,"properties":`...), n.Properties), '}')
}

func appendEdgeMembers(dst []byte, e schema.EdgeRecord) []byte {
	dst = jsonvalue.AppendString(append(dst, `"label":`...), e.Type)
	dst = jsonvalue.AppendString(append(dst, `,"start":{"id":`...), e.Source)
	dst = jsonvalue.AppendString(append(dst, `},"end":{"id":`...), e.Target)
	return append(jsonvalue.AppendProperties(append(dst, `},"properties":`...), e.Properties), '}')
}
