package store

import (
	"cmp"
	"slices"

	"github.com/gstore-db/gstore/internal/stoppable"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store/internal/column"
	"github.com/gstore-db/gstore/store/internal/record"
)

// writeState is what a writable transaction has gathered and applied.
type writeState struct {
	encoder     record.Encoder
	checkpoints *checkpoints   // nil unless they are allowed
	formats     map[uint32]int // by catalog entry; see Tx.NeedFormat

	// Not yet applied. A nil value, or noNode, deletes.
	nodes          map[uint32][]byte
	keys           map[string]uint32
	pairs          map[uint32]map[Pair]pairState // by type
	edgeProperties map[schema.EdgeID][]byte

	deletedNodes map[uint32][]byte        // with their last records
	usedOrdinals map[schema.EdgeID]uint32 // for a pair, one more than its greatest deleted ordinal

	oldIDs          uint32 // ids from here on were first used by this transaction
	nextGap, gapEnd uint32 // unused ids below oldIDs

	// What the cache of columns must forget: everything, after a load.
	changedColumns map[column.Place]struct{}
	loaded         bool

	memory       writeMemory
	flushedNodes bool

	nodeLog []NodeChange
	pairLog []PairChange
	edgeLog []EdgeChange
}

func put[K comparable, V any](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
}

func (tx *Tx) flush() {
	tx.flushNodes()
	tx.flushEdges()
}

// logsChanges reports whether anything is derived from the graph, and so wants them.
// After a load that spills, that is computed again instead.
func (tx *Tx) logsChanges() bool {
	return len(tx.meta.catalog) > 0 && (tx.write.checkpoints == nil || !tx.write.checkpoints.spills)
}

// NodeChange is a node that was created, changed or deleted.
type NodeChange struct {
	ID            uint32
	Before, After Node
}

// PairChange says that the edges of a type from Pair.Owner() to Pair.ID() changed.
// Before and After tell whether there were any. If both are true, their number or
// their properties changed.
type PairChange struct {
	Type          uint32
	Pair          Pair
	Before, After bool
}

// EdgeChange is an edge that was created, changed or deleted, as it was before that.
type EdgeChange struct {
	ID      schema.EdgeID
	Existed bool
	Before  Properties
}

// logEdge precedes a change to an edge. Nothing in format 1 is derived from single edges.
func (tx *Tx) logEdge(edge schema.EdgeID, exists bool) {
	if tx.logsChanges() && tx.Format() > 1 {
		change := EdgeChange{ID: edge, Existed: exists}
		if exists {
			change.Before = tx.EdgeProperties(edge)
		}
		tx.write.edgeLog = append(tx.write.edgeLog, change)
		tx.write.memory.kept += loggedEdgeBytes
	}
}

// Changes is the net effect of some writes.
type Changes struct {
	Nodes []NodeChange // by id
	Pairs []PairChange // by type and pair
	Edges []EdgeChange // by id; kept only from format 2 on
}

// Mark is a moment in a transaction. The zero Mark is its start.
type Mark struct{ nodes, pairs, edges int }

// ChangesSince returns what changed between a mark and now, and the mark for now.
// Changes are kept only while the catalog has an entry.
func (tx *Tx) ChangesSince(mark Mark) (Changes, Mark) {
	w := tx.write
	if w == nil {
		return Changes{}, mark
	}
	tx.flush()
	nodes := net(tx, w.nodeLog[mark.nodes:],
		func(a, b NodeChange) int { return cmp.Compare(a.ID, b.ID) },
		func(first, last NodeChange) (NodeChange, bool) {
			first.After = last.After
			return first, !slices.Equal(first.Before.data, first.After.data)
		})
	pairs := net(tx, w.pairLog[mark.pairs:],
		func(a, b PairChange) int { return cmp.Or(cmp.Compare(a.Type, b.Type), cmp.Compare(a.Pair, b.Pair)) },
		func(first, last PairChange) (PairChange, bool) {
			first.After = last.After
			return first, first.Before || first.After
		})
	edges := net(tx, w.edgeLog[mark.edges:],
		func(a, b EdgeChange) int { return a.ID.Compare(b.ID) },
		func(first, _ EdgeChange) (EdgeChange, bool) { return first, first.Existed || tx.HasEdge(first.ID) })
	return Changes{nodes, pairs, edges}, Mark{len(w.nodeLog), len(w.pairLog), len(w.edgeLog)}
}

// net sorts a log by subject, and combines the first and last change to each.
func net[C any](tx *Tx, log []C, compare func(a, b C) int, combine func(first, last C) (C, bool)) []C {
	order := make([]int, len(log))
	for i := range order {
		order[i] = i
	}
	stoppable.Sort(order, tx, func(i, j int) int { return cmp.Or(compare(log[i], log[j]), i-j) })
	changes := make([]C, 0, len(log))
	for start, end := 0, 0; start < len(order) && !tx.Stop(1); start = end {
		for end < len(order) && compare(log[order[start]], log[order[end]]) == 0 {
			end++
		}
		if change, matters := combine(log[order[start]], log[order[end-1]]); matters {
			changes = append(changes, change)
		}
	}
	return changes
}
