package store

import (
	"sort"

	"github.com/gstore-db/gstore/schema"
)

// idRanges is the ids of a load's nodes, in increasing order.
type idRanges []idRange

// An idRange gives consecutive ids to the nodes from a position on.
type idRange struct{ position, id uint32 }

// at returns the id of the node at a position.
func (r idRanges) at(position uint32) uint32 {
	i := sort.Search(len(r), func(i int) bool { return r[i].position > position }) - 1
	return r[i].id + position - r[i].position
}

// allocateIDs gives out the ids that n calls of [Tx.allocateID] would.
func (tx *Tx) allocateIDs(n uint32) (ranges idRanges, err error) {
	var position, next uint32
	for ; position < n && tx.write.nextGap < tx.write.oldIDs; position++ {
		id, err := tx.allocateID()
		if err != nil {
			return nil, err
		}
		if position == 0 || id != next {
			ranges = append(ranges, idRange{position, id})
		}
		next = id + 1
	}
	m := tx.meta
	if n-position > schema.MaxNodes-m.nextID {
		return nil, errTooManyNodes
	}
	ranges = append(ranges, idRange{position, m.nextID})
	m.nextID += n - position
	m.touch(headTag, 0)
	return ranges, nil
}
