package source

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// The domain of a pattern node is an origin of candidates, and filters for its labels and conditions.

// NodeFilter is a test of nodes.
type NodeFilter = match.NodeFilter

// NodeFilterFunc is a filter that tests one node at a time.
type NodeFilterFunc func(id uint32) bool

// Keep implements [NodeFilter].
func (test NodeFilterFunc) Keep(buf *[]uint32, ids []uint32) []uint32 {
	kept := match.Buffer(buf, len(ids))[:0]
	for _, id := range ids {
		if test(id) {
			kept = append(kept, id)
		}
	}
	return kept
}

// NodeFilters applies each of its filters in turn.
type NodeFilters []NodeFilter

// Keep implements [NodeFilter].
func (filters NodeFilters) Keep(buf *[]uint32, ids []uint32) []uint32 {
	for i := 0; i < len(filters) && len(ids) > 0; i++ {
		ids = filters[i].Keep(buf, ids)
	}
	return ids
}

// Filters returns the filters for the labels and conditions of u, leaving out those that
// follow from known, and the share of nodes that they may be guessed to keep.
func (b *Binding) Filters(u int, known schema.PatternNode) (filters NodeFilters, selectivity float64) {
	if b.unknownLabel.Has(u) {
		return NodeFilters{match.SetOf(nil)}, 0
	}
	selectivity = 1
	for _, label := range b.labels[u] {
		if label != store.EveryNode && !slices.Contains(known.Labels, b.Run.Tx.Labels().All()[label]) {
			filters = append(filters, b.label(label))
		}
	}
	var conditions []schema.Condition
	for _, c := range b.Nodes[u].Conditions {
		if !schema.Implies(known.Conditions, &c) {
			conditions, selectivity = append(conditions, c), selectivity*estimateSelectivity(&c)
		}
	}
	if len(conditions) > 0 {
		filters = append(filters, b.propertyFilter(b.Nodes[u].Name, conditions))
	}
	return filters, selectivity
}

func estimateSelectivity(c *schema.Condition) float64 {
	switch {
	case c.Expression != "":
		return 0.25
	case c.Op == schema.OpEqual:
		return 0.02
	case c.Op == schema.OpIn:
		return 0.1
	case c.Op == schema.OpNotEqual || c.Op == schema.OpIsNotNull:
		return 0.9
	}
	return 0.3
}

// GraphDomain returns the domain of u over the graph. It starts from origin, or from
// the labels if that is nil, and applies the rest of u's own tests and then more.
func (b *Binding) GraphDomain(u int, origin *Lookup, more ...NodeFilter) match.Domain {
	if origin != nil {
		filters, selectivity := b.Filters(u, origin.Known)
		return b.Domain(u, origin, selectivity, append(filters, more...))
	}
	filters, selectivity := b.Filters(u, schema.PatternNode{Labels: []string{b.Run.Tx.Labels().All()[b.labels[u][0]]}})
	return b.Domain(u, b.Labelled(u), selectivity, append(filters, more...))
}

// Domain returns the members of origin that pass the filters, which are about selectivity of them.
func (b *Binding) Domain(u int, origin match.Domain, selectivity float64, filters NodeFilters) match.Domain {
	if len(filters) == 0 {
		return origin
	}
	d := &filteredDomain{binding: b, node: u, origin: origin, selectivity: selectivity, filters: filters}
	d.costly = slices.ContainsFunc(filters, func(s NodeFilter) bool { _, readsRecords := s.(*propertyFilter); return readsRecords })
	b.OnReset(readsParameters(b.Nodes[u].Conditions) || len(b.Predicates) > 0, func() { d.all, d.probes = nil, 0 })
	return d
}

type filteredDomain struct {
	binding     *Binding
	node        int
	origin      match.Domain
	selectivity float64
	filters     NodeFilters

	// Once costly tests have been run on as many nodes as there are, all are tested once and for all.
	costly bool
	probes float64
	all    *match.Set
}

func (d *filteredDomain) Estimate() (scan, size float64) {
	if d.all != nil {
		return d.all.Estimate()
	}
	scan, size = d.origin.Estimate()
	return scan, size * d.selectivity
}

func (d *filteredDomain) All() *match.Set {
	if d.all != nil {
		return d.all
	}
	// Each goroutine would match a predicate anew.
	if problem := d.binding.problem; problem == nil || !d.costly || len(d.binding.Predicates) > 0 {
		d.all = match.SetOf(d.filters.Keep(new([]uint32), d.origin.All().IDs()))
	} else {
		d.all = problem.Select(d.origin.All(), func(p *match.Problem) match.NodeFilter {
			if p == problem {
				return d.filters
			}
			// A worker's domain may have been planned with another origin, which its filters rely on.
			if worker, ok := p.Domains[d.node].(*filteredDomain); ok {
				return NodeFilters{worker.origin, worker.filters}
			}
			return p.Domains[d.node]
		})
	}
	return d.all
}

func (d *filteredDomain) Scan(dst []uint32, from uint32, limit int) (members []uint32, next uint32) {
	var filter NodeFilter = &d.filters
	if d.all != nil {
		if lookup, ok := d.origin.(*Lookup); !ok || !lookup.streams {
			return d.all.Scan(dst, from, limit)
		}
		filter = d.all
	}
	members, next = d.origin.Scan(dst, from, limit)
	fresh := members[len(dst):]
	return append(members[:len(dst)], filter.Keep(&fresh, fresh)...), next
}

// A scan reads records in order, which is several times quicker than probing them.
const scansPerProbe, fewDomainProbes = 4, 256

func (d *filteredDomain) Keep(buf *[]uint32, ids []uint32) []uint32 {
	if d.all == nil {
		ids = d.origin.Keep(buf, ids)
		d.probes += float64(len(ids))
		if scan, _ := d.origin.Estimate(); !d.costly || d.probes <= fewDomainProbes || d.probes*scansPerProbe <= scan {
			return d.filters.Keep(buf, ids)
		}
	}
	return d.All().Keep(buf, ids)
}
