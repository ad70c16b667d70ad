package paths

import (
	"unsafe"

	"github.com/gstore-db/gstore/schema"
)

// Graph is the edges that a path may use.
type Graph interface {
	// AppendEdges appends some of the edges by which a path goes on from a node, or if backward
	// comes to it. The zero position is the first; the next is [Done] after the last.
	AppendEdges(dst []schema.EdgeID, node uint32, backward bool, at Position) (edges []schema.EdgeID, next Position, err error)
	// Degree returns about how many there are, without reading them.
	Degree(node uint32, backward bool) int
}

// Position is a place among the edges of a node.
type Position uint64

// Done is the position after the last edge.
const Done = ^Position(0)

// Budget limits the memory and the work of a search.
type Budget interface {
	Charge(bytes int64) error
	Release(bytes int64)
	// Step counts work, and fails once the search must stop.
	Step(n int) error
}

// Space is where a search runs.
type Space struct {
	Graph
	Budget
	// Undirected says that every edge is offered from both its ends.
	Undirected bool
}

// Length is the least and the most edges of a path.
type Length struct{ Min, Max int }

// OtherEnd returns the end of an edge that is not node, or node for a loop.
func OtherEnd(edge schema.EdgeID, node uint32) uint32 {
	if edge.Source == node {
		return edge.Target
	}
	return edge.Source
}

const edgeBytes = int64(unsafe.Sizeof(schema.EdgeID{}))

// held is the memory that one structure has charged.
type held int64

// resize charges or releases the difference to bytes.
func (h *held) resize(budget Budget, bytes int64) error {
	if more := bytes - int64(*h); more < 0 {
		budget.Release(-more)
	} else if more > 0 {
		if err := budget.Charge(more); err != nil {
			return err
		}
	}
	*h = held(bytes)
	return nil
}

func (h *held) release(budget Budget) {
	budget.Release(int64(*h))
	*h = 0
}
