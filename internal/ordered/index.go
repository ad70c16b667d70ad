package ordered

import (
	"sync/atomic"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Kind is what the entries of an index stand for.
type Kind uint8

// The kinds.
const (
	Nodes      Kind = iota // each node with Label
	Edges                  // each edge of Type
	Neighbours             // each edge of Type between an owner with OwnerLabel and a neighbour with Label
)

// Index describes an ordered index or constraint, for one epoch of the store. Do not change it.
type Index struct {
	Title string // names it in a plan or a message
	Kind  Kind

	Label, OwnerLabel string // empty for any node
	Type              string
	// Direction is that of the edges, as seen from the owner. Under Either a loop has one entry.
	Direction schema.Direction

	// Properties are those that entries sort by. Those of a node may include [schema.KeyProperty].
	Properties []string
	OfEdge     bool // whether they are the edge's, rather than the node's or neighbour's
	// Unique says that no commit leaves two entries with the same values, unless one of those is null.
	Unique bool

	Storage
	stats atomic.Pointer[revisionStats]
}

// Storage ties an index to its entry in the catalog. It is for package index.
type Storage struct {
	ID   uint32
	Size func(*store.Tx) Size
	// Value returns the value of a node in an index on one property of nodes.
	Value func(store.Node) schema.Value
	// Supposed says that it has a size but no entries, and is for planning only.
	Supposed bool
}

// Keys is the order of all nodes by key, which every database has.
var Keys = &Index{
	Title: "key", Kind: Nodes, Properties: []string{schema.KeyProperty}, Unique: true,
	Storage: Storage{Size: func(tx *store.Tx) Size {
		n := tx.LabelStats(store.EveryNode).Nodes
		return Size{Entries: n, Rows: n, Longest: min(n, 1)}
	}},
}

// Size counts the entries of an index. It is exact.
type Size struct {
	Entries int64 // all, nulls included
	Nulls   int64 // those with a null among their values; not counted for Neighbours
	// A row is the entries that have the same values, none of them null. For Neighbours it is
	// the distinct neighbours of one owner, which parallel edges may give more entries.
	Rows, Longest int64
}

// Stats describes an index as it is now. Any write may change it.
type Stats struct {
	Size
	// SortsLongValues says that the index holds values too long for its keys, and not their order.
	// A range that may hold a string, list or map then reads a record for each of them. Equality does not.
	SortsLongValues bool
	// ScansForNulls says that the index does not list its nulls. A cursor that gets to them scans the label.
	ScansForNulls bool

	hasLongValues bool
}

type revisionStats struct {
	revision uint64
	Stats
}

// Stats reads at most three blocks, and none while the database stays the same.
func (x *Index) Stats(tx *store.Tx) Stats {
	if !x.usesSets() || x.Supposed {
		return Stats{Size: x.Size(tx)}
	}
	if known := x.stats.Load(); known != nil && known.revision == tx.Revision() {
		return known.Stats
	}
	s := Stats{Size: x.Size(tx), hasLongValues: x.HasLongValues(tx)}
	s.SortsLongValues = s.hasLongValues && !x.HasTrie(tx)
	s.ScansForNulls = s.Nulls > 0 && x.Sets(tx).Len(NullKey) == 0
	if tx.Err() == nil {
		x.stats.Store(&revisionStats{tx.Revision(), s})
	}
	return s
}

// usesSets reports whether x is on one property of nodes. Such an index keeps the sets of
// format 1, and has only its long values in the trie.
func (x *Index) usesSets() bool { return x != Keys && x.Kind == Nodes && len(x.Properties) == 1 }

// SupplementMark ends the stored definition of an index on one property of nodes that may list its
// nulls and order its long values. To release 1 it is a comment.
const SupplementMark = " /* ordered */"

// SetsName names the sets of an index among the maps of its entry in the catalog.
const SetsName = "sets"

// Sets returns the nodes of an index on one property of nodes, under [AppendSetKey] of each value.
func (x *Index) Sets(tx *store.Tx) *store.Sets { return tx.RowSets(x.ID, SetsName) }

// Trie returns the entries that [Index.AppendEntry] makes.
func (x *Index) Trie(tx *store.Tx) *store.Trie { return tx.RowTrie(x.ID, "order") }

// HasLongValues reports whether some key of the sets is a hash.
func (x *Index) HasLongValues(tx *store.Tx) bool {
	var c store.SetCursor
	x.Sets(tx).Open(&c, firstHashedKey, pastAllKeys, false)
	return c.NextSet() > 0
}

// HasTrie reports whether the trie has an entry.
func (x *Index) HasTrie(tx *store.Tx) bool {
	var c store.TrieCursor
	x.OpenTrie(&c, tx)
	return c.Next()
}

// OpenTrie puts c before all entries of the trie.
func (x *Index) OpenTrie(c *store.TrieCursor, tx *store.Tx) {
	x.Trie(tx).Open(c, nil, pastAllKeys, false)
}
