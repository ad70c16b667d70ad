package index

import (
	"crypto/sha256"
	"encoding/binary"
	"maps"
	"slices"
	"strings"

	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/internal/stoppable"
	"github.com/gstore-db/gstore/store"
)

// In the tuple layout, a row is the entries that start with its values. A write needs its length,
// for the state. A short row is counted; a longer one has its length in a trie of sizes.
const longestCountedRow = 128

func (x *Index) rowSizes(tx *store.Tx) *store.Trie { return tx.RowTrie(x.id, "sizes") }

// rowSizePrefix starts with a zero, since a hash might start as no key may.
func rowSizePrefix(row []byte) []byte {
	sum := sha256.Sum256(row)
	return append([]byte{0}, sum[:]...)
}

func rowSizeKey(row []byte, length int) []byte {
	return binary.BigEndian.AppendUint64(rowSizePrefix(row), uint64(length))
}

func openPrefix(c *store.TrieCursor, trie *store.Trie, prefix []byte) {
	trie.Open(c, prefix, store.PastPrefix(slices.Clone(prefix)), false)
}

// tupleRowLength uses c for its reading.
func (x *Index) tupleRowLength(tx *store.Tx, c *store.TrieCursor, row []byte) int {
	openPrefix(c, x.order.Trie(tx), row)
	if n := c.Skip(longestCountedRow + 1); n <= longestCountedRow {
		return int(n)
	}
	prefix := rowSizePrefix(row)
	if openPrefix(c, x.rowSizes(tx), prefix); !c.Next() {
		tx.Fail(x.differsFromRebuild())
		return 0
	}
	return int(binary.BigEndian.Uint64(c.Key()[len(prefix):]))
}

// resizeTupleRows accounts for changes that are about to be applied.
func (e *tableUpdate) resizeTupleRows(changes entryChanges) {
	growth := map[string]int{}
	note := func(entries [][]byte, by int) {
		for _, entry := range entries {
			if row := e.order.SortKey(entry); ordered.HasNull(row) {
				e.loadState().irregular += int64(by)
			} else {
				growth[string(row)] += by
			}
		}
	}
	note(changes.add, 1)
	note(changes.remove, -1)
	var sizes entryChanges
	var c store.TrieCursor
	for _, key := range stoppable.Sorted(maps.Keys(growth), len(growth), e.tx, strings.Compare) {
		if e.tx.Stop(1) {
			return
		}
		if growth[key] == 0 {
			continue
		}
		row := []byte(key)
		before := e.tupleRowLength(e.tx, &c, row)
		after := before + growth[key]
		if e.resize(row, before, after); before > longestCountedRow {
			sizes.remove = append(sizes.remove, rowSizeKey(row, before))
		}
		if after > longestCountedRow {
			sizes.add = append(sizes.add, rowSizeKey(row, after))
		}
	}
	e.rowSizes(e.tx).Apply(sizes.add, sizes.remove)
}
