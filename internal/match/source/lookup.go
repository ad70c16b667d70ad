package source

import (
	"math"
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
)

// Lookup is a [match.Domain] of the nodes that are found by key or in an index.
type Lookup struct {
	// Known describes its members.
	Known schema.PatternNode

	finder Finder
	early  bool
	size   float64
	test   NodeFilters // tells a member without the look-up
	reads  *int64

	probes  float64
	charged int // how many of the finder's nodes have been counted as read
	// streams says that a scan has begun before all were found. Scans then go by positions in the finder's order.
	streams bool
	set     *match.Set // nil until found
	few     match.Set
	ids     []uint32
}

// Finder finds the nodes of some description.
type Finder interface {
	// First returns all that it has found, each once, in an order that stays. It goes on until they are
	// n or more, or all. The caller must not change them.
	First(n int) (ids []uint32, all bool)
	// Exact reports whether it finds no other nodes besides.
	Exact() bool
	// Reset makes it begin again.
	Reset()
}

// Lookup returns the domain of the nodes that known describes, of which there are about size.
func (b *Binding) Lookup(known schema.PatternNode, size float64, finder Finder) *Lookup {
	l := &Lookup{Known: known, finder: finder, early: b.Early, size: size, reads: &b.Run.Meter.Nodes}
	l.test, _ = b.Bind(&schema.Pattern{Nodes: []schema.PatternNode{known}}).Filters(0, schema.PatternNode{})
	b.OnReset(true, func() {
		l.set, l.probes, l.charged, l.streams = nil, 0, 0, false
		finder.Reset()
	})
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

func (l *Lookup) first(n int) (ids []uint32, all bool) {
	ids, all = l.finder.First(n)
	*l.reads += int64(len(ids) - l.charged)
	l.charged = len(ids)
	return ids, all
}

// hasMore reports whether there may be more than n members, for a consumer that may not want them all.
func (l *Lookup) hasMore(n int) bool {
	if !l.early || l.set != nil {
		return false
	}
	_, all := l.first(n)
	return !all
}

// All implements [match.Domain].
func (l *Lookup) All() *match.Set {
	const few = 256
	if l.set != nil {
		return l.set
	}
	if ids, _ := l.first(math.MaxInt); len(ids) <= few {
		l.ids, l.set = append(l.ids[:0], ids...), &l.few
		l.few.Reset(match.SortIDs(l.ids))
	} else {
		var builder match.Builder
		builder.AddUnsorted(ids)
		l.set = builder.Set()
	}
	if !l.finder.Exact() {
		l.set = match.SetOf(l.test.Keep(new([]uint32), l.set.IDs()))
	}
	return l.set
}

// Scan implements [match.Domain].
func (l *Lookup) Scan(dst []uint32, from uint32, limit int) (members []uint32, next uint32) {
	const few = 16
	if l.streams = l.streams || l.hasMore(few); !l.streams {
		return l.All().Scan(dst, from, limit)
	}
	ids, all := l.first(int(from) + limit)
	end := min(len(ids), int(from)+limit)
	if next = uint32(end); all && end == len(ids) {
		next = match.End
	}
	start := len(dst)
	dst = append(dst, ids[from:end]...)
	fresh := dst[start:]
	if slices.Sort(fresh); l.finder.Exact() {
		return dst, next
	}
	return append(dst[:start], l.test.Keep(&fresh, fresh)...), next
}

const idsPerLookupProbe, fewLookupProbes = 32, 16

// Keep implements [match.Domain]. It tests records until that has cost as much as the look-up. The size is
// a mean, so for a consumer that may stop early it finds no more nodes than it has tested.
func (l *Lookup) Keep(buf *[]uint32, ids []uint32) []uint32 {
	if l.probes += float64(len(ids)); l.set == nil && (l.probes <= fewLookupProbes || l.probes*idsPerLookupProbe < l.size || l.hasMore(int(l.probes))) {
		return l.test.Keep(buf, ids)
	}
	return l.All().Keep(buf, ids)
}
