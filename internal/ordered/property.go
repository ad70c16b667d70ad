package ordered

import (
	"bytes"
	"encoding/binary"
	"math"

	"github.com/gstore-db/gstore/store"
)

// propertyCursor reads an index on one property of nodes. It merges the short values, which are
// in the sets, with the long ones, and puts the nulls after both.
type propertyCursor struct {
	cursor   *Cursor
	tx       *store.Tx
	stats    Stats // unless the range holds neither long values nor nulls
	backward bool

	short setsCursor
	// The long values come from the trie or, if the index has none, from their sets, sorted here.
	long        longValues
	trie        store.TrieCursor
	hashed      setsCursor
	heads       [2]head // of the short and the long
	nulls       nullsCursor
	valuesLeft  bool
	oneValueKey []byte
}

// longValues says how far a cursor is with the long values.
type longValues uint8

const (
	noLongValues longValues = iota
	longInTrie
	longUnsorted
	longSorted
)

// head is the next entry of one of two merged cursors.
type head struct {
	key       []byte
	id        uint32
	ok, fresh bool // whether there is one, and whether it has been read and not yet yielded
}

func (p *propertyCursor) open(tx *store.Tx, r *Range, backward bool) {
	x, b := p.cursor.index, &p.cursor.bounds
	p.tx, p.stats, p.backward, p.valuesLeft = tx, Stats{}, backward, true
	p.long, p.heads, p.nulls.left = noLongValues, [2]head{}, 0
	if len(r.Equal) > 0 {
		p.oneValueKey = AppendSetKey(p.oneValueKey[:0], r.Equal[0])
		p.short.openGroup(x.Sets(tx), b, backward)
		p.short.add(b.low, p.oneValueKey)
		return
	}
	p.short.open(x.Sets(tx), b, backward)
	mayBeLong := b.overlap(stringTag) || b.overlap(listTag) || b.overlap(mapTag)
	if mayBeLong || b.overlap(nullTag) {
		p.stats = x.Stats(tx)
	}
	if b.overlap(nullTag) && p.stats.Nulls > 0 {
		p.nulls.open(tx, x, &p.stats, backward)
	}
	if mayBeLong && p.stats.SortsLongValues {
		p.long = longUnsorted
	} else if mayBeLong && p.stats.hasLongValues {
		p.long = longInTrie
		x.Trie(tx).Open(&p.trie, b.low, b.high, backward)
	}
}

func (p *propertyCursor) next() (key []byte, id uint32, ok bool) {
	if p.valuesLeft && (!p.backward || p.nulls.left == 0) {
		if key, id, ok = p.nextValue(); ok {
			return key, id, true
		}
		p.valuesLeft = false
	}
	if p.nulls.left == 0 {
		return nil, 0, false
	}
	if id, ok = p.nulls.next(p.tx, p.cursor); !ok {
		p.valuesLeft = false
	}
	return NullKey, id, ok
}

func (p *propertyCursor) nextValue() (key []byte, id uint32, ok bool) {
	if p.long == noLongValues {
		return p.short.next()
	}
	if p.long == longUnsorted && !p.sortLongValues() {
		p.nulls.left = 0
		return nil, 0, false
	}
	short, long := &p.heads[0], &p.heads[1]
	if !short.fresh {
		short.key, short.id, short.ok = p.short.next()
	}
	if !long.fresh {
		long.key, long.id, long.ok = p.nextLong()
	}
	short.fresh, long.fresh = true, true
	first := short
	if !short.ok || long.ok && (bytes.Compare(long.key, short.key) < 0) != p.backward {
		first = long
	}
	first.fresh = false
	return first.key, first.id, first.ok
}

func (p *propertyCursor) nextLong() (key []byte, id uint32, ok bool) {
	if p.long == longSorted {
		return p.hashed.next()
	}
	if !p.trie.Next() {
		return nil, 0, false
	}
	entry := p.trie.Key()
	key = p.cursor.index.SortKey(entry)
	return key, binary.BigEndian.Uint32(entry[len(key):]), true
}

// sortLongValues reads the value of each set whose key is a hash. It reports false if it was stopped.
func (p *propertyCursor) sortLongValues() bool {
	x := p.cursor.index
	var nodes store.SetCursor
	var last, sortKey []byte
	p.hashed.openGroup(x.Sets(p.tx), &p.cursor.bounds, p.backward)
	for x.Sets(p.tx).Open(&nodes, firstHashedKey, pastAllKeys, false); nodes.Next(); last = nodes.Key() {
		if bytes.Equal(nodes.Key(), last) {
			continue
		}
		if p.cursor.stops(1) {
			return false
		}
		sortKey = AppendSortKey(sortKey[:0], x.Value(p.tx.Node(nodes.ID())))
		p.hashed.add(sortKey, nodes.Key())
	}
	p.hashed.sortGroup()
	p.long = longSorted
	return true
}

// count is [Cursor.count]. Under a limit it reads no record.
func (p *propertyCursor) count(limit int64) (n int64, all bool) {
	n, all = p.short.count(limit, p.cursor.stops)
	more, allLong := int64(0), p.long == noLongValues
	if p.long == longInTrie {
		more, allLong = p.cursor.skip(p.trie.Skip, limit)
	} else if p.long == longUnsorted && limit == math.MaxInt64 && p.sortLongValues() {
		more, allLong = p.hashed.count(limit, p.cursor.stops)
	}
	return n + more + p.nulls.left, all && allLong
}

// estimate guesses that half of the long values are in the range, if their order is not stored.
func (p *propertyCursor) estimate() float64 {
	x, b := p.cursor.index, &p.cursor.bounds
	size, sets := x.Size(p.tx), x.Sets(p.tx)
	long := sets.Share(firstHashedKey, pastAllKeys)
	share := sets.Share(p.short.low, p.short.high)
	switch p.long {
	case longInTrie:
		share += long * x.Trie(p.tx).Share(b.low, b.high)
	case longUnsorted:
		share += long / 2
	}
	return share*float64(size.Entries-size.Nulls) + float64(p.nulls.left)
}
