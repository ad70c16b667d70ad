package access

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/schema"
)

// simulationRows returns the rows of a simulation: the combinations of some nodes, joined
// along the pattern edges between them.
func simulationRows(p *match.Problem, sets []*match.Set, combined schema.NodeSet, want join.Demand) *join.Join {
	rows := p.Within(sets)
	rows.Workers = nil // its members would read other edges than these
	for u := range (schema.FirstNodes(len(sets)) &^ combined).All() {
		rows.Domains[u] = placeholder
	}
	for e := range rows.Edges {
		edge := &rows.Edges[e]
		switch isLoop := edge.Left == edge.Right; {
		case slices.Contains(want.Edges, e):
			if isLoop && len(rows.Domains) < schema.MaxPatternNodes {
				// Under simulation a loop joins any two matches of its node.
				edge.Right, rows.Domains = len(rows.Domains), append(rows.Domains, sets[edge.Left])
			}
		case isLoop || !combined.Has(edge.Left) || !combined.Has(edge.Right):
			*edge = match.Edge{}
		default:
			edge.Forward, edge.Backward = pairsOnly{edge.Forward}, pairsOnly{edge.Backward}
		}
	}
	return join.New(rows, want)
}

// pairsOnly counts a pair once, however many edges it has.
type pairsOnly struct{ match.Lists }

func (l pairsOnly) Weighted(v uint32) (ids, weights []uint32) {
	ids, _ = l.Lists.Weighted(v)
	return ids, nil
}

func (l pairsOnly) Weight(v, w uint32) uint32 { return min(1, l.Lists.Weight(v, w)) }
