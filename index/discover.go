package index

import (
	"cmp"
	"context"
	"slices"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Kind is the sort of regularity that a discovered constraint states: "label", "unique",
// "property", "dependency", "degree" or "pair".
type Kind string

// The kinds, in the order in which they are found.
const (
	kindLabelCount Kind = "label"      // a label has few nodes
	kindUnique     Kind = "unique"     // no two nodes of a label share a value of a property
	kindValueBound Kind = "property"   // few of them do
	kindDependency Kind = "dependency" // a node has at most one neighbour of some sort
	kindDegree     Kind = "degree"     // it has few
	kindLabelPair  Kind = "pair"       // two nodes have far fewer in common than either has
)

var kinds = []Kind{kindLabelCount, kindUnique, kindValueBound, kindDependency, kindDegree, kindLabelPair}

// Discovery is a constraint that the graph satisfies.
type Discovery struct {
	Proposal
	Kind Kind
}

// Fragile reports whether N is only the most that there happens to be, so that growth will pass it. An N
// of 1 is taken for a rule of the data, unless so few entries bear it out that it may be chance.
func (d *Discovery) Fragile() bool {
	const leastEvidence = 100
	return d.Kind != kindUnique && d.Kind != kindDependency || d.Entries < leastEvidence
}

// Discover returns the constraints with an N of at most m that hold now and do not exist yet.
// They are the four sorts that the paper lists, and those on properties.
//
// It reads the adjacency three times and the records once. Memory grows with the number of
// combinations of labels and types and with the longest row, and otherwise not with the graph.
func Discover(ctx context.Context, tx *store.Tx, all []*Index, m uint64, progress schema.ProgressFunc) ([]Discovery, error) {
	c := newStatistics(ctx, tx, progress)
	for _, pass := range []func() error{c.countByType, c.countByLabel, c.countRows} {
		if err := pass(); err != nil {
			return nil, err
		}
	}
	found := slices.DeleteFunc(c.discoveries(), func(d Discovery) bool {
		swapped := d.Access
		swapped.Members = slices.Clone(d.Members)
		slices.Reverse(swapped.Members)
		return d.N == 0 || d.N > m || slices.ContainsFunc(all, func(x *Index) bool { return x.sameTable(d.Access) || x.sameTable(swapped) })
	})
	slices.SortFunc(found, func(a, b Discovery) int {
		if order := cmp.Or(slices.Index(kinds, a.Kind)-slices.Index(kinds, b.Kind), cmp.Compare(a.N, b.N)); order != 0 {
			return order
		}
		return cmp.Compare(a.Definition(), b.Definition())
	})
	return found, nil
}

func (c *statistics) discoveries() (found []Discovery) {
	labels := c.tx.Labels().All()
	add := func(kind Kind, size Size, a schema.Access) {
		if size.N == 1 && kind == kindDegree {
			kind = kindDependency
		} else if size.N == 1 && kind == kindValueBound {
			kind = kindUnique
		}
		a.Declared, a.Limit = true, size.N
		found = append(found, Discovery{Proposal{a, size}, kind})
	}
	anyEdge := func(label uint32) schema.Member { return schema.Member{Label: labels[label], Direction: schema.Either} }
	for label := range labels {
		if n := uint64(c.tx.LabelStats(uint32(label)).Nodes); c.counts(uint32(label)) {
			add(kindLabelCount, Size{n, n}, schema.Access{Label: labels[label]})
		}
	}
	for k, size := range c.byType {
		member := schema.Member{Label: labels[k.owner], Type: c.tx.Types().All()[k.edgeType], Direction: k.direction.Reverse()}
		add(kindDegree, size, schema.Access{Label: labels[k.counted], Members: []schema.Member{member}})
	}
	for k, size := range c.byLabel {
		add(kindDegree, size, schema.Access{Label: labels[k.counted], Members: []schema.Member{anyEdge(k.owner)}})
	}
	for k, size := range c.byValue {
		// One value shows no regularity.
		if size.Entries > 1 {
			add(kindValueBound, size, schema.Access{Label: labels[k.label], Property: c.tx.PropertyNames().All()[k.property]})
		}
	}
	for k, size := range c.byPair {
		// The table is large, so it must be much tighter than that of either member.
		if 2*size.N <= min(c.byLabel[labelKey{k.first, k.counted}].N, c.byLabel[labelKey{k.second, k.counted}].N) {
			add(kindLabelPair, size, schema.Access{Label: labels[k.counted], Members: []schema.Member{anyEdge(k.first), anyEdge(k.second)}})
		}
	}
	return found
}
