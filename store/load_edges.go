package store

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/gstore-db/gstore/internal/files/spool"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store/internal/block"
	"github.com/gstore-db/gstore/store/internal/extsort"
	"github.com/gstore-db/gstore/store/internal/keymap"
)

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
		const leastRun = 64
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
	for i, t := range s.types {
		// The map of keys is gone, which leaves room for one more sorter.
		reversed := extsort.NewPairs(runs, int(min(t.count, l.Memory/sorterShare/extsort.PairBytes)))
		if err := l.writeAdjacency(uint32(i), pairs[i], reversed); err != nil {
			return err
		}
		pairs[i] = nil
	}
	return l.writeEdgeProperties(properties)
}

func (l *loader) writeAdjacency(edgeType uint32, pairs, reversed *extsort.Pairs) error {
	parallel := parallelCounter{writer: l.writer, edgeType: edgeType}
	err := pairs.Drain(func(sorted []Pair) error {
		distinct := make([]Pair, 0, len(sorted))
		for _, p := range sorted {
			if parallel.count > 0 && p == parallel.pair {
				parallel.count++
				continue
			}
			parallel.start(p)
			distinct = append(distinct, p)
			if err := reversed.Add(p.Reverse()); err != nil {
				return err
			}
		}
		return cmp.Or(l.writeLists(edgeType, schema.Outgoing, distinct, len(sorted)), parallel.flush(), l.advance(len(sorted)))
	})
	parallel.start(0)
	if err := cmp.Or(err, parallel.flush()); err != nil {
		return err
	}
	return reversed.Drain(func(sorted []Pair) error {
		return cmp.Or(l.writeLists(edgeType, schema.Incoming, slices.Clone(sorted), 0), l.advance(len(sorted)))
	})
}

func (l *loader) writeLists(edgeType uint32, direction schema.Direction, pairs []Pair, edges int) error {
	return l.writer.do(func(tx *Tx) {
		stored := tx.storedEdges(edgeType)
		stored.applyAdjacency(direction, pairs, nil)
		stored.stats().Edges += int64(edges)
	})
}

// parallelCounter finds the repeats among sorted pairs.
type parallelCounter struct {
	writer   *loadWriter
	edgeType uint32
	repeat   // the current pair
	found    []repeat
}

type repeat struct {
	pair  Pair
	count uint64
}

func (c *parallelCounter) start(p Pair) {
	if c.count > 1 {
		c.found = append(c.found, c.repeat)
	}
	c.repeat = repeat{p, 1}
}

func (c *parallelCounter) flush() error {
	found, edgeType := c.found, c.edgeType
	if c.found = nil; len(found) == 0 {
		return nil
	}
	return c.writer.do(func(tx *Tx) {
		stored := tx.storedEdges(edgeType)
		entries, encoded := make([]block.Entry, len(found)), map[uint64][]byte{}
		for i, r := range found {
			if encoded[r.count] == nil {
				ordinals := roaring.New()
				ordinals.AddRange(0, r.count)
				encoded[r.count] = stored.encodeOrdinals(ordinals)
			}
			entries[i] = block.Entry{Key: pairKey(r.pair), Value: encoded[r.count]}
		}
		stored.parallelTable().Apply(entries)
		stored.stats().ParallelPairs += int64(len(entries))
		tx.meta.touch(typeTag, edgeType)
	})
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
			batch.apply = func(tx *Tx, entries []block.Entry) {
				stored := tx.storedEdges(edgeType)
				stored.propertyTable().Apply(entries)
				stored.stats().withProperties += int64(len(entries))
				tx.meta.touch(typeTag, edgeType)
			}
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
