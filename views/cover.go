package views

import (
	"math"
	"slices"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Selection is a way to choose among the views that serve a query.
type Selection uint8

const (
	// Cheapest takes the smallest stored source for each edge.
	Cheapest Selection = iota
	// Minimal takes views in the order of their creation, and then drops those not needed.
	// It is the paper's algorithm of that name.
	Minimal
	// Minimum takes few views, greedily, as the paper's algorithm of that name does.
	Minimum
)

// Cover says which view supplies each element of a query, for as many as views can.
type Cover struct {
	query *schema.Pattern
	parts []partCover // the core, and then each predicate
	unmet []need
}

type partCover struct {
	edges []edgeRef   // with no view where the edge is not covered
	sets  [][]nodeRef // by node, the sets that it must lie in
	gone  schema.NodeSet
}

// NewCover finds what the views can supply. It is the paper's algorithm contain, with the
// strong containment of conditional patterns. Only the choice Cheapest reads tx.
func NewCover(tx *store.Tx, query *schema.Pattern, all []*View, selection Selection) *Cover {
	a := analyse(query, all)
	switch selection {
	case Minimal:
		return a.cover(a.minimal(), nil)
	case Minimum:
		return a.cover(a.minimum(), nil)
	default:
		return a.cover(a.offers, storedSizes(tx))
	}
}

func (a *analysis) minimal() (chosen []*offer) {
	unmet := len(a.needs)
	for _, o := range a.offers {
		if left := a.countUnmet(append(chosen, o)); left < unmet {
			chosen, unmet = append(chosen, o), left
		}
	}
	for i := 0; i < len(chosen); i++ {
		if without := slices.Delete(slices.Clone(chosen), i, i+1); a.countUnmet(without) == unmet {
			chosen, i = without, i-1
		}
	}
	return chosen
}

func (a *analysis) minimum() (chosen []*offer) {
	for unmet := len(a.needs); ; {
		var best *offer
		for _, o := range a.offers {
			if left := a.countUnmet(append(chosen, o)); left < unmet {
				best, unmet = o, left
			}
		}
		if best == nil {
			return chosen
		}
		chosen = append(chosen, best)
	}
}

// sizes gives the state of a view. A nil sizes takes all views for equal.
type sizes func(*View) *state

func storedSizes(tx *store.Tx) sizes {
	known := map[*View]*state{}
	return func(v *View) *state {
		if known[v] == nil {
			known[v] = v.state(tx)
		}
		return known[v]
	}
}

func (s sizes) ofEdge(r edgeRef) int64 {
	if s == nil {
		return 0
	}
	return s(r.view).pairs[r.edge]
}

func (s sizes) ofSet(r nodeRef) int64 {
	if s == nil {
		return 0
	}
	return s(r.view).nodes[0][r.node]
}

func (a *analysis) cover(offers []*offer, size sizes) *Cover {
	c := &Cover{query: a.parts[0], unmet: a.unmet(offers)}
	for _, p := range a.parts {
		c.parts = append(c.parts, partCover{edges: make([]edgeRef, len(p.Edges)), sets: make([][]nodeRef, len(p.Nodes))})
	}
	c.eliminate(offers)
	for _, n := range a.needs {
		part := &c.parts[n.part]
		switch {
		case n.part > 0 && c.lacks(n.part):
		case n.edge >= 0 && a.parts[n.part].Edges[n.edge].Ends()&part.gone == 0:
			part.chooseEdge(&a.parts[n.part].Edges[n.edge], n, offers, size)
		case n.edge < 0 && !part.gone.Has(n.node):
			part.chooseSet(n, offers, size)
		}
	}
	// A much smaller set of some other view narrows a node for next to nothing.
	for u := 0; size != nil && u < len(c.query.Nodes); u++ {
		c.parts[0].chooseSet(need{0, -1, u}, offers, size)
	}
	return c
}

// lacks reports whether some need of a part is unmet. Such a predicate is left to the graph, whole.
func (c *Cover) lacks(part int) bool {
	return slices.ContainsFunc(c.unmet, func(n need) bool { return n.part == part })
}

func (c *Cover) eliminate(offers []*offer) {
	var all []elimination
	for _, o := range offers {
		all = append(all, o.eliminations...)
	}
	slices.SortStableFunc(all, func(a, b elimination) int { return b.gone.Len() - a.gone.Len() })
	for _, e := range all {
		part := &c.parts[e.part]
		if e.gone&part.gone != 0 || c.lacks(e.part) {
			continue
		}
		if part.gone |= e.gone; e.whole() {
			c.parts[0].confine(c.query.Predicates[e.part-1].Focus, e.set)
		} else {
			part.confine(e.at, e.set)
		}
	}
}

func (p *partCover) confine(u int, set nodeRef) {
	if !slices.Contains(p.sets[u], set) {
		p.sets[u] = append(p.sets[u], set)
	}
}

// chooseEdge takes the smallest source. Each is a superset, so one is enough. Among equals
// it prefers one whose sets are in use already.
func (p *partCover) chooseEdge(e *schema.PatternEdge, n need, offers []*offer, size sizes) {
	least := int64(math.MaxInt64)
	for _, o := range offers {
		for _, r := range o.edges[n] {
			left, right := r.ends()
			cost := 4*size.ofEdge(r) + int64(boolToInt(!slices.Contains(p.sets[e.Left], left))+boolToInt(!slices.Contains(p.sets[e.Right], right)))
			if cost < least {
				p.edges[n.edge], least = r, cost
			}
		}
	}
	if r := p.edges[n.edge]; r.view != nil {
		left, right := r.ends()
		p.confine(e.Left, left)
		p.confine(e.Right, right)
	}
}

func (p *partCover) chooseSet(n need, offers []*offer, size sizes) {
	var best nodeRef
	least := int64(math.MaxInt64)
	for _, r := range p.sets[n.node] {
		least = min(least, size.ofSet(r)/2)
	}
	for _, o := range offers {
		for _, r := range o.sets[n] {
			if size.ofSet(r) < least {
				best, least = r, size.ofSet(r)
			}
		}
	}
	if best.view != nil {
		p.confine(n.node, best)
	}
}

// Complete reports whether the views alone answer the query.
func (c *Cover) Complete() bool { return len(c.unmet) == 0 }

// Views returns the names of the views in use, sorted.
func (c *Cover) Views() (names []string) {
	for _, part := range c.parts {
		for _, sets := range part.sets {
			for _, r := range sets {
				names = append(names, r.view.Name)
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// ViewOf returns the name of the view that supplies an edge of the query's core, or "".
func (c *Cover) ViewOf(edge int) string {
	if v := c.parts[0].edges[edge].view; v != nil {
		return v.Name
	}
	return ""
}

// Containment is how one query's answer lies in another's, on every graph.
type Containment struct {
	// Contained says that each node and edge of the first matches only what one of the second's does.
	Contained bool
	// Strongly says that the first can also be answered from the second's answer alone.
	Strongly bool
	// Equivalent says that each is contained in the other.
	Equivalent bool
}

// Contains compares two patterns: the paper's TContained and SContained. A true result is a proof.
func Contains(inner, outer *schema.Pattern) Containment {
	unmet := func(inner, outer *schema.Pattern) (inCore, anywhere bool) {
		a := analyse(inner, []*View{{Definition: Definition{Pattern: outer}}})
		needs := a.unmet(a.offers)
		return slices.ContainsFunc(needs, func(n need) bool { return n.part == 0 }), len(needs) > 0
	}
	inCore, anywhere := unmet(inner, outer)
	reverse, _ := unmet(outer, inner)
	return Containment{Contained: !inCore, Strongly: !anywhere, Equivalent: !inCore && !reverse}
}
