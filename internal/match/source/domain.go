package source

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Sieve is a test of nodes.
type Sieve = match.Sieve

// SieveFunc is a sieve that tests one node at a time.
type SieveFunc func(id uint32) bool

// Keep implements [Sieve].
func (test SieveFunc) Keep(room *[]uint32, ids []uint32) []uint32 {
	kept := match.Room(room, len(ids))[:0]
	for _, id := range ids {
		if test(id) {
			kept = append(kept, id)
		}
	}
	return kept
}

// Sieves applies each of its sieves in turn.
type Sieves []Sieve

// Keep implements [Sieve].
func (sieves Sieves) Keep(room *[]uint32, ids []uint32) []uint32 {
	for i := 0; i < len(sieves) && len(ids) > 0; i++ {
		ids = sieves[i].Keep(room, ids)
	}
	return ids
}

// Tests returns the sieves for the labels and conditions of u, leaving out those that
// follow from known, and the share of nodes that they may be guessed to keep.
func (b *Binding) Tests(u int, known schema.PatternNode) (sieves Sieves, share float64) {
	if b.impossible.Has(u) {
		return Sieves{match.SetOf(nil)}, 0
	}
	share = 1
	for _, label := range b.labels[u] {
		if label != store.EveryNode && !slices.Contains(known.Labels, b.Run.Tx.Labels().All()[label]) {
			sieves = append(sieves, b.label(label))
		}
	}
	var conditions []schema.Condition
	for _, c := range b.Nodes[u].Conditions {
		if !schema.Implies(known.Conditions, &c) {
			conditions, share = append(conditions, c), share*selectivity(&c)
		}
	}
	if len(conditions) > 0 {
		sieves = append(sieves, b.recordSieve(conditions))
	}
	return sieves, share
}

func selectivity(c *schema.Condition) float64 {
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
func (b *Binding) GraphDomain(u int, origin *Lookup, more ...Sieve) match.Domain {
	if origin != nil {
		sieves, share := b.Tests(u, origin.Known)
		return b.Domain(u, origin, share, append(sieves, more...))
	}
	sieves, share := b.Tests(u, schema.PatternNode{Labels: []string{b.Run.Tx.Labels().All()[b.labels[u][0]]}})
	return b.Domain(u, b.Labelled(u), share, append(sieves, more...))
}

// Domain returns the members of origin that pass the sieves, about share of them.
func (b *Binding) Domain(u int, origin match.Domain, share float64, sieves Sieves) match.Domain {
	if len(sieves) == 0 {
		return origin
	}
	d := &sieved{binding: b, node: u, origin: origin, share: share, sieves: sieves}
	d.costly = slices.ContainsFunc(sieves, func(s Sieve) bool { _, readsRecords := s.(*recordSieve); return readsRecords })
	b.OnReset(readsParameters(b.Nodes[u].Conditions) || len(b.Predicates) > 0, func() { d.all, d.probes = nil, 0 })
	return d
}

type sieved struct {
	binding *Binding
	node    int
	origin  match.Domain
	share   float64
	sieves  Sieves

	// Once costly tests have been run on as many nodes as there are, all are tested once and for all.
	costly bool
	probes float64
	all    *match.Set
}

func (d *sieved) Estimate() (scan, size float64) {
	if d.all != nil {
		return d.all.Estimate()
	}
	scan, size = d.origin.Estimate()
	return scan, size * d.share
}

func (d *sieved) All() *match.Set {
	if d.all != nil {
		return d.all
	}
	// Each goroutine would match a predicate anew.
	if problem := d.binding.problem; problem == nil || !d.costly || len(d.binding.Predicates) > 0 {
		d.all = match.SetOf(d.sieves.Keep(new([]uint32), d.origin.All().IDs()))
	} else {
		d.all = problem.Select(d.origin.All(), func(p *match.Problem) match.Sieve {
			if p == problem {
				return d.sieves
			}
			// A twin may have been planned with another origin, which its sieves rely on.
			if twin, ok := p.Domains[d.node].(*sieved); ok {
				return Sieves{twin.origin, twin.sieves}
			}
			return p.Domains[d.node]
		})
	}
	return d.all
}

func (d *sieved) Scan(dst []uint32, from uint32, limit int) (members []uint32, next uint32) {
	if d.all != nil {
		return d.all.Scan(dst, from, limit)
	}
	members, next = d.origin.Scan(dst, from, limit)
	fresh := members[len(dst):]
	return append(members[:len(dst)], d.sieves.Keep(&fresh, fresh)...), next
}

func (d *sieved) Keep(room *[]uint32, ids []uint32) []uint32 {
	// A scan reads records in order, which is several times quicker than probing them.
	const scansPerProbe, few = 4, 256
	if d.all == nil {
		ids = d.origin.Keep(room, ids)
		d.probes += float64(len(ids))
		if scan, _ := d.origin.Estimate(); !d.costly || d.probes <= few || d.probes*scansPerProbe <= scan {
			return d.sieves.Keep(room, ids)
		}
	}
	return d.All().Keep(room, ids)
}
