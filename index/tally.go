package index

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Tally bounds what several runs of a plan read and match together, on the data as it is now.
type Tally struct {
	Bound Bound
	// Remembering is the bound of a fetcher that [Fetcher.Remembers]. It is set only where that is needed, as
	// the runs could otherwise read more than the graph holds.
	Remembering *Bound
	// Matches counts the ways to bind all nodes, and the edges that were asked for. It means nothing under simulation.
	Matches uint64
	Nodes   []NodeTally
}

// NodeTally bounds how the matches of a [Tally] are spread over the candidates of one node.
type NodeTally struct {
	Values  uint64 // different graph nodes
	Repeats uint64 // matches that have the same one
	// Unless Parent is negative, each value of that node goes with at most PerParent values of this one.
	Parent    int
	PerParent uint64
}

// Tally prices so many runs of a bounded plan, of which at most repeats[u] have the same graph node for the given node u.
// Matches that differ only in an edge count apart if it is among edges.
func (p *Plan) Tally(tx *store.Tx, setting *Setting, runs uint64, repeats []uint64, edges []int) Tally {
	pr := pricing{tx: tx, now: true}
	priced := pr.price(p, setting, runs, repeats)
	t := Tally{Bound: priced.bound, Matches: runs, Nodes: make([]NodeTally, len(p.sizes))}
	for _, predicate := range p.predicates {
		t.Bound = t.Bound.Plus(predicate.Bound.Times(runs))
	}
	if t.Bound.Measured = true; runs > 1 && len(p.predicates) == 0 {
		t.Remembering = p.remembering(tx, setting, runs, priced)
	}
	for u := range t.Nodes {
		if t.Nodes[u] = (NodeTally{Values: priced.nodes[u].all, Parent: -1}); p.given.Has(u) {
			t.Nodes[u].Repeats = priced.nodes[u].repeats
		}
	}
	var counted []int // the edges whose types and directions are in the entries
	for _, f := range p.fetches {
		n, before, each := &t.Nodes[f.node], t.Matches, priced.nodes[f.node].each
		switch w := f.path; {
		case f.lookup != nil:
			t.grow(saturate.Mul(before, each), each)
			if n.Repeats = before; !f.lookup.varies(setting) {
				n.Values = min(n.Values, each)
			}
		case w == nil:
			continue
		case len(w.places) > 1:
			longest := pr.limit(w.tables...).n
			t.grow(saturate.Mul(before, longest), longest)
			n.Repeats = before
		default:
			n.Parent, n.PerParent = w.places[0].other, pr.limit(w.tables...).n
			from, ends := t.Nodes[n.Parent], pr.farEnds(w)
			t.grow(pr.read(w, before, from.Repeats), n.PerParent)
			n.Repeats = min(saturate.Mul(from.Repeats, ends.lists), saturate.Mul(before, uint64(len(w.tables))))
			if n.Values = min(n.Values, ends.nodes, pr.read(w, from.Values, 1)); w.exact(0) {
				counted = append(counted, w.places[0].edge)
			}
		}
		n.Values = pr.labelled(p.pattern.Nodes[f.node].Labels, n.Values)
	}
	for _, e := range edges {
		t.bindEdge(tx, &p.pattern.Edges[e], slices.Contains(counted, e))
	}
	return t
}

// remembering prices some runs as one that has the given nodes of them all. It is nil unless that is the
// only way to keep some step within the size of the graph.
func (p *Plan) remembering(tx *store.Tx, setting *Setting, runs uint64, separate prices) *Bound {
	nodes, size := uint64(tx.LabelStats(store.EveryNode).Nodes), uint64(tx.GraphSize())
	if !slices.ContainsFunc(separate.fetches, func(b Bound) bool { return max(b.Nodes, b.Edges) > size }) &&
		!slices.ContainsFunc(separate.verifications, func(reads uint64) bool { return reads > size }) {
		return nil
	}
	together := *setting
	together.Staged, together.Sizes = true, make([]uint64, len(p.sizes))
	for u := range p.given.All() {
		together.Sizes[u] = min(nodes, separate.nodes[u].all)
	}
	once, bound := pricing{tx: tx, now: true, merged: runs}.price(p, &together, 1, nil), Bound{Measured: true}
	for i, b := range separate.fetches {
		bound = bound.Plus(Bound{Nodes: min(b.Nodes, once.fetches[i].Nodes), Edges: min(b.Edges, once.fetches[i].Edges)})
	}
	for i, reads := range separate.verifications {
		bound.Edges = saturate.Add(bound.Edges, min(reads, once.verifications[i]))
	}
	return &bound
}

// grow notes that there are now so many matches, of which at most fanOut come of each earlier one.
func (t *Tally) grow(matches, fanOut uint64) {
	t.Matches = matches
	for u := range t.Nodes {
		t.Nodes[u].Repeats = min(matches, saturate.Mul(t.Nodes[u].Repeats, fanOut))
	}
}

// bindEdge tells apart the graph's edges between the two ends of a pattern edge.
func (t *Tally) bindEdge(tx *store.Tx, edge *schema.PatternEdge, linksAreCounted bool) {
	links := source.LinksOf(tx, edge)
	var parallel uint64
	for _, link := range links {
		parallel += parallelEdges(tx, link.Type)
	}
	ways := uint64(len(links))
	if linksAreCounted {
		ways = 1
	}
	// A parallel edge adds one match for each that has its two ends.
	added := saturate.Mul(parallel, min(t.Nodes[edge.Left].Repeats, t.Nodes[edge.Right].Repeats))
	t.grow(saturate.Add(saturate.Mul(t.Matches, ways), added), ways+parallel)
}

// varies reports whether the look-up may find other nodes in each run.
func (s *lookup) varies(setting *Setting) bool {
	return slices.ContainsFunc(s.known().Conditions, func(c schema.Condition) bool { return setting.varies(c.Param) })
}
