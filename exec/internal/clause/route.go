package clause

import (
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// pieceOf returns the nodes that are matched together with u. Walks cut a pattern
// into the pieces that its edges of fixed length connect.
func (g *gathering) pieceOf(u int) schema.NodeSet {
	all := schema.FirstNodes(len(g.nodes))
	if len(g.walks) == 0 {
		return all
	}
	return g.pattern.Reach(schema.NodeSet(0).With(u), all)
}

// addOperators adds all that was gathered, in the order in which it will run.
func (g *gathering) addOperators() {
	g.addPreliminaries()
	rivals := g.rivalEdges()
	unmatched := schema.FirstNodes(len(g.nodes))
	trails := slices.DeleteFunc(slices.Clone(g.walks), (*walk).isSearch)
	searches := slices.DeleteFunc(slices.Clone(g.walks), func(w *walk) bool { return !w.isSearch() })
	reserved := g.searchedEnds(searches)
	for unmatched&^reserved != 0 || len(trails) > 0 {
		u, rank := g.bestStart(unmatched &^ reserved)
		if i := g.bestTrail(trails); i >= 0 && rank < keyed {
			g.addWalk(trails[i], nil)
			trails = slices.Delete(trails, i, i+1)
		} else {
			unmatched &^= g.addPiece(u)
		}
	}
	// A shortest path is the shortest of those that avoid the other edges, so those come first.
	taken := slices.DeleteFunc(slices.Clone(rivals), func(slot int) bool {
		return slices.ContainsFunc(searches, func(w *walk) bool { return w.slot == slot })
	})
	g.addApart(taken, "edges")
	for _, w := range searches {
		if g.addWalk(w, taken); slices.Contains(rivals, w.slot) {
			taken = append(slices.Clip(taken), w.slot)
		}
	}
	for u := range reserved.All() {
		g.addPiece(u)
	}
	if g.pattern.Mode == schema.Isomorphic && len(g.walks) > 0 {
		g.addApart(g.nodes, "nodes")
	}
	for _, maker := range g.paths {
		g.add(maker)
	}
	g.pipeline.stages = append(g.pipeline.stages, g.after...)
}

// addPreliminaries adds what reads only the earlier clauses.
func (g *gathering) addPreliminaries() {
	g.pipeline.stages = append(g.pipeline.stages, g.before...)
	g.addProject(&g.hoisted)
	for _, given := range g.givenEdges {
		g.addEnds(given)
	}
}

// The ranks of a node as a place to start from.
const (
	anyNode = iota
	labelled
	restricted
	pinned // a property equals a value
	keyed
	inRow
)

func (g *gathering) rank(u int) int {
	n, rank := &g.pattern.Nodes[u], anyNode
	if g.bound.Has(u) {
		return inRow
	}
	if len(n.Labels) > 0 {
		rank = labelled
	}
	for _, condition := range n.Conditions {
		switch {
		case isKeyLookup(condition):
			return keyed
		case condition.Expression == "" && (condition.Op == schema.OpEqual || condition.Op == schema.OpIn):
			rank = pinned
		default:
			rank = max(rank, restricted)
		}
	}
	return rank
}

// bestStart returns the first of the nodes with the highest rank, which is -1 if there are none.
func (g *gathering) bestStart(nodes schema.NodeSet) (best, rank int) {
	rank = -1
	for u := range nodes.All() {
		if r := g.rank(u); r > rank {
			best, rank = u, r
		}
	}
	return best, rank
}

// bestTrail returns the position of a walk with both ends in the row, or else with one, or else -1.
func (g *gathering) bestTrail(trails []*walk) int {
	if i := slices.IndexFunc(trails, func(w *walk) bool { return g.bound.Has(w.left) && g.bound.Has(w.right) }); i >= 0 {
		return i
	}
	return slices.IndexFunc(trails, func(w *walk) bool { return g.bound.Has(w.left) || g.bound.Has(w.right) })
}

// searchedEnds returns the ends of shortest paths that are left for the search to find:
// one search from the other end serves them all. Such an end is joined to nothing else.
func (g *gathering) searchedEnds(searches []*walk) (ends schema.NodeSet) {
	for _, w := range searches {
		start, end := w.left, w.right
		if g.rank(end) > g.rank(start) {
			start, end = end, start
		}
		joined := slices.ContainsFunc(g.walks, func(other *walk) bool { return other != w && (other.left == end || other.right == end) }) ||
			slices.ContainsFunc(g.pattern.Edges, func(e schema.PatternEdge) bool { return e.Ends().Has(end) })
		if !joined && start != end && g.rank(end) < pinned && !w.mayDeepen() {
			ends = ends.With(end)
		}
	}
	return ends
}

// rivalEdges returns the slots of the edges that could be the same as one that another operator binds.
func (g *gathering) rivalEdges() (slots []int) {
	if len(g.walks) == 0 {
		return nil
	}
	type claim struct {
		slot  int
		piece schema.NodeSet // empty for a walk
		types []string
	}
	var claims []claim
	for i, e := range g.pattern.Edges {
		claims = append(claims, claim{g.edges[i], g.pieceOf(e.Left), e.Types})
	}
	for _, w := range g.walks {
		claims = append(claims, claim{w.slot, 0, w.written.Types})
	}
	for _, a := range claims {
		if slices.ContainsFunc(claims, func(b claim) bool { return a.slot != b.slot && a.piece&b.piece == 0 && overlap(a.types, b.types) }) {
			slots = append(slots, a.slot)
		}
	}
	g.read(slots...)
	return slots
}

// overlap reports whether an edge could have one of each of two lists of types. An empty list allows any.
func overlap(a, b []string) bool {
	return len(a) == 0 || len(b) == 0 || slices.ContainsFunc(a, func(name string) bool { return slices.Contains(b, name) })
}

// addWalk adds a walk from whichever end is in the row.
func (g *gathering) addWalk(w *walk, avoid []int) {
	t := &traverse{m: g.machine, walk: w, avoid: avoid, afterWrite: g.writes > 0}
	start, end := w.left, w.right
	if t.backward = !g.bound.Has(start); t.backward {
		start, end = end, start
	}
	t.from, t.to, t.endGiven = g.nodes[start], g.nodes[end], g.bound.Has(end)
	t.startLabels, t.endLabels = g.labelsOf(start), g.labelsOf(end)
	if g.read(t.from); t.endGiven {
		g.read(t.to)
	}
	g.bound = g.bound.With(end)
	g.pipeline.stages = append(g.pipeline.stages, stage{t, w.subqueries})
}

// labelsOf returns the labels that a node in the row has, if it matches.
func (g *gathering) labelsOf(u int) []string {
	labels := slices.Concat(g.pattern.Nodes[u].Labels, g.knownLabels(g.nodes[u]))
	slices.Sort(labels)
	return slices.Compact(labels)
}
