package index

import (
	"encoding/binary"

	"github.com/gstore-db/gstore/store"
)

// row returns the stored row under a key, in buffer.
func (x *Index) row(tx *store.Tx, buffer []uint32, key []byte) []uint32 {
	if x.layout() != neighbourLayout {
		return x.sets(tx).Append(buffer[:0], key)
	}
	r := x.neighbourRows(tx)
	return append(buffer[:0], r.list(binary.BigEndian.Uint32(key))...)
}

// neighbourRows reads a table with one member.
type neighbourRows struct {
	stored     *store.Lists
	adjacency  *store.Lists // nil if all rows are stored
	exceptions *store.Sets  // nil if there are none
}

func (x *Index) neighbourRows(tx *store.Tx) (r neighbourRows) {
	if m := &x.members[0]; x.followsAdjacency() && len(m.types) > 0 {
		if r.adjacency = tx.Edges(m.types[0]).Lists(m.direction.Reverse()); x.summary(tx).irregular == 0 {
			return r
		}
		r.exceptions = x.sets(tx)
	}
	r.stored = x.lists(tx)
	return r
}

// listsOf returns where the row of v is, which must have the member's label.
func (r *neighbourRows) listsOf(v uint32) *store.Lists {
	if r.adjacency == nil || r.exceptions != nil && r.exceptions.Has(exceptionsKey, v) {
		return r.stored
	}
	return r.adjacency
}

func (r *neighbourRows) list(v uint32) []uint32 { return r.listsOf(v).List(v) }
