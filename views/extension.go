package views

import (
	"context"
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/image"
	"github.com/gstore-db/gstore/internal/match/simulation"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// extension is a view's answer, computed and not yet stored.
type extension struct {
	sets  [][]*match.Set   // by part and node
	links [][]source.Link  // by edge
	pairs [][][]store.Pair // by edge and link, sorted
	// failing says that the sets hold an element, in no match, on which a condition fails.
	failing bool
}

// compute answers p from the graph.
func compute(ctx context.Context, tx *store.Tx, p *schema.Pattern) (*extension, error) {
	return computeIn(source.NewRun(ctx, tx), p)
}

func computeIn(run *source.Run, p *schema.Pattern) (*extension, error) {
	x, eachPair, err := computeSets(run, p)
	if err != nil {
		return nil, err
	}
	for _, links := range x.links {
		x.pairs = append(x.pairs, make([][]store.Pair, len(links)))
	}
	return x, eachPair(func(edge, link int, pair store.Pair) error {
		x.pairs[edge][link] = append(x.pairs[edge][link], pair)
		return nil
	})
}

// pairWalk passes the pairs of each edge to visit, in order.
type pairWalk func(visit func(edge, link int, pair store.Pair) error) error

// computeSets returns an extension without its pairs, which may not fit in memory.
func computeSets(run *source.Run, p *schema.Pattern) (*extension, pairWalk, error) {
	b := bindLeniently(run, p)
	x := &extension{sets: make([][]*match.Set, 1), links: b.Links}
	foci, err := x.computePredicates(b)
	if err != nil {
		return nil, nil, err
	}
	problem := overGraph(b, func(predicate int) source.NodeFilter { return foci[predicate] })
	var matched *image.Image
	if !p.Mode.Simulates() {
		matched = image.Of(problem, p.Mode)
	} else if sets := simulation.Fixpoint(problem, p.Mode == schema.DualSimulation); sets != nil {
		matched = image.OfSets(problem, sets)
	}
	if matched == nil {
		matched = image.OfSets(problem, slices.Repeat([]*match.Set{match.SetOf(nil)}, len(p.Nodes)))
	}
	x.sets[0] = matched.Nodes
	if err := failureIn(b, problem, matched); err != nil {
		if x.failing = true; !hasEmpty(matched.Nodes) {
			return nil, nil, err
		}
	}
	return x, func(visit func(edge, link int, pair store.Pair) error) error {
		for e := range p.Edges {
			splitter := linkSplitter{edge: &problem.Edges[e], links: b.Links[e]}
			for left, rights := range matched.Pairs(e) {
				for _, right := range rights {
					for _, link := range splitter.linksOf(left, right) {
						if err := visit(e, link, store.NewPair(left, right)); err != nil {
							return err
						}
					}
				}
			}
		}
		return run.Err()
	}, run.Err()
}

// computePredicates adds the sets of each predicate, and returns the nodes to take for the matches of its focus.
func (x *extension) computePredicates(b *source.Binding) (foci []*match.Set, err error) {
	for i := range b.Predicates {
		inner := b.Bind(b.Predicates[i].Pattern)
		problem := inner.Graph(nil)
		sets := simulation.Fixpoint(problem, true)
		if err := b.Run.Err(); err != nil {
			return nil, err
		}
		x.sets, x.failing = append(x.sets, sets), x.failing || failureIn(inner, problem, image.OfSets(problem, sets)) != nil
		if hasEmpty(sets) {
			sets = nil
		}
		foci = append(foci, b.PredicateFilter(&b.Predicates[i], inner, problem).Focus(sets))
	}
	return foci, nil
}

// overGraph returns the core of a pattern over the graph. focus gives the nodes for which a predicate's pattern matches.
func overGraph(b *source.Binding, focus func(predicate int) source.NodeFilter) *match.Problem {
	problem := b.Problem()
	for u := range b.Nodes {
		var filters []source.NodeFilter
		for i, predicate := range b.Predicates {
			if predicate.Focus == u && predicate.Negated {
				filters = append(filters, &complement{filter: focus(i)})
			} else if predicate.Focus == u {
				filters = append(filters, focus(i))
			}
		}
		problem.Domains[u] = b.GraphDomain(u, nil, filters...)
	}
	for e := range b.Edges {
		problem.Edges[e] = b.GraphEdge(e)
	}
	return problem
}

type complement struct {
	filter source.NodeFilter
	buf    []uint32
}

func (c *complement) Keep(buf *[]uint32, ids []uint32) []uint32 {
	return match.Subtract(buf, ids, c.filter.Keep(&c.buf, ids))
}

// linkSplitter tells which links a pair belongs to.
type linkSplitter struct {
	edge  *match.Edge
	links []source.Link
	edges []schema.EdgeID
	found []int
}

// linksOf takes a pair that the edge is known to have. Its result is valid until the next call.
func (s *linkSplitter) linksOf(left, right uint32) []int {
	if s.found = s.found[:0]; len(s.links) == 1 {
		s.found = append(s.found, 0)
		return s.found
	}
	s.edges = s.edge.Between(s.edges[:0], left, right)
	for i, link := range s.links {
		from, _ := link.Stored(left, right)
		if slices.ContainsFunc(s.edges, func(e schema.EdgeID) bool { return e.Type == link.Type && e.Source == from }) {
			s.found = append(s.found, i)
		}
	}
	return s.found
}

func (x *extension) state() *state {
	s := &state{pairs: make([]int64, len(x.pairs))}
	for _, part := range x.sets {
		var sizes []int64
		for _, set := range part {
			sizes = append(sizes, int64(set.Len()))
		}
		s.nodes = append(s.nodes, sizes)
	}
	for e, byLink := range x.pairs {
		for _, pairs := range byLink {
			s.pairs[e] += int64(len(pairs))
		}
	}
	return s
}

// reverse turns sorted pairs round, in place, and sorts them again.
func reverse(pairs []store.Pair) []store.Pair {
	for i, p := range pairs {
		pairs[i] = p.Reverse()
	}
	store.SortPairs(pairs)
	return pairs
}

// applyPairs changes both directions of a link, using up add and remove, and returns the growth.
func (v *View) applyPairs(tx *store.Tx, edge int, link source.Link, add, remove []store.Pair) int64 {
	if len(add)+len(remove) == 0 {
		return 0
	}
	v.lists(tx, edge, link, true).Apply(add, remove)
	return v.lists(tx, edge, link, false).Apply(reverse(add), reverse(remove)).Entries
}

// storeSets replaces the view's extension with the sets of x.
func (v *View) storeSets(tx *store.Tx, x *extension) {
	tx.DropRows(v.id)
	var edits []store.SetEdit
	for part, sets := range x.sets {
		for u, set := range sets {
			edits = append(edits, store.SetEdit{Key: setKey(part, u), Add: set.IDs()})
		}
	}
	if x.failing {
		edits = append(edits, store.SetEdit{Key: failingKey, Add: []uint32{0}})
	}
	v.sets(tx).Apply(edits)
}

// store replaces the view's extension with x, which it uses up.
func (v *View) store(tx *store.Tx, x *extension) {
	v.storeSets(tx, x)
	for e, byLink := range x.pairs {
		for i, pairs := range byLink {
			v.applyPairs(tx, e, x.links[e][i], pairs, nil)
		}
	}
	tx.Define(v.id, v.String(), x.state().encode())
}
