package views

import (
	"iter"
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
)

// A cover binds the nodes and edges of a query to the stored sets and pairs of its views.

// setReader reads one of the node sets of a view in place.
type setReader struct {
	view       *View
	run        *source.Run
	part, node int
	key        []byte
	size       int64 // -1 until read
}

func (r *setReader) Extent() (size int64, first, last uint32) {
	if r.size < 0 {
		r.size = r.view.state(r.run.Tx).nodes[r.part][r.node]
	}
	return r.size, 0, match.End - 1
}

func (r *setReader) Has(id uint32) bool { return r.view.sets(r.run.Tx).Has(r.key, id) }

func (r *setReader) Runs(from uint32) iter.Seq2[uint32, uint32] {
	return r.view.sets(r.run.Tx).Runs(r.key, from)
}

func (r *setReader) Decode() *match.Set { return r.view.sets(r.run.Tx).Decode(r.key) }

// set returns a stored set as a domain.
func (v *View) set(b *source.Binding, part, node int) *source.StoredSet {
	r := &setReader{view: v, run: b.Run, part: part, node: node, key: setKey(part, node), size: -1}
	b.OnReset(false, func() { r.size = -1 })
	return b.StoredSet(r, &b.Run.Meter.View, &b.Run.Meter.View)
}

// source returns the stored pairs as the source of an edge of b's pattern.
func (r edgeRef) source(b *source.Binding, e int) source.EdgeSource {
	run, links, s := b.Run, b.Links[e], r.view.state(b.Run.Tx)
	left, right := r.ends()
	return source.EdgeSource{
		Open: func(i int, fromLeft bool) source.Adjacency {
			link := source.Link{Type: links[i].Type, Reversed: links[i].Reversed != r.flipped}
			return r.view.lists(run.Tx, r.edge, link, fromLeft != r.flipped)
		},
		Reads:  &run.Meter.View,
		Stored: true,
		Tested: schema.ImpliesAll(r.view.Pattern.Edges[r.edge].Conditions, b.Edges[e].Conditions),
		Pairs:  float64(s.pairs[r.edge]), Lefts: float64(s.nodes[0][left.node]), Rights: float64(s.nodes[0][right.node]),
	}
}

// Bind returns the pattern of b over the views, and over the graph where they do not cover
// it. Running a kernel on it is the paper's MatchJoin.
//
// A node may start from what origins gives instead of a view's set, if that is smaller.
// With a complete cover and no origins, only extensions and records are read.
func (c *Cover) Bind(b *source.Binding, origins source.Origins) *match.Problem {
	return c.parts[0].bind(b, origins, false, func(u int) (filters source.NodeFilters) {
		for i := range b.Predicates {
			switch predicate, part := &b.Predicates[i], &c.parts[1+i]; {
			case predicate.Focus != u || part.eliminated.Has(0):
			case c.lacks(1 + i):
				filters = append(filters, b.GraphPredicate(predicate, origins))
			default:
				pattern, cover := part.without(predicate.Pattern)
				inner := b.Bind(pattern)
				filters = append(filters, b.PredicateFilter(predicate, inner, cover.bind(inner, origins, predicate.Local(), nil)))
			}
		}
		return filters
	})
}

// without returns a predicate's pattern and its cover, less the eliminated branches.
func (p *partCover) without(pattern *schema.Pattern) (*schema.Pattern, *partCover) {
	kept := schema.FirstNodes(len(pattern.Nodes)) &^ p.eliminated
	rest, _ := restrict(pattern, kept, nil, 0)
	cover := &partCover{}
	for u := range kept.All() {
		cover.sets = append(cover.sets, p.sets[u])
	}
	for e := range pattern.Edges {
		if pattern.Edges[e].Ends()&p.eliminated == 0 {
			cover.edges = append(cover.edges, p.edges[e])
		}
	}
	return rest, cover
}

// bind takes probedFocus to mean that node 0 is only ever tested, so that it needs no origin.
func (p *partCover) bind(b *source.Binding, origins source.Origins, probedFocus bool, predicates func(u int) source.NodeFilters) *match.Problem {
	problem := b.Problem()
	whole := make([]bool, len(b.Nodes)) // whether a node's domain is all of its one set
	for u := range b.Nodes {
		var more source.NodeFilters
		if predicates != nil {
			more = predicates(u)
		}
		origin := origins.Of(b, u)
		if len(p.sets[u]) == 0 {
			problem.Domains[u] = b.GraphDomain(u, origin, more...)
			continue
		}
		problem.Domains[u], whole[u] = domain(b, u, p.sets[u], origin, more)
		whole[u] = whole[u] && (u > 0 || !probedFocus)
	}
	for e, r := range p.edges {
		if r.view == nil {
			problem.Edges[e] = b.GraphEdge(e)
			continue
		}
		from, strict, loose := r.source(b, e), &b.Edges[e], &r.view.Pattern.Edges[r.edge]
		problem.Edges[e] = b.Edge(e, from)
		if whole[strict.Left] {
			problem.Edges[e].LeftWithin = problem.Domains[strict.Left]
		}
		if whole[strict.Right] {
			problem.Edges[e].RightWithin = problem.Domains[strict.Right]
		}
		direction := strict.Direction
		if r.flipped {
			direction = direction.Reverse()
		}
		if from.Tested && direction == loose.Direction && slices.Equal(strict.Types, loose.Types) {
			problem.Edges[e].LeftSupported = whole[strict.Right] && r.guarantee(true) >= max(1, strict.AtLeast)
			problem.Edges[e].RightSupported = whole[strict.Left] && r.guarantee(false) >= 1
		}
	}
	return problem
}

// guarantee returns how many neighbours each stored node has, at the query's left or right end.
func (r edgeRef) guarantee(atLeft bool) int {
	e := &r.view.Pattern.Edges[r.edge]
	direction, atLeast := e.Direction, max(1, e.AtLeast)
	if atLeft == r.flipped {
		direction, atLeast = direction.Reverse(), 1
	}
	if r.view.Pattern.Mode == schema.Simulation && direction != schema.Outgoing {
		return 0
	}
	return atLeast
}

// domain returns the nodes in all the sets that pass whatever of u's tests does not follow from those.
func domain(b *source.Binding, u int, refs []nodeRef, lookup *source.Lookup, more source.NodeFilters) (d match.Domain, isOneSet bool) {
	var known schema.PatternNode
	var sets []*source.StoredSet
	for _, r := range refs {
		known, sets = both(known, r.view.Pattern.Nodes[r.node]), append(sets, r.view.set(b, 0, r.node))
	}
	slices.SortStableFunc(sets, func(x, y *source.StoredSet) int { return int(x.Len() - y.Len()) })
	tests, share := b.Filters(u, known)
	var origin match.Domain = sets[0]
	const margin = 4 // the size of a look-up is a guess, and the set has to be read as well
	if lookup != nil && margin*lookup.Size() < float64(sets[0].Len())*share {
		origin = lookup
		tests, share = b.Filters(u, both(known, lookup.Known))
	} else {
		sets = sets[1:]
	}
	var filters source.NodeFilters
	for _, set := range sets {
		filters = append(filters, set)
	}
	filters = slices.Concat(filters, tests, more)
	return b.Domain(u, origin, share, filters), len(filters) == 0
}

// Confined returns the nodes of the query's core that lie in some view's set, with the size of the smallest.
func (c *Cover) Confined(b *source.Binding) (nodes schema.NodeSet, sizes []uint64) {
	size := storedSizes(b.Run.Tx)
	sizes = make([]uint64, len(c.query.Nodes))
	for u, sets := range c.parts[0].sets {
		for _, r := range sets {
			if n := uint64(size.ofSet(r)); !nodes.Has(u) || n < sizes[u] {
				nodes, sizes[u] = nodes.With(u), n
			}
		}
	}
	return nodes, sizes
}
