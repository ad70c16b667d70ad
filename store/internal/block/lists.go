package block

import (
	"iter"
	"math"
	"slices"

	"github.com/gstore-db/gstore/internal/match"
)

const (
	longSuffix = "+"
	// maxCachedIDs caps the decoded long lists that one reader keeps.
	maxCachedIDs = 4 << 20
)

// Lists maps node ids to sorted lists of node ids.
type Lists struct {
	space   space
	finder  idFinder
	current *idBlock // nil before the first read
	// In a sparse block, the last node sought and its position.
	hinted uint32
	hint   uint

	long      *Sets
	cached    map[uint32][]uint32
	cachedIDs int
}

// Lists returns a new reader of the named lists.
func (tx *Tx) Lists(name string) *Lists { return &Lists{space: space{tx: tx, name: name}} }

func (l *Lists) longLists() *Sets {
	if l.long == nil {
		l.long = l.space.tx.Sets(l.space.name + longSuffix)
	}
	return l.long
}

// short returns the list of v, unless it is long.
func (l *Lists) short(v uint32) (ids []uint32, long bool) {
	b := l.current
	if b == nil || !b.covers(v) {
		b = l.load(v)
	}
	ids, long = l.listIn(b, v)
	return slices.Clip(ids), long
}

func (l *Lists) listIn(b *idBlock, v uint32) (ids []uint32, long bool) {
	i := uint(v - b.first)
	if b.owners != nil {
		i = l.position(&b.listBlock, v)
	}
	if i >= uint(b.len()) {
		return nil, false
	}
	end := b.ends[i+1]
	if end >= longMark {
		return nil, true
	}
	return b.ids[b.ends[i]&^longMark : end], false
}

// position returns where v is among the owners, or their number. Scans move on a step at a time.
func (l *Lists) position(b *listBlock, v uint32) uint {
	owners, i := b.owners, l.hint
	if i >= uint(len(owners)) || v-l.hinted > 1<<4 {
		i = b.guess(v)
	}
	for i > 0 && owners[i-1] >= v {
		i--
	}
	for i+1 < uint(len(owners)) && owners[i] < v {
		i++
	}
	if l.hint, l.hinted = i, v; owners[i] != v {
		return uint(len(owners))
	}
	return i
}

func (l *Lists) load(v uint32) *idBlock {
	l.current, l.hint = l.finder.find(&l.space, v, true), math.MaxUint
	return l.current
}

// Slab returns the block around v.
func (l *Lists) Slab(v uint32) match.Slab {
	b := l.current
	if b == nil || !b.covers(v) {
		b = l.load(v)
	}
	return match.Slab{Owners: b.owners, First: b.first, Last: max(v, b.from+b.span), Ends: b.ends, IDs: b.ids}
}

// Peek appends the first few of the list of v, unless it is long.
func (l *Lists) Peek(dst []uint32, v uint32) []uint32 {
	const few = 8
	ids, _ := l.short(v)
	return append(dst, ids[:min(len(ids), few)]...)
}

// List returns the list of v.
func (l *Lists) List(v uint32) []uint32 {
	ids, long := l.short(v)
	if long {
		return l.longList(v)
	}
	return ids
}

// Scan returns at most limit entries of the list of v, from the id from on, and the next entry or
// [match.End]. Of a long list it decodes no more than that, into *buf.
func (l *Lists) Scan(buf *[]uint32, v, from uint32, limit int) (ids []uint32, next uint32) {
	ids, long := l.short(v)
	if long {
		if ids = l.cached[v]; ids == nil {
			*buf, next = match.AppendRuns((*buf)[:0], l.longLists().Runs(IDKey(v), from), limit)
			return *buf, next
		}
	}
	return match.Chunk(ids, from, limit)
}

// Gather sets the list of each owner. The capacity of one may reach into the next.
func (l *Lists) Gather(lists [][]uint32, owners []uint32) {
	for group := range slices.Chunk(owners, groupSize) {
		var blocks [groupSize]*idBlock
		if l.finder.directory != nil && match.Scattered(group) {
			l.finder.remembered(blocks[:len(group)], group)
			l.finder.touched += touchLists(group, blocks)
		}
		for i, v := range group {
			b := blocks[i]
			if b != nil {
				l.hint = math.MaxUint
			} else if b = l.current; b == nil || !b.covers(v) {
				b = l.load(v)
			}
			ids, long := l.listIn(b, v)
			if lists[i] = ids; long {
				lists[i] = l.longList(v)
			}
		}
		lists = lists[len(group):]
	}
}

func (l *Lists) longList(v uint32) []uint32 {
	ids, ok := l.cached[v]
	if !ok {
		key := IDKey(v)
		ids = l.longLists().Append(make([]uint32, 0, l.longLists().Len(key)), key)
		if l.cachedIDs += len(ids); l.cached == nil || l.cachedIDs > maxCachedIDs {
			l.cached, l.cachedIDs = map[uint32][]uint32{}, len(ids)
		}
		l.cached[v] = ids
	}
	return ids
}

// Len returns the length of the list of v, without reading it.
func (l *Lists) Len(v uint32) int {
	ids, long := l.short(v)
	if long {
		if ids = l.cached[v]; ids == nil {
			return l.longLists().Len(IDKey(v))
		}
	}
	return len(ids)
}

// Has reports whether the list of v holds w. Of a long list it reads one chunk.
func (l *Lists) Has(v, w uint32) bool {
	ids, long := l.short(v)
	if long {
		if ids = l.cached[v]; ids == nil {
			return l.longLists().Has(IDKey(v), w)
		}
	}
	return match.Contains(ids, w)
}

// All yields the lists that are not empty, in the order of their owners.
func (l *Lists) All() iter.Seq2[uint32, []uint32] {
	return func(yield func(uint32, []uint32) bool) {
		var entries []listEntry
		for b := range l.space.blocks() {
			entries = listLayout{}.decode(entries[:0], b.payload)
			for _, e := range entries {
				if e.long {
					e.ids = l.longLists().Append(nil, IDKey(e.owner))
				}
				if !yield(e.owner, e.ids) {
					return
				}
			}
		}
	}
}
