package index

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Walk bounds a search that starts at one node with these labels and follows edges like
// edge, from its left end, for up to so many steps. The bound's edges are also the most
// paths of one step or more. ok is false if no bound is proved.
//
// Such a search reads the adjacency, and the nodes on its way have no labels in the query.
// So each step needs a table that has no exceptions, and a type with no parallel edges.
// Both are measured.
func Walk(tx *store.Tx, all []*Index, labels []string, edge *schema.PatternEdge, steps int) (bound Bound, ok bool) {
	bound, _, ok = variableLengthBound(tx, all, labels, edge, steps)
	return bound, ok
}

func variableLengthBound(tx *store.Tx, all []*Index, labels []string, edge *schema.PatternEdge, steps int) (bound Bound, used []*Index, ok bool) {
	const longestBounded = 64 // so that working out the bound is quick
	if steps > longestBounded {
		return Bound{}, nil, false
	}
	bound.Measured = true
	links, paths := source.LinksOf(tx, edge), uint64(1)
	for range steps {
		var fan uint64
		var reached []string
		for i, link := range links {
			tables := stepTables(tx, all, labels, link)
			if used = append(used, tables...); len(tables) == 0 {
				return Bound{}, nil, false
			}
			n, guaranteed := uint64(unbounded), []string(nil)
			for _, x := range tables {
				most, _ := x.limit(x.summary(tx))
				n, guaranteed = min(n, most), append(guaranteed, x.Label)
			}
			if fan = saturate.Add(fan, n); i == 0 {
				reached = guaranteed
			}
			reached = slices.DeleteFunc(reached, func(label string) bool { return !slices.Contains(guaranteed, label) })
		}
		paths, labels = saturate.Mul(paths, fan), reached
		bound.Edges = saturate.Add(bound.Edges, paths)
	}
	return bound, used, true
}

// stepTables returns the tables whose row, at a node with these labels, is the whole list of a link.
func stepTables(tx *store.Tx, all []*Index, labels []string, link source.Link) (tables []*Index) {
	for _, x := range all {
		if x.hasExceptions() && slices.Contains(x.members[0].types, link.Type) && x.members[0].direction == link.Direction(false) &&
			(x.Members[0].Label == "" || slices.Contains(labels, x.Members[0].Label)) &&
			x.summary(tx).irregular == 0 && tx.TypeStats(link.Type).ParallelPairs == 0 {
			tables = append(tables, x)
		}
	}
	return tables
}
