package sumproduct

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
)

// pattern is a component of a problem, with its nodes and edges numbered afresh.
type pattern struct {
	*match.Problem
	domains                      []match.Domain
	edges, absent                []edge
	distinctNodes, distinctEdges [][2]int
}

// patternOf returns nil if the nodes are too many, are filtered together, or have an edge that is not the graph's own.
func patternOf(problem *match.Problem, nodes schema.NodeSet) *pattern {
	if nodes.Len() > maxNodes || slices.ContainsFunc(problem.Filters, func(f match.Filter) bool { return f.Nodes&nodes != 0 }) {
		return nil
	}
	p := &pattern{Problem: problem}
	number := func(u int) int { return (nodes & schema.FirstNodes(u)).Len() }
	for u := range nodes.All() {
		p.domains = append(p.domains, problem.Domains[u])
		for w := 0; w < u && problem.DistinctNodes != nil; w++ {
			if problem.DistinctNodes[u].Has(w) {
				p.distinctNodes = append(p.distinctNodes, [2]int{number(w), number(u)})
			}
		}
	}
	ok := true
	take := func(edges []match.Edge, absent bool) (taken []edge) {
		for i := range edges {
			if edges[i].Ends()&nodes != 0 {
				e, stored := edgeOf(edges, i)
				e.From, e.To, e.absent = number(e.From), number(e.To), absent
				taken, ok = append(taken, e), ok && stored
			}
		}
		return taken
	}
	if p.edges, p.absent = take(problem.Edges, false), take(problem.Absent, true); !ok || len(p.edges)+len(p.absent) > maxEdges {
		return nil
	}
	for _, pair := range problem.DistinctEdges {
		position := func(i int) int { return slices.IndexFunc(p.edges, func(e edge) bool { return e.Edge == i }) }
		if e, f := position(pair[0]), position(pair[1]); e >= 0 {
			p.distinctEdges = append(p.distinctEdges, [2]int{e, f})
		}
	}
	return p
}

func edgeOf(edges []match.Edge, i int) (e edge, stored bool) {
	e = edge{Arc: match.NewArc(edges, i), undirected: edges[i].Direction == schema.Either}
	if edges[i].Direction == schema.Incoming {
		e.Arc = e.Reverse()
	}
	if lists, ok := e.Out.(match.GraphLists); ok {
		e.types, e.whole = lists.Types()
	}
	e.simple = e.whole && match.UnweightedSlabs(e.Out) != nil
	return e, len(e.types) > 0
}

// The costs, in units of reading one entry of a list, of loading and summing a list and one of its entries.
const listCost, entryCost = 16 * match.SeekCost, 2

// cheaperArc returns the end from which an edge is loaded, given the sizes of the domains, and what that costs.
func (e *edge) cheaperArc(from, to float64) (a match.Arc, cost float64) {
	entries := min(from*e.FanOut, to*e.FanBack)
	forward, backward := from*(match.SeekCost+e.FanOut), to*(match.SeekCost+e.FanBack)
	if 2*backward < forward {
		return e.Reverse(), backward + entryCost*entries + listCost*min(from, entries)
	}
	return e.Arc, forward + entryCost*entries + listCost*min(from, entries)
}

// LeastCost estimates the work of reading the domains and the edges, and of one pass over them.
func (p *pattern) LeastCost() (cost float64) {
	sizes := make([]float64, len(p.domains))
	for u, d := range p.domains {
		var reading float64
		reading, sizes[u] = match.ReadCost(d)
		cost += reading
	}
	edges := slices.Concat(p.edges, p.absent)
	for i, e := range edges {
		if !slices.ContainsFunc(edges[:i], func(f edge) bool {
			return e.includes(&f) && f.includes(&e) && p.domains[e.From] == p.domains[f.From] && p.domains[e.To] == p.domains[f.To]
		}) {
			_, loading := e.cheaperArc(sizes[e.From], sizes[e.To])
			cost += loading
		}
	}
	return cost
}
