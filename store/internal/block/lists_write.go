package block

import (
	"encoding/binary"
	"slices"
)

// Pair is an entry of a list: the owner in the upper half, the listed id in the lower.
type Pair uint64

// NewPair returns the entry w in the list of v.
func NewPair(v, w uint32) Pair { return Pair(v)<<32 | Pair(w) }

// Owner returns the node whose list holds the entry.
func (p Pair) Owner() uint32 { return uint32(p >> 32) }

// ID returns the listed node.
func (p Pair) ID() uint32 { return uint32(p) }

// Reverse swaps the two nodes.
func (p Pair) Reverse() Pair { return p<<32 | p>>32 }

// Growth is the change in the number of entries, and of lists that are not empty.
type Growth struct {
	Entries, Lists int64
}

// Apply adds and removes entries. Both slices are sorted, with no pair twice in or
// between them. Adding what is there, or removing what is not, does nothing.
func (l *Lists) Apply(add, remove []Pair) (growth Growth) {
	for {
		adds, removes := firstPart(add, remove)
		part := l.applyPart(add[:adds], remove[:removes])
		growth = Growth{growth.Entries + part.Entries, growth.Lists + part.Lists}
		if add, remove = add[adds:], remove[removes:]; len(add)+len(remove) == 0 || l.space.tx.Stop(adds+removes) {
			return growth
		}
	}
}

// firstPart returns how many of each come before the pair at which one of them has enough for a part.
func firstPart(add, remove []Pair) (adds, removes int) {
	if max(len(add), len(remove)) <= editsPerPart {
		return len(add), len(remove)
	}
	end := ^Pair(0)
	for _, pairs := range [][]Pair{add, remove} {
		if len(pairs) > editsPerPart {
			end = min(end, pairs[editsPerPart])
		}
	}
	adds, _ = slices.BinarySearch(add, end)
	removes, _ = slices.BinarySearch(remove, end)
	return adds, removes
}

func (l *Lists) applyPart(add, remove []Pair) Growth {
	e := &listEditor{lists: l, add: add, remove: remove}
	rewrite(&l.space, listLayout{}, e, &listRooms)
	if len(e.long) > 0 {
		l.longLists().Apply(e.long)
	}
	*l = Lists{space: l.space, long: l.long}
	return e.growth
}

type listEditor struct {
	lists       *Lists
	add, remove []Pair
	long        []SetEdit
	growth      Growth
	arena       []uint32 // backs the edited lists
}

func (e *listEditor) nextOwner() uint32 {
	owner := uint32(lastID)
	if len(e.add) > 0 {
		owner = e.add[0].Owner()
	}
	if len(e.remove) > 0 {
		owner = min(owner, e.remove[0].Owner())
	}
	return owner
}

func (e *listEditor) next() []byte {
	if owner := e.nextOwner(); owner != lastID {
		return IDKey(owner)
	}
	return nil
}

func (e *listEditor) merge(dst, old []listEntry, high []byte) []listEntry {
	last := binary.BigEndian.Uint32(high)
	for owner := e.nextOwner(); owner <= last && owner != lastID; owner = e.nextOwner() {
		for len(old) > 0 && old[0].owner < owner {
			dst, old = append(dst, old[0]), old[1:]
		}
		entry := listEntry{owner: owner}
		if len(old) > 0 && old[0].owner == owner {
			entry, old = old[0], old[1:]
			e.growth.Lists--
		}
		if entry = e.edit(entry, e.take(&e.add, owner), e.take(&e.remove, owner)); !entry.isEmpty() {
			dst = append(dst, entry)
			e.growth.Lists++
		}
	}
	return append(dst, old...)
}

func (e *listEditor) allocate(n int) []uint32 {
	if n > len(e.arena) {
		e.arena = make([]uint32, n+min(len(e.add)+len(e.remove), 1<<16))
	}
	room := e.arena[:0:n]
	e.arena = e.arena[n:]
	return room
}

// take removes the leading pairs of owner, and returns their ids.
func (e *listEditor) take(pairs *[]Pair, owner uint32) []uint32 {
	n := 0
	for n < len(*pairs) && (*pairs)[n].Owner() == owner {
		n++
	}
	ids := e.allocate(n)
	for _, p := range (*pairs)[:n] {
		ids = append(ids, p.ID())
	}
	*pairs = (*pairs)[n:]
	return ids
}

// edit changes one list. A long list stays long until it is empty, so that one
// near the limit does not move to and fro.
func (e *listEditor) edit(entry listEntry, add, remove []uint32) listEntry {
	if entry.long {
		key, sets, growth := IDKey(entry.owner), e.lists.longLists(), 0
		for _, id := range add {
			if !sets.Has(key, id) {
				growth++
			}
		}
		for _, id := range remove {
			if sets.Has(key, id) {
				growth--
			}
		}
		e.long = append(e.long, SetEdit{Key: key, Add: add, Remove: remove})
		e.growth.Entries += int64(growth)
		entry.long = growth >= 0 || sets.Len(key)+growth > 0
		return entry
	}
	ids := add
	if len(entry.ids) > 0 {
		ids = mergeIDs(e.allocate(len(entry.ids)+len(add)), entry.ids, add, remove)
	}
	e.growth.Entries += int64(len(ids) - len(entry.ids))
	if len(ids) > maxShortList {
		e.long = append(e.long, SetEdit{Key: IDKey(entry.owner), Add: ids})
		return listEntry{owner: entry.owner, long: true}
	}
	return listEntry{owner: entry.owner, ids: ids}
}
