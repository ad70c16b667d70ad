package index

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// When a table can serve a pattern that lacks one of its labels.

// widening says which labels of a table on one type a use of it does without.
type widening uint8

const (
	asDefined widening = iota
	// anyCounted holds while the table has no exceptions: each row is then a whole list.
	anyCounted
	// anyEnds holds while the table has every pair of its type.
	anyEnds
)

// widenedFor returns the table as it may serve a pattern node where that, or its neighbour, lacks the table's label.
func (x *Index) widenedFor(p *schema.Pattern, u int, places []incidentEdge) (uses []*Index) {
	if !x.hasExceptions() || x.proposed != nil {
		return nil
	}
	m := x.Members[0]
	for _, at := range places {
		how := anyEnds
		if hasMemberLabel(p, m, at) {
			how = anyCounted
		}
		if !slices.Contains(p.Edges[at.edge].Types, m.Type) || !at.direction.Includes(m.Direction) ||
			how == anyCounted && x.counts(&p.Nodes[u]) || slices.ContainsFunc(uses, func(use *Index) bool { return use.widened == how }) {
			continue
		}
		use := *x
		if use.widened, use.Label = how, ""; how == anyEnds {
			use.Members = []schema.Member{{Type: m.Type, Direction: m.Direction}}
		}
		uses = append(uses, &use)
	}
	return uses
}

// isInForce reports whether the data allows the table's widening.
func (x *Index) isInForce(tx *store.Tx) bool {
	switch x.widened {
	case anyCounted:
		return x.summary(tx).irregular == 0
	case anyEnds:
		return x.hasEveryPair(tx)
	}
	return true
}

func (x *Index) hasEveryPair(tx *store.Tx) bool {
	types, sum := x.members[0].types, x.summary(tx)
	return len(types) > 0 && sum.entries > 0 && sum.entries == uint64(tx.TypeStats(types[0]).Pairs)
}

// wholeLists returns the tables whose row, at a node with these labels, is the whole list of a link.
func wholeLists(tx *store.Tx, all []*Index, labels []string, link source.Link) (tables []*Index) {
	for _, x := range all {
		if !x.hasExceptions() || !slices.Contains(x.members[0].types, link.Type) || x.members[0].direction != link.Direction(false) {
			continue
		}
		if owner := x.Members[0].Label; (owner == "" || slices.Contains(labels, owner)) && x.summary(tx).irregular == 0 || x.hasEveryPair(tx) {
			tables = append(tables, x)
		}
	}
	return tables
}

// LeadsOnlyTo reports whether tables prove that, as the data is now, an edge leads from nodes with some labels only to nodes with others.
func LeadsOnlyTo(tx *store.Tx, all []*Index, from []string, edge *schema.PatternEdge, to []string) bool {
	for _, link := range source.LinksOf(tx, edge) {
		tables := wholeLists(tx, all, from, link)
		for _, label := range to {
			if !slices.ContainsFunc(tables, func(x *Index) bool { return x.Label == label }) {
				return false
			}
		}
	}
	return true
}
