package views

import (
	"math"
	"slices"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Cover says which view supplies each element of a query, for as many as views can.
type Cover struct {
	query     *schema.Pattern
	parts     []partCover // the core, and then each predicate
	uncovered []element
}

// Selection is a rule for choosing among the views that serve a query.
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

type partCover struct {
	edges      []edgeRef   // with no view where the edge is not covered
	sets       [][]nodeRef // by node, the sets that it must lie in
	eliminated schema.NodeSet
}

// NewCover finds what the views can supply. It is the paper's algorithm contain, with the
// strong containment of conditional patterns. Only the choice Cheapest reads tx.
func NewCover(tx *store.Tx, query *schema.Pattern, all []*View, selection Selection) *Cover {
	a := coverageOf(query, all)
	switch selection {
	case Minimal:
		return a.cover(a.minimal(), nil)
	case Minimum:
		return a.cover(a.minimum(), nil)
	default:
		return a.cover(a.matches, storedSizes(tx))
	}
}

func (a *coverage) minimal() (chosen []*viewMatch) {
	uncovered := len(a.elements)
	for _, o := range a.matches {
		if left := a.countUncovered(append(chosen, o)); left < uncovered {
			chosen, uncovered = append(chosen, o), left
		}
	}
	for i := 0; i < len(chosen); i++ {
		if without := slices.Delete(slices.Clone(chosen), i, i+1); a.countUncovered(without) == uncovered {
			chosen, i = without, i-1
		}
	}
	return chosen
}

func (a *coverage) minimum() (chosen []*viewMatch) {
	for uncovered := len(a.elements); ; {
		var best *viewMatch
		for _, o := range a.matches {
			if left := a.countUncovered(append(chosen, o)); left < uncovered {
				best, uncovered = o, left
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

func (a *coverage) cover(matches []*viewMatch, size sizes) *Cover {
	c := &Cover{query: a.parts[0], uncovered: a.uncovered(matches)}
	for _, p := range a.parts {
		c.parts = append(c.parts, partCover{edges: make([]edgeRef, len(p.Edges)), sets: make([][]nodeRef, len(p.Nodes))})
	}
	c.eliminate(matches)
	for _, n := range a.elements {
		part := &c.parts[n.part]
		switch {
		case n.part > 0 && c.lacks(n.part):
		case n.edge >= 0 && a.parts[n.part].Edges[n.edge].Ends()&part.eliminated == 0:
			part.chooseEdge(&a.parts[n.part].Edges[n.edge], n, matches, size)
		case n.edge < 0 && !part.eliminated.Has(n.node):
			part.chooseSet(n, matches, size)
		}
	}
	// A much smaller set of some other view narrows a node for next to nothing.
	for u := 0; size != nil && u < len(c.query.Nodes); u++ {
		c.parts[0].chooseSet(element{0, -1, u}, matches, size)
	}
	return c
}

// lacks reports whether some element of a part is uncovered. Such a predicate is left to the graph, whole.
func (c *Cover) lacks(part int) bool {
	return slices.ContainsFunc(c.uncovered, func(n element) bool { return n.part == part })
}

func (c *Cover) eliminate(matches []*viewMatch) {
	var all []elimination
	for _, o := range matches {
		all = append(all, o.eliminations...)
	}
	slices.SortStableFunc(all, func(a, b elimination) int { return b.eliminated.Len() - a.eliminated.Len() })
	for _, e := range all {
		part := &c.parts[e.part]
		if e.eliminated&part.eliminated != 0 || c.lacks(e.part) {
			continue
		}
		if part.eliminated |= e.eliminated; e.whole() {
			c.parts[0].addSet(c.query.Predicates[e.part-1].Focus, e.set)
		} else {
			part.addSet(e.at, e.set)
		}
	}
}

func (p *partCover) addSet(u int, set nodeRef) {
	if !slices.Contains(p.sets[u], set) {
		p.sets[u] = append(p.sets[u], set)
	}
}

// chooseEdge takes the smallest source. Each is a superset, so one is enough. Among equals
// it prefers one whose sets are in use already.
func (p *partCover) chooseEdge(e *schema.PatternEdge, n element, matches []*viewMatch, size sizes) {
	least := int64(math.MaxInt64)
	for _, o := range matches {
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
		p.addSet(e.Left, left)
		p.addSet(e.Right, right)
	}
}

func (p *partCover) chooseSet(n element, matches []*viewMatch, size sizes) {
	var best nodeRef
	least := int64(math.MaxInt64)
	for _, r := range p.sets[n.node] {
		least = min(least, size.ofSet(r)/2)
	}
	for _, o := range matches {
		for _, r := range o.sets[n] {
			if size.ofSet(r) < least {
				best, least = r, size.ofSet(r)
			}
		}
	}
	if best.view != nil {
		p.addSet(n.node, best)
	}
}

// Complete reports whether the views alone answer the query.
func (c *Cover) Complete() bool { return len(c.uncovered) == 0 }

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
