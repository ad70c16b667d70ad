package kerneltest

import (
	"math/rand/v2"

	"github.com/gstore-db/gstore/internal/match"
)

// Nodes is how many nodes a drawn graph has: more than one word of bits holds.
const Nodes = 80

// Rand returns the source of one seed's draws.
func Rand(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 0)) }

// drawPairs has many short cycles, some loops, and a hub whose list takes several chunks.
func drawPairs(r *rand.Rand) Pairs {
	const circle = 5
	pairs, parallel := Pairs{}, r.IntN(3) == 0
	for range Nodes * (1 + r.IntN(3)) {
		v := r.Uint32N(Nodes)
		pair := [2]uint32{v, v/circle*circle + r.Uint32N(circle)}
		if r.IntN(6) == 0 {
			pair[1] = r.Uint32N(Nodes)
		}
		if pairs[pair] == 0 || parallel {
			pairs[pair]++
		}
	}
	for hub, i := r.Uint32N(Nodes), r.IntN(2)*Nodes; i > 0; i-- {
		pairs[[2]uint32{hub, r.Uint32N(Nodes)}] = 1
	}
	return pairs
}

// drawDomain is all nodes, or a set in any of its three forms.
func drawDomain(r *rand.Rand) *match.Set {
	var ids []uint32
	switch r.IntN(8) {
	case 0:
		return match.Range(r.Uint32N(Nodes/4), Nodes-r.Uint32N(Nodes/4))
	case 1:
		for range 16 {
			ids = append(ids, r.Uint32N(Nodes))
		}
	case 2, 3:
		for range 2 * Nodes {
			ids = append(ids, r.Uint32N(Nodes))
		}
	default:
		return match.Range(0, Nodes)
	}
	return match.SetOf(match.SortIDs(ids))
}

// DrawTree returns a tree pattern of so many nodes, in which each node but the first has an edge to an earlier one.
func DrawTree(r *rand.Rand, nodes int) *Case {
	c := new(Case)
	for u := range nodes {
		if c.Domains = append(c.Domains, drawDomain(r)); u > 0 {
			c.Edges = append(c.Edges, c.drawEdge(r, r.IntN(u), u))
		}
	}
	return c
}

func (c *Case) drawEdge(r *rand.Rand, u, w int) Edge {
	if r.IntN(2) == 0 {
		u, w = w, u
	}
	return Edge{Left: u, Right: w, Pairs: drawPairs(r), Form: min(InSlabs, Form(r.IntN(5)))}
}

// DrawCyclic is [DrawTree] with up to two more edges, which may be loops.
func DrawCyclic(r *rand.Rand, nodes int) *Case {
	c := DrawTree(r, nodes)
	for range r.IntN(3) {
		c.Edges = append(c.Edges, c.drawEdge(r, r.IntN(nodes), r.IntN(nodes)))
	}
	return c
}

// DrawConstrained is [DrawCyclic] with some absent edges, and nodes and edges that must differ.
func DrawConstrained(r *rand.Rand, nodes int) *Case {
	c := DrawCyclic(r, nodes)
	if r.IntN(3) == 0 {
		c.Absent = append(c.Absent, c.drawEdge(r, r.IntN(nodes), r.IntN(nodes)))
	}
	share := []float64{0, 0.3, 0.3, 1}[r.IntN(4)]
	for u := range nodes {
		for w := range u {
			if r.Float64() < share {
				c.DistinctNodes = append(c.DistinctNodes, [2]int{w, u})
			}
		}
	}
	group := r.Perm(len(c.Edges))[:min(len(c.Edges), r.IntN(4))]
	for i, e := range group {
		c.Edges[e].Pairs = c.Edges[group[0]].Pairs
		for _, f := range group[:i] {
			c.DistinctEdges = append(c.DistinctEdges, [2]int{f, e})
		}
	}
	return c
}
