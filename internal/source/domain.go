package source

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Sieve is a test of nodes.
type Sieve interface {
	// Keep is as in [match.Domain].
	Keep(room *[]uint32, ids []uint32) []uint32
}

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
	if test := b.test(conditions); test != nil {
		meter := &b.Run.Meter
		sieves = append(sieves, SieveFunc(func(id uint32) bool { return !meter.Stop(4) && test(schema.NodeValue(id)) }))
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
// the labels if that is nil, and applies all of u's own tests and then more.
func (b *Binding) GraphDomain(u int, origin match.Domain, more ...Sieve) match.Domain {
	if origin != nil {
		sieves, _ := b.Tests(u, schema.PatternNode{})
		return b.Domain(u, origin, 1, append(sieves, more...))
	}
	sieves, share := b.Tests(u, schema.PatternNode{Labels: []string{b.Run.Tx.Labels().All()[b.labels[u][0]]}})
	return b.Domain(u, b.Labelled(u), share, append(sieves, more...))
}

// Domain returns the members of origin that pass the sieves, about share of them.
func (b *Binding) Domain(u int, origin match.Domain, share float64, sieves Sieves) match.Domain {
	if len(sieves) == 0 {
		return origin
	}
	d := &sieved{origin: origin, share: share, sieves: sieves}
	_, isLookup := origin.(*lookup)
	d.costly = len(b.Nodes[u].Conditions) > 0 && !isLookup
	b.OnReset(readsParameters(b.Nodes[u].Conditions) || len(b.Predicates) > 0, func() { d.all, d.probes = nil, 0 })
	return d
}

type sieved struct {
	origin match.Domain
	share  float64
	sieves Sieves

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
	if d.all == nil {
		d.all = match.SetOf(d.sieves.Keep(new([]uint32), d.origin.All().IDs()))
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
	if d.all == nil && d.costly && d.probes > few {
		if scan, _ := d.origin.Estimate(); d.probes*scansPerProbe > scan {
			d.All()
		}
	}
	if d.all != nil {
		return d.all.Keep(room, ids)
	}
	ids = d.origin.Keep(room, ids)
	d.probes += float64(len(ids))
	return d.sieves.Keep(room, ids)
}

// lookup is an origin that is found by key or in an index. The node's own conditions
// tell whether another node is in it, so that needs no look-up.
type lookup struct {
	find  func(dst []uint32) []uint32
	size  float64
	taken *int64

	found bool
	ids   []uint32
	set   match.Set
}

// Lookup returns the origin of about size nodes that find appends, sorted.
func (b *Binding) Lookup(size float64, find func(dst []uint32) []uint32) match.Domain {
	l := &lookup{find: find, size: size, taken: &b.Run.Meter.Nodes}
	b.OnReset(true, func() { l.found = false })
	return l
}

func (l *lookup) Estimate() (scan, size float64) { return l.size, l.size }

func (l *lookup) All() *match.Set {
	if !l.found {
		l.ids, l.found = l.find(l.ids[:0]), true
		*l.taken += int64(len(l.ids))
		l.set.Reset(l.ids)
	}
	return &l.set
}

func (l *lookup) Scan(dst []uint32, from uint32, limit int) (members []uint32, next uint32) {
	return l.All().Scan(dst, from, limit)
}

func (*lookup) Keep(_ *[]uint32, ids []uint32) []uint32 { return ids }
