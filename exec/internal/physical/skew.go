package physical

import (
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/schema"
)

// noteNamedNodes finds the ends of edges that constants identify. Their own degrees are better estimates than the mean, which hubs distort.
// Parameters name none, as the plan must suit all their values.
func (pt *pattern) noteNamedNodes() {
	var ends schema.NodeSet
	for i := range pt.Edges {
		ends |= pt.Edges[i].Ends()
	}
	s := pt.begin(facts{})
	for u := range (ends &^ s.bound).All() {
		for _, r := range pt.nodeRanges(u, pt.restrictionsOn(s, pt.Nodes[u].Variable)) {
			if node, ok := pt.namedBy(&r); ok {
				pt.named[u] = node
			}
		}
	}
}

func (p *planner) namedBy(r *Range) (node uint32, ok bool) {
	if r.Index == nil || !r.Index.Unique || len(r.Equal) < len(r.Index.Properties) {
		return 0, false
	}
	values, ok := p.constantRange(r)
	if !ok {
		return 0, false
	}
	x, err := p.c.Derived.Current(p.c.Meter.Context(), r.Index)
	if p.fail(err); err != nil {
		return 0, false
	}
	var c ordered.Cursor
	if c.Open(p.c.Tx, x, values); !c.Next() {
		return 0, false
	}
	return c.Node(), true
}

// skew returns how many times the mean number of such edges one end of e has, or 1 if that is not known.
func (pt *pattern) skew(e *plan.Edge, u int) float64 {
	node, ok := pt.named[u]
	if !ok {
		return 1
	}
	direction, degree := e.Direction, 0
	if u != e.Left {
		direction = direction.Reverse()
	}
	for _, link := range pt.storedLinks(e) {
		degree += pt.c.Tx.Edges(link.Type).Lists(link.Direction(u == e.Left)).Len(node)
	}
	return float64(max(1, degree)) / max(1, pt.fanOut(e.Types, direction))
}

// allowForSkew corrects the estimate of a join for the degrees of its named nodes.
func (b *joinBuilder) allowForSkew(j *pricedJoin) {
	least := 1.0
	for _, link := range b.links {
		e := &b.Match.Edges[link]
		for u := range e.Ends().All() {
			skew := b.skew(e, u)
			if j.Rows *= skew; e.Ends()&^only(u)&b.before.bound == 0 {
				least = min(least, skew)
			}
		}
	}
	j.Cost *= least
}
