package join

import "slices"

// batch is rows that have been bound as far as one node. Each extends a row of the batch before.
type batch struct {
	node   int
	before *batch

	ids, parents []uint32
	counts       []uint64 // to complete each row, by what has been counted so far
	sums         []uint64 // of the component that is being counted

	columns [][]uint32 // by node; empty until asked for
	listGroup
}

// BatchRows keeps the batches of a join in the processor's own cache. Tests lower it.
var BatchRows = 1024

// unrolled is how many entries of a list are copied whether it has them or not. Lists are
// mostly short, and the end of a loop over each would be mispredicted.
const unrolled = 4

func newBatch(node, nodes int, before *batch) *batch {
	buf := BatchRows + unrolled
	return &batch{
		node: node, before: before, columns: make([][]uint32, nodes),
		ids: make([]uint32, 0, buf), parents: make([]uint32, 0, buf), counts: make([]uint64, 0, buf), sums: make([]uint64, buf),
	}
}

func (b *batch) isFull() bool { return len(b.ids) >= BatchRows }

func (b *batch) resize(n int) {
	b.ids, b.parents, b.counts = b.ids[:n], b.parents[:n], b.counts[:n]
	for u, column := range b.columns {
		b.columns[u] = column[:0]
	}
}

func (b *batch) push(v uint32, parent int, counts uint64) {
	b.ids, b.parents, b.counts = append(b.ids, v), append(b.parents, uint32(parent)), append(b.counts, counts)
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
	added := b.counts[len(b.counts):n]
	for r := range added {
		added[r] = 1
	}
	b.ids, b.parents, b.counts = ids[:n], parents[:n], b.counts[:n]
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

// zeroEqual clears the counts of the rows whose node equals u.
func (b *batch) zeroEqual(u int) {
	for r, v := range b.column(u) {
		b.counts[r] &= uint64(-int64(v^b.ids[r]) >> 63)
	}
}

// dropZeros removes the rows whose count is 0.
func (b *batch) dropZeros() {
	n, ids, parents := 0, b.ids, b.parents
	for r, counts := range b.counts {
		ids[n], parents[n], b.counts[n] = ids[r], parents[r], counts
		n += int(-counts >> 63)
	}
	if n < len(ids) {
		b.resize(n)
	}
}
