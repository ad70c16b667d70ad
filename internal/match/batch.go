package match

import "slices"

// batch is rows that have been bound as far as one node. Each extends a row of the batch before.
type batch struct {
	node   int
	before *batch

	ids, parents []uint32
	ways         []uint64 // to complete each row, by what has been counted so far
	sums         []uint64 // of the part that is being counted

	columns [][]uint32 // by node; empty until asked for
	gathering
}

// BatchRows keeps the batches of a join in the processor's own cache. Tests lower it.
var BatchRows = 1024

// unrolled is how many entries of a list are copied whether it has them or not. Lists are
// mostly short, and the end of a loop over each would be mispredicted.
const unrolled = 4

func newBatch(node, nodes int, before *batch) *batch {
	room := BatchRows + unrolled
	return &batch{
		node: node, before: before, columns: make([][]uint32, nodes),
		ids: make([]uint32, 0, room), parents: make([]uint32, 0, room), ways: make([]uint64, 0, room), sums: make([]uint64, room),
	}
}

func (b *batch) isFull() bool { return len(b.ids) >= BatchRows }

func (b *batch) resize(n int) {
	b.ids, b.parents, b.ways = b.ids[:n], b.parents[:n], b.ways[:n]
	for u, column := range b.columns {
		b.columns[u] = column[:0]
	}
}

func (b *batch) push(v uint32, parent int, ways uint64) {
	b.ids, b.parents, b.ways = append(b.ids, v), append(b.parents, uint32(parent)), append(b.ways, ways)
}

// pushLists adds a row for each entry of the lists of the parents from first on, until it is full.
// It returns the lists that are left, of which it may have shortened the first.
func (b *batch) pushLists(lists [][]uint32, first int) [][]uint32 {
	n, ids, parents := len(b.ids), b.ids[:cap(b.ids)], b.parents[:cap(b.ids)]
	for parent := uint32(first); len(lists) > 0 && n < BatchRows; lists, parent = lists[1:], parent+1 {
		list := lists[0]
		if len(list) <= unrolled && cap(list) >= unrolled {
			from, to, above := list[:unrolled], ids[n:][:unrolled], parents[n:][:unrolled]
			to[0], to[1], to[2], to[3] = from[0], from[1], from[2], from[3]
			above[0], above[1], above[2], above[3] = parent, parent, parent, parent
			n += len(list)
			continue
		}
		taken := copy(ids[n:BatchRows], list)
		for end := n + taken; n < end; n++ {
			parents[n] = parent
		}
		if taken < len(list) {
			lists[0] = list[taken:]
			break
		}
	}
	added := b.ways[len(b.ways):n]
	for r := range added {
		added[r] = 1
	}
	b.ids, b.parents, b.ways = ids[:n], parents[:n], b.ways[:n]
	return lists
}

// column returns the value of a bound node in each row.
func (b *batch) column(u int) []uint32 {
	if u == b.node {
		return b.ids
	}
	if len(b.columns[u]) == 0 {
		column, from := slices.Grow(b.columns[u], cap(b.ids))[:len(b.ids)], b.before.column(u)
		for r, parent := range b.parents {
			column[r] = from[parent]
		}
		b.columns[u] = column
	}
	return b.columns[u]
}

// keepMembers takes the ways of the rows whose node is not in a set.
func (b *batch) keepMembers(s *Set) {
	ways := b.ways[:len(b.ids)]
	switch {
	case s.ids != nil:
		for r, v := range b.ids {
			if !s.Has(v) {
				ways[r] = 0
			}
		}
	case s.alive == nil:
		for r, v := range b.ids {
			ways[r] &= uint64((int64(v-s.base) - int64(s.span)) >> 63)
		}
	default:
		for r, v := range b.ids {
			position := clamp(v-s.base, s.span)
			ways[r] &= -(s.alive[position/64] >> (position % 64) & 1)
		}
	}
}

// keepApart takes the ways of the rows whose node equals u.
func (b *batch) keepApart(u int) {
	for r, v := range b.column(u) {
		b.ways[r] &= uint64(-int64(v^b.ids[r]) >> 63)
	}
}

// dropDead removes the rows that have no ways.
func (b *batch) dropDead() {
	n, ids, parents := 0, b.ids, b.parents
	for r, ways := range b.ways {
		ids[n], parents[n], b.ways[n] = ids[r], parents[r], ways
		n += int(-ways >> 63)
	}
	if n < len(ids) {
		b.resize(n)
	}
}
