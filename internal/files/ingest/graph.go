package ingest

import (
	"iter"

	"github.com/gstore-db/gstore/schema"
)

// Graph is a graph that can be gone through more than once.
type Graph struct {
	Nodes iter.Seq[schema.NodeRecord]
	Edges iter.Seq[schema.EdgeRecord]
}

// DefaultType is the type of an edge that was given none.
const DefaultType = "EDGE"
