package store

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/files/spool"
	"github.com/gstore-db/gstore/schema"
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
		tx.meta.noteValue(keySize, schema.StringValue(node.Key))
		frame = appendNodeHead(l.appendOrigin(appendNumbers(s.scratch[:0], int64(file)), node.Origin, 0), labelSet, node.Key)
		frame, err = tx.write.encoder.Append(frame, node.Properties, tx.meta.internField)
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
