package source

import (
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
)

// Lookup is a [match.Domain] of the nodes that are found by key or in an index.
type Lookup struct {
	// Known describes its members.
	Known schema.PatternNode

	find  Finder
	size  float64
	test  NodeFilters // tells a member without the look-up
	reads *int64

	probes float64
	set    *match.Set // nil until found
	few    match.Set
	ids    []uint32
}

// Finder appends, in any order, all nodes of some description. Unless exact, it may add others.
type Finder func(dst []uint32) (ids []uint32, exact bool)

// Lookup returns the domain of the nodes that known describes, of which there are about size.
func (b *Binding) Lookup(known schema.PatternNode, size float64, find Finder) *Lookup {
	l := &Lookup{Known: known, find: find, size: size, reads: &b.Run.Meter.Nodes}
	l.test, _ = b.Bind(&schema.Pattern{Nodes: []schema.PatternNode{known}}).Filters(0, schema.PatternNode{})
	b.OnReset(true, func() { l.set, l.probes = nil, 0 })
	return l
}

// Size returns about how many members it has.
func (l *Lookup) Size() float64 { return l.size }

// Estimate implements [match.Domain].
func (l *Lookup) Estimate() (scan, size float64) {
	if l.set != nil {
		return l.set.Estimate()
	}
	return l.size, l.size
}

// All implements [match.Domain].
func (l *Lookup) All() *match.Set {
	const few = 256
	if l.set != nil {
		return l.set
	}
	ids, exact := l.find(l.ids[:0])
	if len(ids) <= few {
		l.ids, l.set = ids, &l.few
		l.few.Reset(match.SortIDs(ids))
	} else {
		var builder match.Builder
		builder.AddUnsorted(ids)
		l.set = builder.Set()
	}
	if *l.reads += int64(l.set.Len()); !exact {
		l.set = match.SetOf(l.test.Keep(new([]uint32), l.set.IDs()))
	}
	return l.set
}

// Scan implements [match.Domain].
func (l *Lookup) Scan(dst []uint32, from uint32, limit int) (members []uint32, next uint32) {
	return l.All().Scan(dst, from, limit)
}

// Keep implements [match.Domain]. It tests records until that has cost as much as the look-up.
func (l *Lookup) Keep(buf *[]uint32, ids []uint32) []uint32 {
	const idsPerProbe, few = 32, 16
	if l.probes += float64(len(ids)); l.set == nil && (l.probes <= few || l.probes*idsPerProbe < l.size) {
		return l.test.Keep(buf, ids)
	}
	return l.All().Keep(buf, ids)
}
