package store

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/gstore-db/gstore/internal/stoppable"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store/internal/block"
	"github.com/gstore-db/gstore/store/internal/column"
)

const (
	noNode = schema.MaxNodes
	// generatedKeyPrefix marks a blank node in RDF too.
	generatedKeyPrefix = "_:"
)

var (
	errDeletedNode  = fmt.Errorf("node %w: it has been deleted", schema.ErrNotFound)
	errTooManyNodes = fmt.Errorf("%w: a database may have %d nodes", schema.ErrLimit, uint32(schema.MaxNodes))
)

// NewKey returns a key that no node has.
func (tx *Tx) NewKey() (string, error) {
	for tx.checkWritable() == nil {
		tx.meta.nextKey++
		tx.meta.touch(headTag, 0)
		key := generatedKeyPrefix + strconv.FormatUint(tx.meta.nextKey, 10)
		if _, taken := tx.Lookup(key); !taken {
			return key, nil
		}
	}
	return "", tx.checkWritable()
}

// CreateNode adds a node, and returns its id.
func (tx *Tx) CreateNode(node schema.NodeRecord) (uint32, error) {
	if err := tx.affordWrite(); err != nil {
		return 0, err
	}
	if err := checkText("key", node.Key); err != nil {
		return 0, err
	}
	if _, taken := tx.Lookup(node.Key); taken {
		return 0, fmt.Errorf("%w: a node with the key %q %w", schema.ErrConstraint, node.Key, schema.ErrExists)
	}
	data, err := tx.encodeNode(node)
	if err != nil {
		return 0, err
	}
	id, err := tx.allocateID()
	if err != nil {
		return 0, err
	}
	tx.noteKey(node.Key)
	put(&tx.write.keys, Node{tx, data}.Key(), id)
	tx.putNode(id, data)
	return id, nil
}

func (tx *Tx) encodeNode(node schema.NodeRecord) ([]byte, error) {
	labelSet, err := tx.meta.internLabelSet(node.Labels)
	if err != nil {
		return nil, err
	}
	tx.meta.noteValue(keySize, schema.StringValue(node.Key))
	head := appendNodeHead(make([]byte, 0, len(node.Key)+3), labelSet, node.Key)
	return tx.write.encoder.Append(head, node.Properties, tx.meta.internField)
}

func (tx *Tx) putNode(id uint32, data []byte) {
	tx.noteNode(id, data)
	put(&tx.write.nodes, id, data)
	tx.meta.revision = newStamp()
}

func (tx *Tx) existingNode(id uint32) (Node, error) {
	node := tx.Node(id)
	if err := tx.affordWrite(); err != nil || node.exists() {
		return node, err
	}
	return node, errDeletedNode
}

// UpdateNode replaces the labels and properties of a node.
func (tx *Tx) UpdateNode(id uint32, labels []string, properties schema.Fields) error {
	node, err := tx.existingNode(id)
	if err != nil {
		return err
	}
	data, err := tx.encodeNode(schema.NodeRecord{Key: node.Key(), Labels: labels, Properties: properties})
	if err == nil {
		tx.putNode(id, data)
	}
	return err
}

// DeleteNode removes a node that has no edges.
func (tx *Tx) DeleteNode(id uint32) error {
	node, err := tx.existingNode(id)
	if err != nil {
		return err
	}
	for t := range tx.meta.typeStats {
		if edges := tx.Edges(uint32(t)); edges.Lists(schema.Outgoing).Len(id)+edges.Lists(schema.Incoming).Len(id) > 0 {
			return fmt.Errorf("%w: node %q still has edges of type %s; delete them first, or use DETACH DELETE",
				schema.ErrConstraint, node.Key(), schema.QuoteName(tx.meta.types.names[t]))
		}
	}
	tx.noteKey(node.Key())
	tx.write.memory.kept += deletionBytes
	put(&tx.write.keys, node.Key(), noNode)
	put(&tx.write.deletedNodes, id, node.data)
	tx.putNode(id, nil)
	return nil
}

// DeletedNode reports whether this transaction has deleted a node.
func (tx *Tx) DeletedNode(id uint32) bool { return tx.write != nil && tx.write.deletedNodes[id] != nil }

// NodeAsLastSeen is [Tx.Node], but gives a node that this transaction has deleted as it was then.
func (tx *Tx) NodeAsLastSeen(id uint32) Node {
	if tx.DeletedNode(id) {
		return Node{tx, tx.write.deletedNodes[id]}
	}
	return tx.Node(id)
}

// allocateID fills the gaps that earlier transactions left, so that ids stay dense.
// An id freed by this one is not used again, and so means one node throughout.
func (tx *Tx) allocateID() (uint32, error) {
	w := tx.write
	for w.nextGap < w.oldIDs {
		if w.nextGap == w.gapEnd {
			tx.findGap()
			continue
		}
		if w.nextGap++; !tx.DeletedNode(w.nextGap - 1) {
			return w.nextGap - 1, nil
		}
	}
	if tx.meta.nextID == schema.MaxNodes {
		return 0, errTooManyNodes
	}
	tx.meta.nextID++
	tx.meta.touch(headTag, 0)
	return tx.meta.nextID - 1, nil
}

func (tx *Tx) findGap() {
	w := tx.write
	w.gapEnd = w.oldIDs
	for start, end := range tx.labelSets().Runs(block.IDKey(EveryNode), w.nextGap) {
		if start > w.nextGap {
			w.gapEnd = min(start, w.oldIDs)
			return
		}
		w.nextGap = end
	}
}

// flushNodes applies the gathered changes to records, keys and label sets.
func (tx *Tx) flushNodes() {
	w := tx.write
	if w == nil || len(w.nodes) == 0 {
		return
	}
	records := make([]block.Entry, 0, len(w.nodes))
	labels := labelEdits{}
	ids := stoppable.Sorted(maps.Keys(w.nodes), len(w.nodes), tx, cmp.Compare)
	if tx.logsChanges() {
		w.nodeLog = slices.Grow(w.nodeLog, len(ids))
	}
	for _, id := range ids {
		if tx.Stop(unitsPerLookup) {
			break
		}
		w.changeColumns(column.Nodes, id)
		key := block.IDKey(id)
		change := NodeChange{ID: id, Before: Node{tx, tx.nodeTable().Get(key)}, After: Node{tx, w.nodes[id]}}
		records = append(records, block.Entry{Key: key, Value: change.After.data})
		labels.record(id, change.Before.LabelIDs(), change.After.LabelIDs())
		if tx.logsChanges() {
			tx.logNode(change)
		}
	}
	keys := make([]block.Entry, 0, len(w.keys))
	for _, key := range stoppable.Sorted(maps.Keys(w.keys), len(w.keys), tx, strings.Compare) {
		if tx.Stop(1) {
			break
		}
		entry := block.Entry{Key: []byte(key)}
		if id := w.keys[key]; id != noNode {
			entry.Value = block.IDKey(id)
		}
		keys = append(keys, entry)
	}
	w.nodes, w.keys, w.memory.nodes, w.flushedNodes = nil, nil, 0, true
	tx.keyTable().Apply(keys)
	tx.applyLabels(labels)
	tx.nodeTable().Apply(records)
}

func (tx *Tx) logNode(change NodeChange) {
	w := tx.write
	if w.flushedNodes {
		// It may lie in a block that an earlier flush wrote, and would keep that alive.
		change.Before.data = slices.Clone(change.Before.data)
		w.memory.kept += int64(len(change.Before.data))
	}
	bytes := loggedNodeBytes + int64(len(change.After.data))
	w.memory.kept, w.memory.nodes = w.memory.kept+bytes, w.memory.nodes-bytes
	w.nodeLog = append(w.nodeLog, change)
}

// labelEdits gathers changes to label sets, for nodes in increasing order.
type labelEdits map[uint32]*block.SetEdit

func (l labelEdits) record(node uint32, before, after []uint32) {
	for _, label := range after {
		if _, had := slices.BinarySearch(before, label); !had {
			e := l.of(label)
			e.Add = append(e.Add, node)
		}
	}
	for _, label := range before {
		if _, has := slices.BinarySearch(after, label); !has {
			e := l.of(label)
			e.Remove = append(e.Remove, node)
		}
	}
}

func (l labelEdits) of(label uint32) *block.SetEdit {
	e := l[label]
	if e == nil {
		e = &block.SetEdit{Key: block.IDKey(label)}
		l[label] = e
	}
	return e
}

func (tx *Tx) applyLabels(labels labelEdits) {
	edits := make([]block.SetEdit, 0, len(labels))
	for _, label := range slices.Sorted(maps.Keys(labels)) {
		edits = append(edits, *labels[label])
	}
	tx.labelSets().Apply(edits)
	for _, e := range edits {
		label := binary.BigEndian.Uint32(e.Key)
		s := &tx.meta.labelStats[label]
		if len(e.Add) > 0 {
			if s.Nodes == 0 {
				s.First, s.Last = noNode, 0
			}
			s.First, s.Last = min(s.First, e.Add[0]), max(s.Last, e.Add[len(e.Add)-1])
		}
		s.Nodes = int64(e.After)
		tx.meta.touch(labelTag, label)
	}
}
