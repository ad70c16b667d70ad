package store

import (
	"cmp"
	"maps"
	"slices"
	"strconv"

	"github.com/gstore-db/gstore/store/internal/block"
)

// The maps in which an index or a view keeps its rows.
type (
	// Lists maps node ids to sorted lists of node ids.
	Lists = block.Lists
	// Pair is one entry of such a list.
	Pair = block.Pair
	// Sets maps byte strings to sets of node ids.
	Sets = block.Sets
	// SetEdit changes one such set.
	SetEdit = block.SetEdit
	// SetCursor reads a range of such sets in order.
	SetCursor = block.SetCursor
	// Trie is a sorted set of byte strings of any length.
	Trie = block.Trie
	// TrieCursor reads a range of a trie in order.
	TrieCursor = block.TrieCursor
)

// PastPrefix changes a prefix, in place, to the least key that is above all keys that start with it.
func PastPrefix(prefix []byte) []byte { return block.PastPrefix(prefix) }

// NewPair returns the entry w in the list of v.
func NewPair(v, w uint32) Pair { return block.NewPair(v, w) }

// SortPairs sorts pairs in place, in linear time.
func SortPairs(pairs []Pair) { block.SortPairs(pairs) }

// CatalogEntry is something derived from the graph, such as an index or a view.
// Both its definition and its state are opaque here.
type CatalogEntry struct {
	ID         uint32
	Definition string // empty while it is being built
	state      []byte
}

// Catalog returns the entries, oldest first. Do not change it, nor keep it across writes.
func (tx *Tx) Catalog() []CatalogEntry { return tx.meta.catalog }

func (m *meta) catalogPosition(id uint32) (int, bool) {
	return slices.BinarySearchFunc(m.catalog, id, func(e CatalogEntry, id uint32) int { return cmp.Compare(e.ID, id) })
}

// State returns the state of an entry.
func (tx *Tx) State(id uint32) []byte {
	if i, ok := tx.meta.catalogPosition(id); ok {
		return tx.meta.catalog[i].state
	}
	return nil
}

// Reserve adds an entry with no definition, state or rows, and returns its id. Unless
// it is then defined, the next writable transaction removes it.
func (tx *Tx) Reserve() (uint32, error) {
	if err := tx.checkWritable(); err != nil {
		return 0, err
	}
	tx.flush()
	m := tx.meta
	id := m.nextCatalogID
	m.nextCatalogID++
	m.catalog = append(m.catalog, CatalogEntry{ID: id})
	m.touch(headTag, 0)
	m.touch(catalogTag, id)
	return id, nil
}

// Define sets the definition and state of an entry, and starts a new epoch.
func (tx *Tx) Define(id uint32, definition string, state []byte) {
	tx.SetState(id, state)
	if i, ok := tx.meta.catalogPosition(id); ok && tx.Err() == nil {
		tx.meta.catalog[i].Definition = definition
		tx.meta.epoch = newStamp()
	}
}

// dropUndefined removes what an unfinished build has left.
func (tx *Tx) dropUndefined() {
	for i := len(tx.meta.catalog) - 1; i >= 0; i-- {
		if e := tx.meta.catalog[i]; e.Definition == "" {
			tx.Undefine(e.ID)
		}
	}
}

// SetState replaces the state of an entry. The caller must not change it afterwards.
func (tx *Tx) SetState(id uint32, state []byte) {
	tx.blocks.Fail(tx.checkWritable())
	if i, ok := tx.meta.catalogPosition(id); ok && tx.Err() == nil {
		tx.meta.catalog[i].state = state
		tx.meta.touch(catalogTag, id)
		tx.meta.revision = newStamp()
	}
}

// Undefine removes an entry and its rows.
func (tx *Tx) Undefine(id uint32) {
	tx.DropRows(id)
	if i, ok := tx.meta.catalogPosition(id); ok && tx.Err() == nil {
		tx.meta.catalog = slices.Delete(tx.meta.catalog, i, i+1)
		tx.meta.epoch = newStamp()
	}
}

// rowsRoot starts the names of all spaces that are derived from the graph.
const rowsRoot = "x/"

func rowsPrefix(id uint32) string { return rowsRoot + strconv.FormatUint(uint64(id), 10) + "/" }

// DropRows empties the state and the maps of an entry, without reading them.
func (tx *Tx) DropRows(id uint32) {
	tx.SetState(id, nil)
	tx.blocks.Drop(rowsPrefix(id))
	dropReaders(tx.lists, id)
	dropReaders(tx.sets, id)
	dropReaders(tx.tries, id)
	if tx.write != nil {
		delete(tx.write.formats, id)
	}
}

// rowsName names a map of an entry.
type rowsName struct {
	id   uint32
	name string
}

func (n rowsName) space() string { return rowsPrefix(n.id) + n.name }

func dropReaders[R any](readers map[rowsName]R, id uint32) {
	maps.DeleteFunc(readers, func(name rowsName, _ R) bool { return name.id == id })
}

// RowLists returns the lists that an entry keeps under a name of its choice.
func (tx *Tx) RowLists(id uint32, name string) *Lists {
	return reader(&tx.lists, rowsName{id, name}, func(n rowsName) *Lists { return tx.blocks.Lists(n.space()) })
}

// RowSets returns the sets that an entry keeps under a name of its choice.
func (tx *Tx) RowSets(id uint32, name string) *Sets {
	return reader(&tx.sets, rowsName{id, name}, func(n rowsName) *Sets { return tx.blocks.Sets(n.space()) })
}

// RowTrie returns the trie that an entry keeps under a name of its choice. Format 1 has no tries.
func (tx *Tx) RowTrie(id uint32, name string) *Trie {
	return reader(&tx.tries, rowsName{id, name}, func(n rowsName) *Trie { return tx.blocks.Trie(n.space()) })
}

func reader[K comparable, R any](readers *map[K]*R, key K, open func(K) *R) *R {
	r := (*readers)[key]
	if r == nil {
		if *readers == nil {
			*readers = map[K]*R{}
		}
		r = open(key)
		(*readers)[key] = r
	}
	return r
}
