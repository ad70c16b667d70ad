package store

import (
	"encoding/binary"
	"iter"
	"maps"
	"strconv"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store/internal/block"
)

// TypeStats describes the edges of one type. It is exact.
type TypeStats struct {
	Edges            int64
	Pairs            int64 // distinct (source, target)
	Sources, Targets int64
	ParallelPairs    int64 // pairs that have, or had, more than one edge
	withProperties   int64
}

// TypeStats returns the statistics of a type.
func (tx *Tx) TypeStats(edgeType uint32) TypeStats {
	tx.flushEdges()
	return tx.meta.typeStats[edgeType]
}

// GraphSize returns the number of nodes and, for each type, of the pairs that it joins: what one pass over the graph reads.
func (tx *Tx) GraphSize() int64 {
	size := tx.LabelStats(EveryNode).Nodes
	for edgeType := range tx.Types().All() {
		size += tx.TypeStats(uint32(edgeType)).Pairs
	}
	return size
}

type edgeSpaces struct {
	lists                [2]string // by direction
	parallel, properties string
}

func spacesOfType(edgeType uint32) edgeSpaces {
	prefix := "e/" + strconv.FormatUint(uint64(edgeType), 10) + "/"
	return edgeSpaces{[2]string{prefix + "out", prefix + "in"}, prefix + "parallel", prefix + "props"}
}

func pairKey(p Pair) []byte { return binary.BigEndian.AppendUint64(make([]byte, 0, 12), uint64(p)) }

func edgeKey(e schema.EdgeID) []byte {
	return binary.BigEndian.AppendUint32(pairKey(NewPair(e.Source, e.Target)), e.Ordinal)
}

// Edges reads the edges of one type. After a write, get it from the transaction again.
type Edges struct {
	tx         *Tx
	edgeType   uint32
	lists      [2]*Lists
	parallel   *block.Table // a value is a roaring bitmap of ordinals
	properties *block.Table

	// Once counting has cost as much as reading all parallel pairs, they are kept here.
	lookups int64
	counts  map[Pair]int
}

// Edges returns the reader of a type.
func (tx *Tx) Edges(edgeType uint32) *Edges {
	tx.flushEdges()
	return tx.storedEdges(edgeType)
}

// storedEdges does not see the changes that are still being gathered.
func (tx *Tx) storedEdges(edgeType uint32) *Edges {
	return reader(&tx.edges, edgeType, func(uint32) *Edges { return &Edges{tx: tx, edgeType: edgeType} })
}

func (e *Edges) stats() *TypeStats { return &e.tx.meta.typeStats[e.edgeType] }

// Lists returns each node's distinct neighbours in a direction, Outgoing or Incoming.
func (e *Edges) Lists(direction schema.Direction) *Lists {
	if e.lists[direction] == nil {
		e.lists[direction] = e.tx.blocks.Lists(e.tx.meta.typeSpaces[e.edgeType].lists[direction])
	}
	return e.lists[direction]
}

func (e *Edges) parallelTable() *block.Table {
	if e.parallel == nil {
		e.parallel = e.tx.blocks.Table(e.tx.meta.typeSpaces[e.edgeType].parallel)
	}
	return e.parallel
}

func (e *Edges) propertyTable() *block.Table {
	if e.properties == nil {
		e.properties = e.tx.blocks.Table(e.tx.meta.typeSpaces[e.edgeType].properties)
	}
	return e.properties
}

// listedOrdinals returns nil for a pair that has no edge, or only ordinal 0.
func (e *Edges) listedOrdinals(p Pair) *roaring.Bitmap {
	if e.stats().ParallelPairs == 0 || e.counts != nil && e.counts[p] == 0 {
		return nil
	}
	if e.lookups++; e.counts == nil && e.lookups > 16+e.stats().ParallelPairs {
		e.counts = make(map[Pair]int, e.stats().ParallelPairs)
		maps.Insert(e.counts, e.ParallelPairs(0))
	}
	if value := e.parallelTable().Get(pairKey(p)); value != nil {
		return e.decodeOrdinals(value)
	}
	return nil
}

func (e *Edges) decodeOrdinals(value []byte) *roaring.Bitmap {
	ordinals := roaring.New()
	if _, err := ordinals.FromBuffer(value); err != nil {
		e.tx.damaged("a set of parallel edges cannot be read (%v)", err)
		return roaring.New()
	}
	return ordinals
}

// Count returns the number of edges between two nodes that are known to have one.
func (e *Edges) Count(source, target uint32) int {
	p := NewPair(source, target)
	if e.counts != nil {
		return max(1, e.counts[p])
	}
	if ordinals := e.listedOrdinals(p); ordinals != nil {
		return int(ordinals.GetCardinality())
	}
	return 1
}

// AppendBetween appends the edges between two nodes that are known to have one, oldest first.
func (e *Edges) AppendBetween(dst []schema.EdgeID, source, target uint32) []schema.EdgeID {
	edge := schema.EdgeID{Type: e.edgeType, Source: source, Target: target}
	ordinals := e.listedOrdinals(NewPair(source, target))
	if ordinals == nil {
		return append(dst, edge)
	}
	for _, edge.Ordinal = range ordinals.ToArray() {
		dst = append(dst, edge)
	}
	return dst
}

// All yields the edges by source, target and ordinal.
func (e *Edges) All() iter.Seq[schema.EdgeID] {
	return func(yield func(schema.EdgeID) bool) {
		var between []schema.EdgeID
		for source, targets := range e.Lists(schema.Outgoing).All() {
			for _, target := range targets {
				between = e.AppendBetween(between[:0], source, target)
				for _, edge := range between {
					if !yield(edge) {
						return
					}
				}
			}
		}
	}
}

// AppendAt appends the edges that leave or enter a node. Under Either, a loop comes once.
func (e *Edges) AppendAt(dst []schema.EdgeID, node uint32, direction schema.Direction) []schema.EdgeID {
	if direction != schema.Incoming {
		for _, target := range e.Lists(schema.Outgoing).List(node) {
			dst = e.AppendBetween(dst, node, target)
		}
	}
	if direction != schema.Outgoing {
		for _, source := range e.Lists(schema.Incoming).List(node) {
			if source != node || direction == schema.Incoming {
				dst = e.AppendBetween(dst, source, node)
			}
		}
	}
	return dst
}

// HasEdge reports whether an edge exists.
func (tx *Tx) HasEdge(edge schema.EdgeID) bool {
	if int(edge.Type) >= len(tx.meta.typeStats) {
		return false
	}
	pair := tx.pairState(edge)
	return pair.has(edge.Ordinal)
}

// EdgeProperties returns the properties of an edge.
func (tx *Tx) EdgeProperties(edge schema.EdgeID) Properties {
	if tx.write != nil {
		if data, ok := tx.write.edgeProperties[edge]; ok {
			return Properties{tx, data}
		}
	}
	return Properties{tx, tx.storedEdgeProperties(edge)}
}

func (tx *Tx) storedEdgeProperties(edge schema.EdgeID) []byte {
	if int(edge.Type) >= len(tx.meta.typeStats) || tx.meta.typeStats[edge.Type].withProperties == 0 {
		return nil
	}
	return tx.storedEdges(edge.Type).propertyTable().Get(edgeKey(edge))
}
