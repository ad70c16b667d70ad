package store

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/files/spool"
	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store/internal/block"
	"github.com/gstore-db/gstore/store/internal/extsort"
)

const spoolReadBuffer = 64 << 10

// nodeStage holds the nodes until all are known. Until then a node is known by
// its label set and its rank among the nodes of that set.
type nodeStage struct {
	records    *spool.Spool     // frames of file | origin | record
	keys       *extsort.Records // key → label set, rank
	keyIDs     *spool.Spool     // frames of id | key, once the ids are known
	sets       []stagedLabelSet
	count      int64
	storedEnds int64 // the entries of keyIDs that are for no staged node
	keyBytes   int64 // of both
	ids        idRanges
	scratch    []byte

	// Nodes mostly have the labels of the node before.
	lastLabels []string
	lastSet    uint32
}

type stagedLabelSet struct {
	count      uint32
	duplicates roaring.Bitmap // the ranks of the nodes whose keys are taken
	stored     roaring.Bitmap // of those, the ones that a stored node has taken
	first      uint32         // the position of its first node among all that are kept
}

func (s *stagedLabelSet) kept() uint32 { return s.count - uint32(s.duplicates.GetCardinality()) }

func (l *loader) newNodeStage() *nodeStage {
	return &nodeStage{records: spool.New(l.TempDir), keyIDs: spool.New(l.TempDir), keys: extsort.NewRecords(l.TempDir, l.Memory/sorterShare)}
}

func (s *nodeStage) close() {
	s.records.Close()
	s.keys.Close()
	s.keyIDs.Close()
}

func (s *nodeStage) labelSet(m *meta, labels []string) (id uint32, err error) {
	if len(s.sets) == 0 || !slices.Equal(labels, s.lastLabels) {
		if id, err = m.internLabelSet(labels); err != nil {
			return 0, err
		}
		s.lastLabels, s.lastSet = labels, id
		s.sets = append(s.sets, make([]stagedLabelSet, len(m.labelSets)-len(s.sets))...)
	}
	return s.lastSet, nil
}

func (l *loader) stageNode(node *ingest.Node) error {
	tx, s, file := l.tx, l.nodes, len(l.files)-1
	labelSet, err := s.labelSet(tx.meta, node.Labels)
	var frame []byte
	if err = cmp.Or(err, checkText("key", node.Key)); err == nil {
		frame = appendNodeHead(l.appendOrigin(appendNumbers(s.scratch[:0], int64(file)), node.Origin, 0), labelSet, node.Key)
		frame, err = tx.write.encoder.Append(frame, node.Properties, tx.meta.internProperty)
	}
	if err != nil {
		return l.Reject.Reject(l.files[file].ErrorAt(node.Origin, "", err))
	}
	if s.count == schema.MaxNodes {
		return errTooManyNodes
	}
	if err := s.records.WriteFrame(frame); err != nil {
		return err
	}
	s.scratch = appendNumbers(append(frame[:0], node.Key...), labelSet, s.sets[labelSet].count)
	s.sets[labelSet].count++
	s.count++
	s.keyBytes += int64(len(node.Key))
	return s.keys.Add(s.scratch[:len(node.Key)], s.scratch[len(node.Key):])
}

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

func (s *nodeStage) addKeyID(id uint32, key []byte) error {
	s.scratch = append(binary.BigEndian.AppendUint32(s.scratch[:0], id), key...)
	return s.keyIDs.WriteFrame(s.scratch)
}

// eachKey yields the keys in order. Of equal keys, the one that came first comes first.
func (l *loader) eachKey(stage string, yield func(key []byte, set *stagedLabelSet, rank uint32) error) error {
	l.begin(stage, l.nodes.count)
	return l.nodes.keys.Each(func(key, value []byte) error {
		r := numberReader{value}
		set := &l.nodes.sets[r.next()]
		return cmp.Or(yield(key, set, uint32(r.next())), l.advance(1))
	})
}

func (l *loader) markDuplicates() error {
	hasStored := l.tx.LabelStats(EveryNode).Nodes > 0
	var previous, storedID []byte
	return l.eachKey("sorting keys", func(key []byte, set *stagedLabelSet, rank uint32) error {
		isRepeat := bytes.Equal(key, previous)
		if previous = append(previous[:0], key...); hasStored && !isRepeat {
			storedID = l.tx.keyTable().Get(key)
		}
		if isRepeat || storedID != nil {
			set.duplicates.Add(rank)
		}
		switch {
		case storedID == nil:
		case l.hasOwnNodes:
			set.stored.Add(rank)
		case !isRepeat:
			return l.nodes.addKeyID(binary.BigEndian.Uint32(storedID), key)
		}
		return nil
	})
}

func (l *loader) writeKeys() error {
	defer l.nodes.keys.Close()
	batch := entryBatch{writer: l.writer, apply: func(tx *Tx, entries []block.Entry) { tx.keyTable().Apply(entries) }}
	err := l.eachKey("writing keys", func(key []byte, set *stagedLabelSet, rank uint32) error {
		if set.duplicates.Contains(rank) {
			return nil
		}
		return batch.add(key, block.IDKey(l.nodes.ids.at(set.first+rank-uint32(set.duplicates.Rank(rank)))))
	})
	return cmp.Or(err, batch.flush())
}

// stagedNode aliases a buffer that the next one reuses.
type stagedNode struct {
	file     *ingest.File
	origin   ingest.Origin
	labelSet uint32
	key      string
	record   []byte
}

func (l *loader) eachStagedNode(yield func(*stagedNode) error) error {
	frames := l.nodes.records.Frames(0, l.nodes.records.Size(), spoolReadBuffer)
	var node stagedNode
	var frame []byte
	for {
		var err error
		if frame, err = frames.Next(frame); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		r := numberReader{frame}
		node.file, node.origin = l.files[r.next()], r.origin(0)
		node.record = r.rest
		node.labelSet, node.key, _ = Node{data: r.rest}.split()
		if err := yield(&node); err != nil {
			return err
		}
	}
}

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

func (l *loader) rejectDuplicate(node *stagedNode, isStored bool) error {
	if !l.hasOwnNodes {
		return nil // an end of several edges, or one that is stored
	}
	holder := "in an earlier row"
	if isStored {
		holder = "in the database"
	} else if l.Reject == nil { // a search for each of many rejected rows would be quadratic
		_ = l.eachStagedNode(func(first *stagedNode) error { // the message is right without it
			if first.key != node.key {
				return nil
			}
			holder = fmt.Sprintf("at %s, line %d", safetext.Terminal(first.file.Name), first.origin.Line)
			return io.EOF
		})
	}
	return l.Reject.Reject(node.duplicate(holder))
}

func (n *stagedNode) duplicate(holder string) *ingest.RowError {
	return n.file.DuplicateKey(ingest.Origin{Line: n.origin.Line, Text: strings.Clone(n.origin.Text)}, n.key, holder)
}
