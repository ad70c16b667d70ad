package kerneltest

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match"
)

// EachBinding visits each binding of the nodes, with the number of ways to choose its edges.
func (c *Case) EachBinding(visit func(nodes []uint32, count uint64)) {
	var members [][]uint32
	for _, set := range c.Domains {
		members = append(members, set.IDs())
	}
	var extend func(row []uint32)
	extend = func(row []uint32) {
		if len(row) < len(c.Domains) {
			for _, v := range members[len(row)] {
				if longer := append(row, v); c.allowsLast(longer) { //nolint:gocritic // the rows share one array
					extend(longer)
				}
			}
		} else if n := c.edgeChoices(row, nil); n > 0 && !slices.ContainsFunc(c.Filters, func(f match.Filter) bool { return !f.Test(row) }) {
			visit(row, n)
		}
	}
	extend(make([]uint32, 0, len(c.Domains)))
}

// Count returns the number of matches.
func (c *Case) Count() (total uint64) {
	c.EachBinding(func(_ []uint32, n uint64) { total += n })
	return total
}

func (e *Edge) ends(row []uint32) [2]uint32 { return [2]uint32{row[e.Left], row[e.Right]} }

// allowsLast tests all that the last node of a partial row completes.
func (c *Case) allowsLast(row []uint32) bool {
	last := len(row) - 1
	return !slices.ContainsFunc(c.Edges, func(e Edge) bool { return max(e.Left, e.Right) == last && e.Pairs[e.ends(row)] == 0 }) &&
		!slices.ContainsFunc(c.Absent, func(e Edge) bool { return max(e.Left, e.Right) == last && e.Pairs[e.ends(row)] > 0 }) &&
		!slices.ContainsFunc(c.DistinctNodes, func(p [2]int) bool { return max(p[0], p[1]) == last && row[p[0]] == row[p[1]] })
}

// edgeChoices counts the ways to go on from the parallel edges that are chosen for the first pattern edges.
func (c *Case) edgeChoices(row, chosen []uint32) (n uint64) {
	if e := len(chosen); e < len(c.Edges) {
		for i := range c.Edges[e].Pairs[c.Edges[e].ends(row)] {
			n += c.edgeChoices(row, append(chosen, i))
		}
		return n
	}
	for _, p := range c.DistinctEdges {
		if chosen[p[0]] == chosen[p[1]] && c.Edges[p[0]].ends(row) == c.Edges[p[1]].ends(row) {
			return 0
		}
	}
	return 1
}

// Simulation returns the matches of each node, by removing one that lacks a neighbour until
// there is none. A node with no match does not empty the others.
func (c *Case) Simulation(dual bool) (matches [][]uint32) {
	for _, set := range c.Domains {
		matches = append(matches, slices.Clone(set.IDs()))
	}
	for changed := true; changed; {
		changed = false
		prune := func(e Edge, end, atLeast int) {
			at := [2]int{e.Left, e.Right}
			neighbours := map[uint32]int{}
			for pair := range e.Pairs {
				if _, found := slices.BinarySearch(matches[at[1-end]], pair[1-end]); found {
					neighbours[pair[end]]++
				}
			}
			before := len(matches[at[end]])
			matches[at[end]] = slices.DeleteFunc(matches[at[end]], func(v uint32) bool { return neighbours[v] < atLeast })
			changed = changed || len(matches[at[end]]) < before
		}
		for _, e := range c.Edges {
			if prune(e, 0, max(1, e.AtLeast)); dual {
				prune(e, 1, 1)
			}
		}
	}
	return matches
}
