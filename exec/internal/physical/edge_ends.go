package physical

import (
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// EdgeEnds binds the two ends of an edge that is in the row. An end that is bound already must be the same.
type EdgeEnds struct {
	noExpressions
	Edge, Left, Right     string
	Direction             schema.Direction
	LeftBound, RightBound bool
}

func (*EdgeEnds) String() string { return "take the ends of a bound edge" }

func (pt *pattern) addEdgeEnds(s *partial, e *plan.Edge, edge string) {
	ends := &EdgeEnds{
		Edge: edge, Left: pt.Nodes[e.Left].Variable, Right: pt.Nodes[e.Right].Variable, Direction: e.Direction,
		LeftBound: s.bound.Has(e.Left), RightBound: s.bound.Has(e.Right),
	}
	share := 1.0
	if s.bound&e.Ends() != 0 || e.Left == e.Right {
		share = filterShare
	}
	if e.Direction == schema.Either {
		s.multiply(ends, 0, 2*share)
	} else {
		s.add(ends, 0, share)
	}
	s.bound |= e.Ends()
}

// givenEdge returns s with the ends of an edge that must equal one in the row, so that its pattern starts there
// and not from a scan. It is nil if there is no such edge. The edge itself is still to be matched.
func (pt *pattern) givenEdge(s *partial) *partial {
	for i, c := range pt.conditions {
		for _, sides := range plan.Orientations(c.expr) {
			own, isOwn := pt.parts[syntax.NameOf(sides.Left)]
			given := syntax.NameOf(sides.Right)
			if s.applied[i] || sides.Op != schema.OpEqual || !isOwn || own.kind != linkPart || own.index >= len(pt.Edges) || given == "" {
				continue
			}
			if e := &pt.Edges[own.index]; s.bound&e.Ends() == 0 && pt.has(s, given) {
				s = s.clone()
				pt.addEdgeEnds(s, e, given)
				return s
			}
		}
	}
	return nil
}
