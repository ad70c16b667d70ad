package store

import (
	"encoding/binary"
	"iter"
	"slices"
	"unsafe"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store/internal/block"
	"github.com/gstore-db/gstore/store/internal/record"
)

const (
	nodesSpace  = "nodes"
	keysSpace   = "keys" // a value is the id, as in a key
	labelsSpace = "labels"

	// EveryNode is the label that all nodes have.
	EveryNode = 0
)

// Node is the record of a node at some moment. It is stored as
//
//	uvarint(label set) | uvarint(len(key)) | key | properties
//
// The zero Node does not exist.
type Node struct {
	tx   *Tx
	data []byte
}

func appendNodeHead(dst []byte, labelSet uint32, key string) []byte {
	return append(appendNumbers(dst, labelSet, uint32(len(key))), key...)
}

// exists reports whether there is such a node.
func (n Node) exists() bool { return n.data != nil }

func (n Node) split() (labelSet uint32, key string, properties Properties) {
	r := numberReader{n.data}
	labelSet = uint32(r.next())
	text := r.take()
	return labelSet, unsafe.String(unsafe.SliceData(text), len(text)), Properties{n.tx, r.rest}
}

// Key returns the node's key.
func (n Node) Key() string {
	_, key, _ := n.split()
	return key
}

// LabelIDs returns the node's labels in order, [EveryNode] first. Do not change it.
func (n Node) LabelIDs() []uint32 {
	if !n.exists() {
		return nil
	}
	labelSet, _ := binary.Uvarint(n.data)
	if labelSet >= uint64(len(n.tx.meta.labelSets)) {
		n.tx.damaged("node %q has an unknown set of labels", n.Key())
		return nil
	}
	return n.tx.meta.labelSets[labelSet]
}

// HasLabel reports whether the node has the label with this id.
func (n Node) HasLabel(label uint32) bool {
	_, found := slices.BinarySearch(n.LabelIDs(), label)
	return found
}

// Labels returns the names of the node's labels, sorted.
func (n Node) Labels() []string {
	ids := n.LabelIDs()
	names := make([]string, 0, len(ids))
	for _, id := range ids[min(1, len(ids)):] {
		names = append(names, n.tx.meta.labels.names[id])
	}
	slices.Sort(names)
	return names
}

// Properties returns the node's properties, which do not include its key.
func (n Node) Properties() Properties {
	_, _, properties := n.split()
	return properties
}

// Properties is the properties of a node or an edge, decoded on demand.
type Properties struct {
	tx   *Tx
	data []byte
}

// Size returns the bytes that the properties take in the file.
func (p Properties) Size() int { return len(p.data) }

// Get returns the named property, or null.
func (p Properties) Get(name string) schema.Value {
	if len(p.data) > 0 {
		if id, ok := p.tx.meta.properties.ID(name); ok {
			return p.GetByID(id)
		}
	}
	return schema.Value{}
}

// GetByID returns the property whose name has this id, or null.
func (p Properties) GetByID(name uint32) schema.Value {
	if record.IsWide(p.data) {
		if fields := p.decodedIfBusy(); fields != nil {
			return fields.Get(p.tx.meta.properties.names[name])
		}
	}
	v, ok := record.Get(p.data, name)
	if !ok {
		p.tx.damaged("a record of properties is malformed")
	}
	return v
}

// wideRecord is the last record of many properties that one was read from.
type wideRecord struct {
	start    *byte
	revision uint64
	reads    int
	fields   schema.Fields
}

// decodedIfBusy keeps reading a wide record, one property at a time, from being quadratic.
func (p Properties) decodedIfBusy() schema.Fields {
	const readsWorthDecoding = 8
	if p.tx.wide == nil {
		p.tx.wide = new(wideRecord)
	}
	w := p.tx.wide
	if w.start != &p.data[0] || w.revision != p.tx.meta.revision {
		*w = wideRecord{start: &p.data[0], revision: p.tx.meta.revision}
	}
	if w.reads++; w.reads == readsWorthDecoding {
		w.fields = p.All()
	}
	return w.fields
}

// All returns all the properties.
func (p Properties) All() schema.Fields {
	if len(p.data) == 0 {
		return nil
	}
	fields, ok := record.Decode(p.data, p.tx.meta.properties.names)
	if !ok {
		p.tx.damaged("a record of properties is malformed")
	}
	return fields
}

func (tx *Tx) nodeTable() *block.Table {
	if tx.nodes == nil {
		tx.nodes = tx.blocks.Table(nodesSpace)
	}
	return tx.nodes
}

func (tx *Tx) keyTable() *block.Table {
	if tx.keys == nil {
		tx.keys = tx.blocks.Table(keysSpace)
	}
	return tx.keys
}

func (tx *Tx) labelSets() *block.Sets {
	if tx.labels == nil {
		tx.labels = tx.blocks.Sets(labelsSpace)
	}
	return tx.labels
}

// Node returns the record of a node.
func (tx *Tx) Node(id uint32) Node {
	if tx.write != nil {
		if data, ok := tx.write.nodes[id]; ok {
			return Node{tx, data}
		}
	}
	return Node{tx, tx.nodeTable().GetID(id)}
}

// PrefetchNodes says that the records of some nodes are about to be read.
func (tx *Tx) PrefetchNodes(ids []uint32) { tx.nodeTable().PrefetchIDs(ids) }

// Lookup returns the id of the node with this key.
func (tx *Tx) Lookup(key string) (uint32, bool) {
	if tx.write != nil {
		if id, ok := tx.write.keys[key]; ok {
			return id, id != noNode
		}
	}
	if checkText("key", key) != nil {
		return 0, false
	}
	value := tx.keyTable().Get(unsafe.Slice(unsafe.StringData(key), len(key)))
	if value == nil {
		return 0, false
	}
	return binary.BigEndian.Uint32(value), true
}

// Nodes yields all nodes in the order of their ids.
func (tx *Tx) Nodes() iter.Seq2[uint32, Node] {
	return func(yield func(uint32, Node) bool) {
		tx.flushNodes()
		for e := range tx.nodeTable().From(nil) {
			if !yield(binary.BigEndian.Uint32(e.Key), Node{tx, e.Value}) {
				return
			}
		}
	}
}

// LabelStats describes the nodes of one label.
type LabelStats struct {
	Nodes int64
	// All of them have ids from First to Last. If they fill that range, as after a bulk
	// load, the range is the set.
	First, Last uint32
}

// LabelStats returns the statistics of a label. They are exact.
func (tx *Tx) LabelStats(label uint32) LabelStats {
	tx.flushNodes()
	return tx.meta.labelStats[label]
}

// Labelled yields the nodes that have a label, from an id on, as ranges [start, end) in order.
func (tx *Tx) Labelled(label, from uint32) iter.Seq2[uint32, uint32] {
	tx.flushNodes()
	return tx.labelSets().Runs(block.IDKey(label), from)
}

// DecodeLabel returns the nodes that have a label.
func (tx *Tx) DecodeLabel(label uint32) *match.Set {
	tx.flushNodes()
	return tx.labelSets().Decode(block.IDKey(label))
}

// HasLabel reports whether a node has a label, without reading its record.
func (tx *Tx) HasLabel(node, label uint32) bool {
	tx.flushNodes()
	return tx.storedHasLabel(node, label)
}

func (tx *Tx) storedHasLabel(node, label uint32) bool {
	s := tx.meta.labelStats[label]
	if s.Nodes == 0 || node < s.First || node > s.Last {
		return false
	}
	return s.Nodes == int64(s.Last-s.First)+1 || tx.labelSets().Has(block.IDKey(label), node)
}
