package store

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"strings"

	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/internal/safetext"
	"github.com/gstore-db/gstore/store/internal/block"
)

// addKeyID records the id that an edge's end with this key will get.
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

// markDuplicates finds the nodes whose keys an earlier row, or a stored node, has taken.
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
		case l.hasNodeRecords:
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

func (l *loader) rejectDuplicate(node *stagedNode, isStored bool) error {
	if !l.hasNodeRecords {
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
