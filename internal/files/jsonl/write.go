package jsonl

import (
	"io"

	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/files/jsonvalue"
	"github.com/gstore-db/gstore/internal/files/output"
	"github.com/gstore-db/gstore/schema"
)

// Write writes the nodes and then the edges, one on each line.
func Write(w io.Writer, g ingest.Graph) error {
	o := output.NewWriter(w)
	output.Each(o, g.Nodes, func(dst []byte, n schema.NodeRecord) []byte {
		return append(appendNodeMembers(append(dst, `{"type":"node",`...), n), '\n')
	})
	output.Each(o, g.Edges, func(dst []byte, e schema.EdgeRecord) []byte {
		return append(appendEdgeMembers(append(dst, `{"type":"relationship",`...), e), '\n')
	})
	return o.Flush()
}

// AppendNode appends {"id", "labels", "properties"}.
func AppendNode(dst []byte, n schema.NodeRecord) []byte {
	return appendNodeMembers(append(dst, '{'), n)
}

// AppendEdge appends {"label", "start", "end", "properties"}.
func AppendEdge(dst []byte, e schema.EdgeRecord) []byte {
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
