package views

import (
	"context"
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/image"
	"github.com/gstore-db/gstore/internal/match/simulation"
	"github.com/gstore-db/gstore/schema"
)

// embedding is the image of a view in a query graph: the papers' pattern-only matching.
// On every graph, the view's node x matches all that the graph nodes in nodes[x] stand for.
type embedding struct {
	nodes []*match.Set
	// pairs gives the graph nodes that pair with a match of an edge's left end. It is nil
	// under simulation, where all do.
	pairs func(edge int, left uint32) []uint32
}

func (m *embedding) has(x, q int) bool { return m.nodes[x].Has(uint32(q)) }

func (m *embedding) joins(p *schema.Pattern, edge, left, right int) bool {
	e := &p.Edges[edge]
	return m.has(e.Left, left) && m.has(e.Right, right) && (m.pairs == nil || slices.Contains(m.pairs(edge, uint32(left)), uint32(right)))
}

// maxEmbeddingWork caps the search for an isomorphic image, which is exponential in the pattern.
const maxEmbeddingWork = 1 << 20

// embed returns the images of p in g: none, one, or one for each of the query's clauses.
func (g *queryGraph) embed(p *schema.Pattern) (images []*embedding) {
	if p.Mode > g.mode {
		return nil
	}
	domains := g.domains(p)
	if domains == nil {
		return nil
	}
	meter := match.NewMeter(context.Background(), maxEmbeddingWork)
	problem := match.Problem{Domains: domains, Meter: &meter}
	if p.Mode.Simulates() {
		if sets := g.simulate(p, problem); sets != nil {
			images = append(images, &embedding{nodes: sets})
		}
		return images
	}
	for _, clause := range g.clauses() {
		if image := g.join(p, problem, clause); image != nil && meter.Err() == nil {
			images = append(images, &embedding{image.Nodes, image.Neighbours})
		}
	}
	return images
}

// holdsAt reports whether a predicate's pattern matches, at its focus, all that a graph node stands for.
func (g *queryGraph) holdsAt(predicate *schema.Pattern, q int) bool {
	images := g.embed(predicate)
	return len(images) > 0 && images[0].has(0, q)
}

// excludes reports whether the graph node's own negative predicates rule out every witness of p.
func (n *graphNode) excludes(p *schema.Predicate) bool {
	witnesses := newQueryGraph(p.Pattern)
	return slices.ContainsFunc(n.excluded, func(own *schema.Predicate) bool {
		if !own.Local() {
			return witnesses.holdsAt(own.Pattern, 0)
		}
		// What is known of this one node need not hold of the other matches of the focus.
		here := *witnesses
		here.nodes = append(slices.Clone(here.nodes), graphNode{PatternNode: n.PatternNode})
		here.inherit(len(here.nodes)-1, 0)
		return here.holdsAt(own.Pattern, len(here.nodes)-1)
	})
}

func (g *queryGraph) implies(predicate *schema.Predicate, q int) bool {
	if predicate.Negated {
		return g.nodes[q].excludes(predicate)
	}
	return g.holdsAt(predicate.Pattern, q)
}

// domains returns nil if some node of p serves no node of g.
func (g *queryGraph) domains(p *schema.Pattern) []match.Domain {
	domains := make([]match.Domain, len(p.Nodes))
	for x := range p.Nodes {
		var served []uint32
		for q := range g.nodes {
			ok := nodeSubsumes(&p.Nodes[x], &g.nodes[q].PatternNode)
			for i := 0; ok && i < len(p.Predicates); i++ {
				ok = p.Predicates[i].Focus != x || g.implies(&p.Predicates[i], q)
			}
			if ok {
				served = append(served, uint32(q))
			}
		}
		if served == nil {
			return nil
		}
		domains[x] = match.SetOf(served)
	}
	return domains
}

// simulate makes each of the view's requirements an edge of its own, since a query graph's arcs go one way.
func (g *queryGraph) simulate(p *schema.Pattern, problem match.Problem) []*match.Set {
	for i := range p.Edges {
		e := &p.Edges[i]
		require := func(from, to int, d schema.Direction, atLeast int) {
			if p.Mode == schema.Simulation && d != schema.Outgoing {
				return
			}
			// An isomorphic query gives a count by that many distinct nodes, and others by one edge.
			distinct, each := 1, atLeast
			if g.mode == schema.Isomorphic {
				distinct, each = atLeast, 1
			}
			edge := g.edge(from, to, &problem, func(a *graphArc) bool { return a.atLeast >= each && d.Includes(a.direction) && edgeSubsumes(e, a.edge) })
			edge.AtLeast = distinct
			problem.Edges = append(problem.Edges, edge)
		}
		require(e.Left, e.Right, e.Direction, max(1, e.AtLeast))
		require(e.Right, e.Left, e.Direction.Reverse(), 1)
		if n := len(problem.Edges); n > 0 && problem.Edges[n-1].Pairs == 0 {
			return nil
		}
	}
	return simulation.Matches(&problem, false)
}

func (g *queryGraph) clauses() (clauses []int) {
	for _, node := range g.nodes {
		for _, a := range node.arcs {
			clauses = append(clauses, a.edge.Clause)
		}
	}
	if clauses == nil {
		return []int{0}
	}
	slices.Sort(clauses)
	return slices.Compact(clauses)
}

// join matches a plain or isomorphic view among the edges of one clause, as only those are known to differ.
func (g *queryGraph) join(p *schema.Pattern, problem match.Problem, clause int) *image.Image {
	var seen []*schema.PatternEdge
	for i := range p.Edges {
		e := &p.Edges[i]
		serves := func(a *graphArc) bool {
			return a.edge.Clause == clause && e.Direction.Includes(a.direction) && edgeSubsumes(e, a.edge)
		}
		edge := g.edge(e.Left, e.Right, &problem, serves)
		edge.Between = func(dst []schema.EdgeID, left, right uint32) []schema.EdgeID {
			problem.Meter.Edges++
			for _, a := range g.nodes[left].arcs {
				if a.to == int(right) && serves(&a) {
					if !slices.Contains(seen, a.edge) {
						seen = append(seen, a.edge)
					}
					dst = append(dst, schema.EdgeID{Ordinal: uint32(slices.Index(seen, a.edge))})
				}
			}
			return dst
		}
		problem.Edges = append(problem.Edges, edge)
		for j := range i {
			problem.DistinctEdges = append(problem.DistinctEdges, [2]int{j, i})
		}
	}
	for x := 0; p.Mode == schema.Isomorphic && x < len(p.Nodes); x++ {
		problem.DistinctNodes = append(problem.DistinctNodes, schema.FirstNodes(len(p.Nodes))&^schema.NodeSet(0).With(x))
	}
	return image.Of(&problem, p.Mode)
}

// edge returns a pattern edge over the arcs that serve, between the domains of its ends.
func (g *queryGraph) edge(left, right int, problem *match.Problem, serves func(*graphArc) bool) match.Edge {
	n, meter, lefts, rights := len(g.nodes), problem.Meter, problem.Domains[left].All(), problem.Domains[right].All()
	lists := make([][]uint32, 2*n)
	forward, backward := arcLists{lists[:n], meter}, arcLists{lists[n:], meter}
	pairs := 0
	for q := range g.nodes {
		for i := 0; i < len(g.nodes[q].arcs) && lefts.Has(uint32(q)); i++ {
			if a := &g.nodes[q].arcs[i]; rights.Has(uint32(a.to)) && serves(a) && !slices.Contains(lists[q], uint32(a.to)) {
				lists[q], lists[n+a.to], pairs = append(lists[q], uint32(a.to)), append(lists[n+a.to], uint32(q)), pairs+1
			}
		}
		slices.Sort(lists[q])
	}
	return match.Edge{
		Left: left, Right: right, Forward: forward, Backward: backward, Reads: &meter.Edges,
		Pairs: float64(pairs), Lefts: float64(n), Rights: float64(n),
	}
}

// arcLists counts its reads, so that a limit can stop a search.
type arcLists struct {
	lists [][]uint32
	meter *match.Meter
}

func (l arcLists) List(v uint32) []uint32 {
	l.meter.Edges++
	return l.lists[v]
}

func (l arcLists) Weighted(v uint32) (ids, weights []uint32) { return l.List(v), nil }
func (l arcLists) Len(v uint32) int                          { return len(l.lists[v]) }
func (l arcLists) Weight(v, w uint32) uint32                 { return uint32(boolToInt(match.Contains(l.List(v), w))) }
