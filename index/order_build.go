package index

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// trieEntries passes visit each entry that the trie should hold, in any order.
func (s *tableScan) trieEntries(visit func(entry []byte) error) error {
	m := entryMaker{Index: s.Index}
	if s.order.Kind != ordered.Nodes {
		return s.edgeEntries(&m, visit)
	}
	return s.eachNode(s.label, func(v uint32) error {
		if entry := m.ofNode(v, s.tx.Node(v)); entry != nil {
			return visit(entry)
		}
		return nil
	})
}

func (s *tableScan) edgeEntries(m *entryMaker, visit func(entry []byte) error) error {
	if !s.edgeType.known {
		return nil
	}
	owners, direction := nameID{store.EveryNode, true}, schema.Outgoing
	if s.order.Kind == ordered.Neighbours {
		owners, direction = s.members[0].label, s.order.Direction
	}
	var edges []schema.EdgeID
	return s.eachNode(owners, func(v uint32) error {
		edges = s.tx.Edges(s.edgeType.id).AppendAt(edges[:0], v, direction)
		for _, edge := range edges {
			if entry := m.ofEdge(graphVersion{tx: s.tx}, ordered.Element{Node: otherEnd(edge, v), Edge: edge}); entry != nil {
				if err := visit(entry); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// buildOrder writes what keeps an index in order, after its other rows, and completes its state.
func (s *tableScan) buildOrder() error {
	switch {
	case s.order == nil:
		return nil
	case s.layout() == propertyLayout:
		return s.buildSupplement()
	}
	if err := s.buildTrie(); err != nil {
		return err
	}
	var sizes [][]byte
	err := s.measureTrie(func(size []byte) { sizes = append(sizes, size) })
	s.rowSizes(s.tx).Apply(sizes, nil)
	return err
}

// buildTrie writes the entries in order, in bounded memory.
func (s *tableScan) buildTrie() error {
	const idSize, longestSorted = 4, 32 << 10 // the sort takes no longer key
	var batch [][]byte
	size := 0
	write := func(entry []byte) error {
		if batch, size = append(batch, entry), size+batchOverhead+len(entry); size < batchBytes {
			return nil
		}
		s.order.Trie(s.tx).Apply(batch, nil)
		if batch, size = batch[:0], 0; s.ctx.Err() != nil {
			return s.err()
		}
		return s.tx.Checkpoint()
	}
	err := s.tx.GroupByKey(func(add func(key []byte, id uint32) error) error {
		return s.trieEntries(func(entry []byte) error {
			if len(entry) > longestSorted {
				return write(slices.Clone(entry))
			}
			return add(entry[:len(entry)-idSize], binary.BigEndian.Uint32(entry[len(entry)-idSize:]))
		})
	}, func(key []byte, ids []uint32) error {
		for _, id := range ids {
			if err := write(binary.BigEndian.AppendUint32(append(make([]byte, 0, len(key)+idSize), key...), id)); err != nil {
				return err
			}
		}
		return nil
	})
	if err == nil {
		s.order.Trie(s.tx).Apply(batch, nil)
	}
	return err
}

// measureTrie gathers the state that follows from the stored entries, and passes visit the key
// of each row that has its size stored.
func (s *tableScan) measureTrie(visit func(size []byte)) error {
	var c store.TrieCursor
	var row []byte
	length, longest := 0, 0
	endRow := func() {
		if ordered.HasNull(row) {
			s.state.irregular += int64(length)
			return
		}
		if s.state.resize(0, length); length > longest {
			longest, s.longestKey = length, append(s.longestKey[:0], row...)
		}
		if length > longestCountedRow {
			visit(rowSizeKey(row, length))
		}
	}
	s.order.OpenTrie(&c, s.tx)
	if s.layout() == neighbourLayout {
		for n := int64(1); n > 0 && s.ctx.Err() == nil; s.state.edges += n {
			n = c.Skip(1 << 16)
		}
		return s.err()
	}
	for ; c.Next() && s.ctx.Err() == nil; length++ {
		if key := s.order.SortKey(c.Key()); !bytes.Equal(key, row) {
			endRow()
			row, length = append(row[:0], key...), 0
		}
	}
	endRow()
	return s.err()
}
