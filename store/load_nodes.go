package store

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/gstore-db/gstore/store/internal/block"
	"github.com/gstore-db/gstore/store/internal/extsort"
)

// labelSetOrder puts label sets that share a large label next to each other, so
// that such a label is one range of ids where that is possible.
func (s *nodeStage) labelSetOrder(m *meta) []uint32 {
	sizes := make([]int64, len(m.labelStats))
	for set, staged := range s.sets {
		for _, label := range m.labelSets[set] {
			sizes[label] += int64(staged.count)
		}
	}
	// A set is ranked by the first appearance of its largest label, and so on.
	order, ranked := make([]uint32, len(s.sets)), make([][]uint32, len(s.sets))
	for set := range s.sets {
		order[set], ranked[set] = uint32(set), slices.Clone(m.labelSets[set])
		slices.SortStableFunc(ranked[set], func(a, b uint32) int { return cmp.Compare(sizes[b], sizes[a]) })
	}
	slices.SortFunc(order, func(a, b uint32) int { return slices.Compare(ranked[a], ranked[b]) })
	return order
}

// assignIDs follows markDuplicates.
func (s *nodeStage) assignIDs(tx *Tx) (err error) {
	next := uint32(0)
	for _, set := range s.labelSetOrder(tx.meta) {
		s.sets[set].first = next
		next += s.sets[set].kept()
	}
	s.ids, err = tx.allocateIDs(next)
	return err
}

// writeRecords writes the nodes in the order of their ids, and rejects the duplicates in that of the input.
func (l *loader) writeRecords() error {
	s := l.nodes
	defer s.records.Close()
	byID := extsort.NewRecords(l.TempDir, l.Memory/sorterShare)
	defer byID.Close()
	seen, kept := make([]uint32, len(s.sets)), make([]uint32, len(s.sets))
	l.begin("writing nodes", 2*s.count)
	err := l.eachStagedNode(func(node *stagedNode) error {
		set := &s.sets[node.labelSet]
		if seen[node.labelSet]++; set.duplicates.Contains(seen[node.labelSet] - 1) {
			return cmp.Or(l.rejectDuplicate(node, set.stored.Contains(seen[node.labelSet]-1)), l.advance(2))
		}
		id := s.ids.at(set.first + kept[node.labelSet])
		kept[node.labelSet]++
		return cmp.Or(s.addKeyID(id, []byte(node.key)), byID.Add(block.IDKey(id), node.record), l.advance(1))
	})
	if err != nil {
		return err
	}
	batch := entryBatch{writer: l.writer, apply: (*Tx).addNodes}
	err = byID.Each(func(id, record []byte) error { return cmp.Or(batch.add(id, record), l.advance(1)) })
	return cmp.Or(err, batch.flush())
}

// addNodes stores new records, and adds them to their labels.
func (tx *Tx) addNodes(records []block.Entry) {
	labels := labelEdits{}
	for _, record := range records {
		change := NodeChange{ID: binary.BigEndian.Uint32(record.Key), Before: Node{tx: tx}, After: Node{tx, record.Value}}
		if labels.record(change.ID, nil, change.After.LabelIDs()); tx.logsChanges() {
			tx.write.nodeLog = append(tx.write.nodeLog, change)
		}
	}
	tx.applyLabels(labels)
	tx.nodeTable().Apply(records)
}
