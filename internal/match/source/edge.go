package source

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// A pattern edge is bound to a source of pairs, which has an adjacency for each type and direction.

// Adjacency is the pairs of one link, as seen from one end.
type Adjacency interface {
	List(v uint32) []uint32
	Len(v uint32) int
	Has(v, w uint32) bool
}

// EdgeSource is where the pairs of a pattern edge are read.
type EdgeSource struct {
	// Open returns the pairs of the link at this position in the edge's links.
	Open  func(link int, fromLeft bool) Adjacency
	Reads *int64
	// Tested says that all its pairs are known to meet the edge's conditions.
	Tested bool
	// Stored says that Open returns a [*store.Lists].
	Stored               bool
	Pairs, Lefts, Rights float64

	whole bool // its stored lists are those of the graph
}

// GraphSource returns the graph's adjacency as the source of an edge.
func (b *Binding) GraphSource(e int) EdgeSource {
	run, links, edge := b.Run, b.Links[e], &b.Edges[e]
	s := EdgeSource{Reads: &run.Meter.Edges, Stored: true, whole: true, Open: func(link int, fromLeft bool) Adjacency {
		return run.Tx.Edges(links[link].Type).Lists(links[link].Direction(fromLeft))
	}}
	var mostLefts, mostRights float64
	for _, link := range links {
		stats := run.Tx.TypeStats(link.Type)
		lefts, rights := float64(stats.Sources), float64(stats.Targets)
		if link.Reversed {
			lefts, rights = rights, lefts
		}
		s.Pairs, s.Lefts, s.Rights = s.Pairs+float64(stats.Pairs), s.Lefts+lefts, s.Rights+rights
		mostLefts, mostRights = max(mostLefts, lefts), max(mostRights, rights)
	}
	// The pairs are spread over the nodes that have any, or over the label if that is larger.
	// Where there is a label, the links are taken to share their nodes.
	spread := func(ofAll, ofOne float64, u int) float64 {
		if label := b.labels[u][0]; label != store.EveryNode {
			return max(ofOne, float64(b.label(label).Len()))
		}
		return min(ofAll, float64(run.Tx.LabelStats(store.EveryNode).Nodes))
	}
	s.Lefts, s.Rights = spread(s.Lefts, mostLefts, edge.Left), spread(s.Rights, mostRights, edge.Right)
	return s
}

// GraphEdge returns an edge over the graph.
func (b *Binding) GraphEdge(e int) match.Edge {
	if len(b.Edges[e].Conditions) > 0 {
		return b.Edge(e, b.GraphSource(e))
	}
	return b.edge(e, b.GraphSource(e), b.shared.cacheFor(b.Links[e], true), b.shared.cacheFor(b.Links[e], false))
}

// Edge returns an edge over a source.
func (b *Binding) Edge(e int, from EdgeSource) match.Edge {
	return b.edge(e, from, new(listCache), new(listCache))
}

func (b *Binding) edge(e int, from EdgeSource, forwardCache, backwardCache *listCache) match.Edge {
	edge := &b.Edges[e]
	links := b.edgeLinks(e, from)
	forward, backward := &lists{edgeLinks: links, fromLeft: true, cache: forwardCache}, &lists{edgeLinks: links, cache: backwardCache}
	b.OnReset(readsParameters(edge.Conditions), func() {
		forward.reset()
		backward.reset()
	})
	bound := match.Edge{
		Left: edge.Left, Right: edge.Right, Direction: edge.Direction, AtLeast: edge.AtLeast,
		Forward: forward, Backward: backward, Reads: from.Reads, Between: links.between,
		Pairs: from.Pairs, Lefts: from.Lefts, Rights: from.Rights,
	}
	if b.labels[edge.Left][0] == store.EveryNode {
		bound.LeftWithin = everyNode{b.label(store.EveryNode)}
	}
	if b.labels[edge.Right][0] == store.EveryNode {
		bound.RightWithin = everyNode{b.label(store.EveryNode)}
	}
	if from.Stored && len(links.links) == 1 && (links.test == nil || from.Tested) {
		bound.Forward, bound.Backward = slabLists{forward}, slabLists{backward}
	}
	return bound
}

func ends(v, w uint32, fromLeft bool) (left, right uint32) {
	if fromLeft {
		return v, w
	}
	return w, v
}

func (b *Binding) edgeLinks(e int, from EdgeSource) *edgeLinks {
	l := &edgeLinks{run: b.Run, links: b.Links[e], from: from, test: b.test(b.Edges[e].Name, b.Edges[e].Conditions), open: make([][2]Adjacency, len(b.Links[e]))}
	l.conditions = b.Edges[e].Conditions
	b.OnReset(false, func() {
		clear(l.open)
		l.examined, l.surpluses = false, nil
	})
	return l
}

// edgeLinks is what the two directions of an edge have in common.
type edgeLinks struct {
	run        *Run
	links      []Link
	from       EdgeSource
	test       func(schema.Value) bool
	conditions []schema.Condition // those of test

	open      [][2]Adjacency
	examined  bool
	parallel  bool           // whether any link has parallel edges
	surpluses [][2]surpluses // by link and direction; nil until needed
	buf       []schema.EdgeID
}

func (l *edgeLinks) adjacency(link int, fromLeft bool) Adjacency {
	slot := &l.open[link][0]
	if fromLeft {
		slot = &l.open[link][1]
	}
	if *slot == nil {
		*slot = l.from.Open(link, fromLeft)
	}
	return *slot
}

// simple reports whether each pair of a link is exactly one matching edge.
func (l *edgeLinks) simple() bool {
	if !l.examined {
		l.examined = true
		l.parallel = slices.ContainsFunc(l.links, func(link Link) bool { return l.run.Tx.TypeStats(link.Type).ParallelPairs > 0 })
	}
	return !l.parallel && (l.test == nil || l.from.Tested)
}

// repeatsLoop reports whether a link's pair is a loop that the link before it has too.
func (l *edgeLinks) repeatsLoop(link int, left, right uint32) bool {
	return left == right && link > 0 && l.links[link-1].Type == l.links[link].Type
}

// appendMatching appends the matching edges of a pair that a link has.
func (l *edgeLinks) appendMatching(dst []schema.EdgeID, link int, left, right uint32) []schema.EdgeID {
	source, target := l.links[link].Stored(left, right)
	if l.simple() {
		return append(dst, schema.EdgeID{Type: l.links[link].Type, Source: source, Target: target})
	}
	all := l.run.Tx.Edges(l.links[link].Type).AppendBetween(dst, source, target)
	if l.test == nil {
		return all
	}
	for _, edge := range all[len(dst):] {
		if !l.run.Meter.Stop(4) && l.test(schema.EdgeValue(edge)) {
			dst = append(dst, edge)
		}
	}
	return dst
}

// weigh returns the number of those edges.
func (l *edgeLinks) weigh(link int, left, right uint32) uint32 {
	switch {
	case l.repeatsLoop(link, left, right):
		return 0
	case l.simple():
		return 1
	case l.test == nil:
		return uint32(l.run.Tx.Edges(l.links[link].Type).Count(l.links[link].Stored(left, right)))
	}
	l.buf = l.appendMatching(l.buf[:0], link, left, right)
	return uint32(len(l.buf))
}

func (l *edgeLinks) between(dst []schema.EdgeID, left, right uint32) []schema.EdgeID {
	if len(l.links) == 1 {
		return l.appendMatching(dst, 0, left, right)
	}
	*l.from.Reads++
	for link := range l.links {
		if !l.repeatsLoop(link, left, right) && l.adjacency(link, true).Has(left, right) {
			dst = l.appendMatching(dst, link, left, right)
		}
	}
	return dst
}
