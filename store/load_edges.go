package store

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/gstore-db/gstore/internal/files/spool"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store/internal/block"
	"github.com/gstore-db/gstore/store/internal/extsort"
	"github.com/gstore-db/gstore/store/internal/keymap"
)

// createEdges adds the edges as ordinary writes, which log what the upkeep of indexes and views needs.
func (l *loader) createEdges() error {
	tx := l.tx
	err := l.resolveEnds(func(edgeType uint32, p Pair, properties []byte) error {
		_, err := tx.CreateEdge(p.Owner(), tx.meta.types.names[edgeType], p.ID(), Properties{tx, properties}.All())
		return err
	})
	if err == nil {
		tx.flush()
	}
	return err
}

// writeEdges sorts the edges, and writes their properties and then each type's adjacency.
func (l *loader) writeEdges() error {
	s := l.edges
	runs := spool.New(l.TempDir)
	defer runs.Close()
	// The sorters have what the map of keys leaves of two fifths of the budget.
	memory := l.Memory*2/5 - keymap.Size(l.keyMapSize())
	if slices.ContainsFunc(s.types, func(t stagedType) bool { return t.hasProperties }) {
		memory /= 2
	}
	properties := extsort.NewRecords(l.TempDir, memory)
	defer properties.Close()
	share := min(1, float64(memory/extsort.PairBytes)/float64(s.count+1))
	pairs := make([]*extsort.Pairs, len(s.types))
	for i, t := range s.types {
		pairs[i] = extsort.NewPairs(runs, int(min(t.count, max(leastRun, int64(share*float64(t.count))))))
	}
	var key []byte
	var withProperties int64
	err := l.resolveEnds(func(edgeType uint32, p Pair, data []byte) error {
		if s.types[edgeType].hasProperties { // edges without any go too, as they take up ordinals
			key = binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint32(key[:0], edgeType), uint64(p))
			withProperties++
			if err := properties.Add(key, data); err != nil {
				return err
			}
		}
		return pairs[edgeType].Add(p)
	})
	if err != nil {
		return err
	}
	l.begin("writing edges", 2*s.count+withProperties)
	// Properties come first, while the adjacency still tells which ordinals are taken.
	if err := l.writeEdgeProperties(properties); err != nil {
		return err
	}
	properties.Close()
	for i, t := range s.types {
		// The map of keys is gone, which leaves room for one more sorter.
		reversed := extsort.NewPairs(runs, int(min(t.count, l.Memory/sorterShare/extsort.PairBytes)))
		if err := l.writeAdjacency(uint32(i), pairs[i], reversed); err != nil {
			return err
		}
		pairs[i] = nil
	}
	return nil
}

// pairCount is the new edges between two nodes.
type pairCount struct {
	pair  Pair
	count uint32
}

func (l *loader) writeAdjacency(edgeType uint32, pairs, reversed *extsort.Pairs) error {
	hadEdges := l.edges.types[edgeType].hadEdges
	addOutgoing := func(tx *Tx, counts []pairCount) { tx.storedEdges(edgeType).addOutgoing(counts, hadEdges) }
	var last []pairCount // held back, as its repeats may go on in the next batch
	err := pairs.Drain(func(sorted []Pair) error {
		counts := append(make([]pairCount, 0, len(sorted)+1), last...)
		for _, p := range sorted {
			if n := len(counts); n > 0 && counts[n-1].pair == p {
				counts[n-1].count++
				continue
			}
			counts = append(counts, pairCount{p, 1})
			if err := reversed.Add(p.Reverse()); err != nil {
				return err
			}
		}
		last = counts[len(counts)-1:]
		return cmp.Or(queue(l.writer, counts[:len(counts)-1], addOutgoing), l.advance(len(sorted)))
	})
	if err := cmp.Or(err, queue(l.writer, last, addOutgoing)); err != nil {
		return err
	}
	addIncoming := func(tx *Tx, pairs []Pair) { tx.storedEdges(edgeType).applyAdjacency(schema.Incoming, pairs, nil) }
	return reversed.Drain(func(sorted []Pair) error {
		return cmp.Or(queue(l.writer, slices.Clone(sorted), addIncoming), l.advance(len(sorted)))
	})
}

// storedBetween returns the edges that join a pair already, and the ordinal of the next.
func (e *Edges) storedBetween(p Pair) (state pairState, next uint32) {
	pair := schema.EdgeID{Type: e.edgeType, Source: p.Owner(), Target: p.ID()}
	state = e.tx.pairState(pair)
	return state, e.tx.nextOrdinal(pair, &state)
}

// addOutgoing stores all of some new edges but their properties and their incoming direction.
func (e *Edges) addOutgoing(counts []pairCount, hadEdges bool) {
	pairs := make([]Pair, len(counts))
	var listed []block.Entry
	var edges, newlyListed int64
	fromZero := map[uint32][]byte{} // the encoded ordinals below a count
	for i, c := range counts {
		var state pairState
		var next uint32
		if hadEdges {
			state, next = e.storedBetween(c.pair)
		}
		pairs[i], edges = c.pair, edges+int64(c.count)
		if next == 0 && c.count == 1 {
			continue
		}
		value := fromZero[c.count]
		if next > 0 || value == nil {
			state.addRange(next, c.count)
			if value = e.encodeOrdinals(state.ordinals); next == 0 {
				fromZero[c.count] = value
			}
		}
		if listed = append(listed, block.Entry{Key: pairKey(c.pair), Value: value}); !state.wasListed {
			newlyListed++
		}
	}
	e.applyAdjacency(schema.Outgoing, pairs, nil)
	e.parallelTable().Apply(listed)
	e.stats().Edges += edges
	e.stats().ParallelPairs += newlyListed
	e.lookups, e.counts = 0, nil
}

// addProperties takes keys whose ordinals count only the new edges, and changes them to count all.
func (e *Edges) addProperties(entries []block.Entry, hadEdges bool) {
	for i := 0; hadEdges && i < len(entries); i++ {
		pair, ordinal := entries[i].Key[:8], entries[i].Key[8:]
		_, next := e.storedBetween(Pair(binary.BigEndian.Uint64(pair)))
		binary.BigEndian.PutUint32(ordinal, next+binary.BigEndian.Uint32(ordinal))
	}
	e.propertyTable().Apply(entries)
	e.stats().withProperties += int64(len(entries))
	e.tx.meta.touch(typeTag, e.edgeType)
	e.lookups, e.counts = 0, nil
}

// writeEdgeProperties numbers parallel edges in the order in which they came.
func (l *loader) writeEdgeProperties(sorted *extsort.Records) error {
	batch := entryBatch{writer: l.writer}
	var previous []byte
	var edge schema.EdgeID
	err := sorted.Each(func(key, data []byte) error {
		edgeType, p := binary.BigEndian.Uint32(key), Pair(binary.BigEndian.Uint64(key[4:]))
		if previous == nil || edgeType != edge.Type {
			if err := batch.flush(); err != nil {
				return err
			}
			hadEdges := l.edges.types[edgeType].hadEdges
			batch.apply = func(tx *Tx, entries []block.Entry) { tx.storedEdges(edgeType).addProperties(entries, hadEdges) }
		}
		if edge.Ordinal++; !bytes.Equal(key, previous) {
			edge, previous = schema.EdgeID{Type: edgeType, Source: p.Owner(), Target: p.ID()}, append(previous[:0], key...)
		}
		if len(data) == 0 {
			return l.advance(1)
		}
		return cmp.Or(batch.add(edgeKey(edge), data), l.advance(1))
	})
	return cmp.Or(err, batch.flush())
}
