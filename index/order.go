package index

import (
	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// orderFormat is the version of the file format that has tries, and nulls among the sets.
const orderFormat = 2

// Ordered returns the index as package ordered reads it, or nil if it has no order or is only proposed by [Extend].
func (x *Index) Ordered() *ordered.Index {
	if x.proposed != nil && x.order != nil && !x.order.Supposed {
		return nil
	}
	return x.order
}

// describeOrder sets x.order and x.sortedBy, if the index has an order.
func (x *Index) describeOrder(tx *store.Tx) {
	o := &ordered.Index{Title: x.Title(), Label: x.Label, Type: x.Type, Properties: x.Properties, Unique: x.Declared && x.Limit <= 1}
	switch {
	case x.Property != "":
		o.Properties = []string{x.Property}
	case x.Type != "":
		o.Kind, o.OfEdge = ordered.Edges, true
	case len(x.OrderBy) > 0:
		m := x.Members[0]
		o.Kind, o.OwnerLabel, o.Type, o.Direction = ordered.Neighbours, m.Label, m.Type, m.Direction.Reverse()
		o.Properties, o.OfEdge = x.OrderBy, x.OrderByEdge
	case len(x.Properties) == 0:
		return
	}
	o.Storage = ordered.Storage{ID: x.id, Size: x.orderSize, Value: x.valueOf}
	x.order, x.edgeType = o, resolve(tx.Types(), o.Type)
	for _, name := range o.Properties {
		x.sortedBy = append(x.sortedBy, property{resolve(tx.PropertyNames(), name), name == schema.KeyProperty})
	}
}

func (x *Index) orderSize(tx *store.Tx) ordered.Size {
	s := x.summary(tx)
	size := ordered.Size{Entries: int64(s.edges), Rows: int64(s.rows), Longest: int64(s.longest)}
	switch x.layout() {
	case propertyLayout:
		size.Nulls = x.labelSize(tx) - int64(s.entries)
	case tupleLayout:
		size.Nulls = int64(s.irregular)
	default:
		return size
	}
	size.Entries = int64(s.entries) + size.Nulls
	return size
}

// property is one that an index sorts by.
type property struct {
	nameID
	isKey bool
}

func (p property) in(properties store.Properties) schema.Value {
	if !p.known {
		return schema.Value{}
	}
	return properties.GetByID(p.id)
}

func (p property) of(node store.Node) schema.Value {
	if p.isKey {
		return schema.StringValue(node.Key())
	}
	return p.in(node.Properties())
}

// entryMaker makes the entries of one index. What it returns is valid until it is called again.
type entryMaker struct {
	*Index
	values []schema.Value
	entry  []byte
}

func (m *entryMaker) readNode(node store.Node) {
	m.values = m.values[:0]
	for _, p := range m.sortedBy {
		m.values = append(m.values, p.of(node))
	}
}

func (m *entryMaker) readProperties(properties store.Properties) {
	m.values = m.values[:0]
	for _, p := range m.sortedBy {
		m.values = append(m.values, p.in(properties))
	}
}

// ofNode returns the entry of a node in the trie of an index of nodes, or nil if it has none there.
func (m *entryMaker) ofNode(id uint32, node store.Node) []byte {
	if !m.covers(node) {
		return nil
	}
	if m.readNode(node); m.layout() == propertyLayout {
		if m.entry = ordered.AppendSetKey(m.entry[:0], m.values[0]); !ordered.IsHashed(m.entry) {
			return nil
		}
	}
	m.entry = m.order.AppendEntry(m.entry[:0], ordered.Element{Node: id}, m.values...)
	return m.entry
}

// ofEdge returns the entry of an edge of the index's type that has not been deleted in g. For
// ordered neighbours it is nil if an end lacks its label.
func (m *entryMaker) ofEdge(g graphVersion, e ordered.Element) []byte {
	if m.order.Kind == ordered.Neighbours && (!g.hasLabel(e.Node, m.label) || !g.hasLabel(e.Owner(), m.members[0].label)) {
		return nil
	}
	if m.order.OfEdge {
		m.readProperties(g.edgeProperties(e.Edge))
	} else {
		m.readNode(g.node(e.Node))
	}
	m.entry = m.order.AppendEntry(m.entry[:0], e, m.values...)
	return m.entry
}

// otherEnd returns the end of an edge that is not v, or v for a loop.
func otherEnd(edge schema.EdgeID, v uint32) uint32 { return edge.Source ^ edge.Target ^ v }
