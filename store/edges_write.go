package store

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/gstore-db/gstore/internal/stoppable"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store/internal/block"
	"github.com/gstore-db/gstore/store/internal/column"
)

// pairState is the edges of one type between two nodes.
type pairState struct {
	stored    uint32 // how many there were at the last flush
	wasListed bool   // whether the table of parallel edges had the pair then
	// Either ordinals lists them, or first tells whether there is the one with ordinal 0.
	first    bool
	ordinals *roaring.Bitmap
}

func (p *pairState) has(ordinal uint32) bool {
	if p.ordinals != nil {
		return p.ordinals.Contains(ordinal)
	}
	return p.first && ordinal == 0
}

func (p *pairState) count() int64 {
	switch {
	case p.ordinals != nil:
		return int64(p.ordinals.GetCardinality())
	case p.first:
		return 1
	}
	return 0
}

func (p *pairState) needsListing() bool { return p.count() > 1 || p.count() == 1 && !p.has(0) }

func (p *pairState) nextOrdinal() uint32 {
	if p.needsListing() {
		return p.ordinals.Maximum() + 1
	}
	return uint32(p.count())
}

func (p *pairState) add(ordinal uint32) {
	switch {
	case p.ordinals != nil:
		p.ordinals.Add(ordinal)
	case ordinal == 0:
		p.first = true
	case p.first:
		p.ordinals = roaring.BitmapOf(0, ordinal)
	default:
		p.ordinals = roaring.BitmapOf(ordinal)
	}
}

// addRange adds n ordinals, and lists them all.
func (p *pairState) addRange(first, n uint32) {
	if p.ordinals == nil {
		if p.ordinals = roaring.New(); p.first {
			p.ordinals.Add(0)
		}
	}
	p.ordinals.AddRange(uint64(first), uint64(first)+uint64(n))
}

func (p *pairState) remove(ordinal uint32) {
	if p.first = false; p.ordinals != nil {
		p.ordinals.Remove(ordinal)
	}
}

func (tx *Tx) pairState(edge schema.EdgeID) pairState {
	p := NewPair(edge.Source, edge.Target)
	if tx.write != nil {
		if state, ok := tx.write.pairs[edge.Type][p]; ok {
			return state
		}
	}
	edges := tx.storedEdges(edge.Type)
	if edges.stats().Pairs == 0 || !edges.Lists(schema.Outgoing).Has(edge.Source, edge.Target) {
		return pairState{}
	}
	if ordinals := edges.listedOrdinals(p); ordinals != nil {
		// A bitmap read in place copies a container before it changes it.
		return pairState{stored: uint32(ordinals.GetCardinality()), wasListed: true, ordinals: ordinals}
	}
	return pairState{stored: 1, first: true}
}

func (tx *Tx) putEdge(edge schema.EdgeID, state pairState, properties []byte) {
	w := tx.write
	if w.pairs[edge.Type] == nil {
		put(&w.pairs, edge.Type, map[Pair]pairState{})
	}
	pairs := w.pairs[edge.Type]
	before := len(pairs)
	if pairs[NewPair(edge.Source, edge.Target)] = state; len(pairs) > before {
		w.memory.edges += pairBytes + tx.ifLogged(loggedPairBytes)
	}
	if state.ordinals != nil && (len(pairs) > before || edge.Ordinal == 1) {
		w.memory.edges += parallelEdgesBytes
	}
	if properties != nil || tx.EdgeProperties(edge).data != nil {
		old, gathered := w.edgeProperties[edge]
		if w.memory.edges += dataCopies * int64(len(properties)-len(old)); !gathered {
			w.memory.edges += edgePropertiesBytes
		}
		put(&w.edgeProperties, edge, properties)
	}
	tx.meta.revision = newStamp()
}

// CreateEdge adds an edge, beside any that already join the two nodes.
func (tx *Tx) CreateEdge(source uint32, edgeType string, target uint32, properties schema.Fields) (schema.EdgeID, error) {
	edge := schema.EdgeID{Source: source, Target: target}
	err := cmp.Or(tx.affordWrite(), tx.checkLive(source), tx.checkLive(target))
	if err != nil {
		return edge, err
	}
	if edge.Type, err = tx.meta.internType(edgeType); err != nil {
		return edge, err
	}
	data, err := tx.write.encoder.Append(nil, properties, tx.meta.internField)
	if err != nil {
		return edge, err
	}
	state := tx.pairState(edge)
	edge.Ordinal = tx.nextOrdinal(edge, &state)
	tx.logEdge(edge, false)
	state.add(edge.Ordinal)
	tx.putEdge(edge, state, data)
	return edge, nil
}

// nextOrdinal passes over those of deleted edges, so that an EdgeID means one edge throughout a transaction.
func (tx *Tx) nextOrdinal(pair schema.EdgeID, state *pairState) uint32 {
	return max(state.nextOrdinal(), tx.write.usedOrdinals[pair])
}

// checkLive avoids reading the node's record, which is a seek.
func (tx *Tx) checkLive(node uint32) error {
	if w := tx.write; w != nil && !tx.DeletedNode(node) && node < tx.meta.nextID {
		if node >= w.oldIDs || w.nodes[node] != nil || tx.storedHasLabel(node, EveryNode) {
			return nil
		}
	}
	return errDeletedNode
}

func (tx *Tx) existingEdge(edge schema.EdgeID) (pairState, error) {
	if err := tx.affordWrite(); err != nil {
		return pairState{}, err
	}
	if !tx.HasEdge(edge) {
		return pairState{}, fmt.Errorf("edge %w: it has been deleted", schema.ErrNotFound)
	}
	return tx.pairState(edge), nil
}

// UpdateEdge replaces the properties of an edge.
func (tx *Tx) UpdateEdge(edge schema.EdgeID, properties schema.Fields) error {
	state, err := tx.existingEdge(edge)
	if err != nil {
		return err
	}
	data, err := tx.write.encoder.Append(nil, properties, tx.meta.internField)
	if err == nil {
		tx.logEdge(edge, true)
		tx.putEdge(edge, state, data)
	}
	return err
}

// DeleteEdge removes an edge.
func (tx *Tx) DeleteEdge(edge schema.EdgeID) error {
	state, err := tx.existingEdge(edge)
	if err != nil {
		return err
	}
	tx.logEdge(edge, true)
	state.remove(edge.Ordinal)
	tx.putEdge(edge, state, nil)
	pair := schema.EdgeID{Type: edge.Type, Source: edge.Source, Target: edge.Target}
	tx.write.memory.kept += deletionBytes
	put(&tx.write.usedOrdinals, pair, max(tx.write.usedOrdinals[pair], edge.Ordinal+1))
	return nil
}

// OldestEdge returns the first of the edges of a type between two nodes.
func (tx *Tx) OldestEdge(source, edgeType, target uint32) (schema.EdgeID, bool) {
	edge := schema.EdgeID{Type: edgeType, Source: source, Target: target}
	state := tx.pairState(edge)
	if state.needsListing() {
		edge.Ordinal = state.ordinals.Minimum()
	}
	return edge, state.count() > 0
}

// DeletedEdge reports whether this transaction has deleted an edge that it has seen.
func (tx *Tx) DeletedEdge(edge schema.EdgeID) bool {
	return tx.write != nil && len(tx.write.usedOrdinals) > 0 && !tx.HasEdge(edge)
}

// flushEdges applies the gathered changes to the adjacency and the tables beside it.
func (tx *Tx) flushEdges() {
	w := tx.write
	if w == nil || len(w.pairs) == 0 {
		return
	}
	for _, edgeType := range slices.Sorted(maps.Keys(w.pairs)) {
		tx.storedEdges(edgeType).applyPairs(w.pairs[edgeType])
	}
	edges := stoppable.Sorted(maps.Keys(w.edgeProperties), len(w.edgeProperties), tx, schema.EdgeID.Compare)
	edits := make([]block.Entry, 0, len(edges))
	growth := int64(0)
	for i, edge := range edges {
		if tx.Stop(unitsPerLookup) {
			break
		}
		w.changeColumns(column.EdgesOf(edge.Type), edge.Source)
		data := w.edgeProperties[edge]
		edits = append(edits, block.Entry{Key: edgeKey(edge), Value: data})
		growth += int64(min(1, len(data)) - min(1, len(tx.storedEdgeProperties(edge))))
		if i+1 == len(edges) || edges[i+1].Type != edge.Type {
			stored := tx.storedEdges(edge.Type)
			stored.propertyTable().Apply(edits)
			stored.stats().withProperties += growth
			edits, growth = edits[:0], 0
		}
	}
	w.pairs, w.edgeProperties, w.memory.edges = nil, nil, 0
}

func (e *Edges) applyPairs(states map[Pair]pairState) {
	var add, remove, listed []Pair
	stats, w := e.stats(), e.tx.write
	for p, state := range states {
		if e.tx.Stop(1) {
			return
		}
		count := state.count()
		stats.Edges += count - int64(state.stored)
		switch {
		case state.stored == 0 && count > 0:
			add = append(add, p)
		case state.stored > 0 && count == 0:
			remove = append(remove, p)
		}
		if state.wasListed || state.needsListing() {
			listed = append(listed, p)
		}
		if e.tx.logsChanges() {
			w.memory.kept, w.memory.edges = w.memory.kept+loggedPairBytes, w.memory.edges-loggedPairBytes
			w.pairLog = append(w.pairLog, PairChange{e.edgeType, p, state.stored > 0, count > 0})
		}
	}
	e.applyAdjacency(schema.Outgoing, add, remove)
	for _, pairs := range [][]Pair{add, remove} {
		for i, p := range pairs {
			pairs[i] = p.Reverse()
		}
	}
	e.applyAdjacency(schema.Incoming, add, remove)

	e.tx.blocks.SortPairs(listed)
	edits := make([]block.Entry, len(listed))
	for i, p := range listed {
		if e.tx.Stop(unitsPerLookup) {
			return
		}
		state := states[p]
		edits[i].Key = pairKey(p)
		if state.wasListed {
			stats.ParallelPairs--
		}
		if state.needsListing() {
			edits[i].Value = e.encodeOrdinals(state.ordinals)
			stats.ParallelPairs++
		}
	}
	e.parallelTable().Apply(edits)
	e.lookups, e.counts = 0, nil
}

func (e *Edges) encodeOrdinals(ordinals *roaring.Bitmap) []byte {
	ordinals.RunOptimize()
	value, err := ordinals.ToBytes()
	e.tx.blocks.Fail(err)
	return value
}

// applyAdjacency sorts the pairs and applies them to one direction.
func (e *Edges) applyAdjacency(direction schema.Direction, add, remove []Pair) {
	e.tx.blocks.SortPairs(add)
	if e.tx.blocks.SortPairs(remove); e.tx.Err() != nil {
		return
	}
	growth, stats := e.Lists(direction).Apply(add, remove), e.stats()
	if direction == schema.Outgoing {
		stats.Pairs += growth.Entries
		stats.Sources += growth.Lists
	} else {
		stats.Targets += growth.Lists
	}
	e.tx.meta.touch(typeTag, e.edgeType)
}
