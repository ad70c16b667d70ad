package views

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// lowerSearch is the search for the closest lower approximation.
type lowerSearch struct {
	ctx   context.Context
	tx    *store.Tx
	query *schema.Pattern
	views []*View

	work, limit  int
	newNodesOnly bool // a view's further nodes go on new ones only

	best *lowerResult
}

// maxLowerSearchWork caps the search for the closest lower approximation, in steps of placing a
// view. Where few views apply, the search ends well within it.
const maxLowerSearchWork = 10_000

// lowerResult is a draft that views answer, with the part of the query that it came from.
type lowerResult struct {
	draft
	nodes schema.NodeSet // the query's nodes in the part
	part  *schema.Pattern
	// dropped holds the predicates that the part lacks, though it has their focus.
	dropped []string
}

func (l *lowerResult) complete(query *schema.Pattern) bool {
	return len(l.part.Nodes) == len(query.Nodes) && len(l.dropped) == 0
}

// closestLower also reports whether its search ended within the work limit.
func closestLower(ctx context.Context, tx *store.Tx, a *coverage, all []*View) (found *Approximation, finished bool) {
	query := a.parts[0]
	s := &lowerSearch{ctx: ctx, tx: tx, query: query, limit: maxLowerSearchWork}
	s.chooseViews(all)
	s.shrink(schema.FirstNodes(len(query.Nodes)), s.uncoverable(a), map[schema.NodeSet]bool{})
	if s.best != nil {
		found = s.best.describe(query)
	}
	return found, s.work <= s.limit
}

// chooseViews puts the largest views first. Among equally close results, theirs rule out the least.
func (s *lowerSearch) chooseViews(all []*View) {
	density := map[*View]int64{}
	for _, v := range all {
		size := v.Size(s.tx)
		density[v] = (size.Nodes + size.Pairs) / int64(len(v.Pattern.Nodes)+len(v.Pattern.Edges))
	}
	s.views = slices.SortedStableFunc(slices.Values(all), func(a, b *View) int { return cmp.Compare(density[b], density[a]) })
}

// inModes returns p in its own mode, and in each stricter one that would let more views serve.
func (s *lowerSearch) inModes(p *schema.Pattern) []*schema.Pattern {
	patterns := []*schema.Pattern{p}
	for mode := p.Mode + 1; mode <= schema.Isomorphic && !isConditional(p); mode++ {
		if slices.ContainsFunc(s.views, func(v *View) bool { return v.Pattern.Mode == mode }) {
			patterns = append(patterns, &schema.Pattern{Mode: mode, Nodes: p.Nodes, Edges: p.Edges})
		}
	}
	return patterns
}

// bound returns the cost below which a result is better than the best so far.
func (s *lowerSearch) bound(complete bool) int {
	switch {
	case s.best == nil || complete && !s.best.complete(s.query):
		return math.MaxInt
	case !complete && s.best.complete(s.query):
		return 0
	}
	return s.best.cost
}

// tryPart seeks a complete lower approximation of what the query has among some of its nodes.
// It returns the nodes at which views lacked something.
func (s *lowerSearch) tryPart(nodes schema.NodeSet) (lacking schema.NodeSet) {
	l := lowerResult{nodes: nodes, part: subPattern(s.query, nodes, nil)}
	for {
		uncovered := s.uncovered(l.part)
		for _, n := range uncovered {
			lacking |= positionsInWhole(n.nodesIn(l.part), nodes)
		}
		failed := s.tryModes(l, uncovered)
		if failed < 0 {
			return lacking
		}
		part := *l.part
		l.dropped = appended(l.dropped, predicateText(&part, &part.Predicates[failed]))
		part.Predicates = slices.Delete(slices.Clone(part.Predicates), failed, failed+1)
		l.part = &part
	}
}

// tryModes returns the position of a predicate that cannot be covered, or -1.
func (s *lowerSearch) tryModes(l lowerResult, uncovered []element) (failed int) {
	for _, p := range s.inModes(l.part) {
		spent := countEdges(s.query) - countEdges(p) + boolToInt(p.Mode != s.query.Mode)
		bound := s.bound(l.complete(s.query))
		if spent >= bound {
			break
		}
		if p != l.part {
			uncovered = s.uncovered(p)
		}
		d := s.coverCore(p, uncovered, bound-spent)
		if d == nil {
			continue
		}
		if failed := s.coverPredicates(d); failed >= 0 && failed < len(p.Predicates) {
			return failed
		}
		if d.cost += spent; d.cost < bound && (len(d.Predicates) == 0 || len(s.uncovered(&d.Pattern)) == 0) {
			best := l
			best.draft, s.best = *d, &best
		}
	}
	return -1
}

// nodesIn returns the nodes of p's core that go with the element.
func (n element) nodesIn(p *schema.Pattern) schema.NodeSet {
	switch {
	case n.part > 0:
		return schema.NodeSet(0).With(p.Predicates[n.part-1].Focus)
	case n.edge >= 0:
		return p.Edges[n.edge].Ends()
	}
	return schema.NodeSet(0).With(n.node)
}

// positionsInWhole turns positions in the part on some nodes into positions in the whole.
func positionsInWhole(positions, nodes schema.NodeSet) (whole schema.NodeSet) {
	i := 0
	for u := range nodes.All() {
		if positions.Has(i) {
			whole = whole.With(u)
		}
		i++
	}
	return whole
}

// uncoverable returns the ends of each edge that no view could supply, however strict the
// query were made. No part can have them all.
func (s *lowerSearch) uncoverable(a *coverage) (ends []schema.NodeSet) {
	modes := s.inModes(&schema.Pattern{Mode: s.query.Mode, Nodes: s.query.Nodes, Edges: s.query.Edges})
	for _, n := range a.uncovered(a.matches) {
		if n.part == 0 && !slices.ContainsFunc(modes, func(p *schema.Pattern) bool { return len(s.seeds(p, n)) > 0 }) {
			ends = append(ends, n.nodesIn(s.query))
		}
	}
	return ends
}

// shrink tries the part on some nodes and then ever smaller ones, those that lose fewest edges first.
// As in the paper, a part keeps all the query's edges between its nodes. Past the work limit
// it goes on only until it has a result, which takes one descent.
func (s *lowerSearch) shrink(nodes schema.NodeSet, uncoverable []schema.NodeSet, seen map[schema.NodeSet]bool) {
	if s.ctx.Err() != nil {
		return
	}
	var removable schema.NodeSet
	if i := slices.IndexFunc(uncoverable, func(ends schema.NodeSet) bool { return ends&^nodes == 0 }); i >= 0 {
		removable = uncoverable[i]
	} else {
		removable = s.tryPart(nodes)
	}
	type option struct {
		nodes schema.NodeSet
		lost  int
	}
	var options []option
	for u := range removable.All() {
		if rest, lost := s.without(nodes, u); rest != 0 {
			options = append(options, option{rest, lost})
		}
	}
	slices.SortStableFunc(options, func(a, b option) int { return a.lost - b.lost })
	for i, o := range options {
		if s.work++; o.lost >= s.bound(false) || s.work > s.limit && (i > 0 || s.best != nil) {
			return
		}
		if !seen[o.nodes] {
			seen[o.nodes] = true
			s.shrink(o.nodes, uncoverable, seen)
		}
	}
}

// without returns some nodes less u and those that this leaves with no edge, and how many of
// the query's edges are then lost.
func (s *lowerSearch) without(nodes schema.NodeSet, u int) (rest schema.NodeSet, lost int) {
	nodes &^= schema.NodeSet(0).With(u)
	var hadEdge, hasEdge schema.NodeSet
	for e := range s.query.Edges {
		ends := s.query.Edges[e].Ends()
		if hadEdge |= ends; ends&^nodes == 0 {
			hasEdge |= ends
		} else {
			lost++
		}
	}
	return nodes&^hadEdge | hasEdge, lost
}
