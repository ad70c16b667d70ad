package store

import (
	"encoding/binary"

	"github.com/gstore-db/gstore/internal/vector"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store/internal/block"
	"github.com/gstore-db/gstore/store/internal/column"
)

const defaultColumnCache = 256 << 20

// Columns is a transaction's view of the cache of decoded properties. What it does not have must be read from the records.
type Columns struct{ reader *column.Reader }

// Columns returns that view, which is empty once the transaction has written.
func (tx *Tx) Columns() Columns {
	if tx.meta.revision != tx.columns.Revision || tx.db == nil || tx.db.columns == nil {
		return Columns{}
	}
	if tx.columns.Cache == nil {
		tx.columns.Cache, tx.columns.Records = tx.db.columns, (*columnRecords)(tx)
	}
	return Columns{&tx.columns}
}

// Node returns a property of a node.
func (c Columns) Node(id, property uint32) (_ schema.Value, ok bool) {
	if c.reader == nil {
		return schema.Value{}, false
	}
	return c.reader.Node(id, property)
}

// Edge returns a property of an edge.
func (c Columns) Edge(e schema.EdgeID, property uint32) (_ schema.Value, ok bool) {
	if c.reader == nil {
		return schema.Value{}, false
	}
	return c.reader.Edge(e, property)
}

// Gather sets dst to a property of some nodes or edges, if it has all of that.
func (c Columns) Gather(dst, elements *vector.Vector, property uint32) bool {
	if elements.Form == vector.Nodes {
		return c.reader != nil && c.reader.Nodes(dst, elements.Nodes, property)
	}
	return c.reader != nil && c.reader.Edges(dst, elements.Edges, property)
}

// changeColumns notes that the properties of a node, or of some edge from it, change.
func (w *writeState) changeColumns(owner column.Owner, node uint32) {
	put(&w.changedColumns, column.PlaceOf(owner, node), struct{}{})
}

// invalidateColumns must come before any other transaction can see the commit.
func (tx *Tx) invalidateColumns() {
	switch cache := tx.db.columns; {
	case cache == nil:
	case tx.write.loaded:
		cache.InvalidateAll(tx.meta.revision)
	case len(tx.write.changedColumns) > 0:
		cache.Invalidate(tx.meta.revision, tx.write.changedColumns)
	}
}

// columnRecords is a transaction as the source of segments.
type columnRecords Tx

// scan visits the records from the first whose key starts with one node id to the last that starts with another.
func (c *columnRecords) scan(table *block.Table, first, last uint32, visit func(block.Entry) bool) bool {
	// It gives up on a large record. Nothing can cancel a scan, and reading such a record must count as more work.
	const largestRecord = 8 << 10
	for e := range table.From(block.IDKey(first)) {
		if binary.BigEndian.Uint32(e.Key) > last {
			break
		}
		if len(e.Value) > largestRecord || !visit(e) {
			return false
		}
	}
	return true
}

func (c *columnRecords) ScanNodes(property, first, last uint32, visit func(uint32, schema.Value) bool) bool {
	tx := (*Tx)(c)
	return c.scan(tx.nodeTable(), first, last, func(e block.Entry) bool {
		v := Node{tx, e.Value}.Properties().GetByID(property)
		return v.IsNull() || visit(binary.BigEndian.Uint32(e.Key), v)
	})
}

func (c *columnRecords) ScanEdges(edgeType, property, first, last uint32, visit func(schema.EdgeID, schema.Value) bool) bool {
	tx := (*Tx)(c)
	return c.scan(tx.storedEdges(edgeType).propertyTable(), first, last, func(e block.Entry) bool {
		v, pair := Properties{tx, e.Value}.GetByID(property), Pair(binary.BigEndian.Uint64(e.Key))
		return v.IsNull() || visit(schema.EdgeID{Type: edgeType, Source: pair.Owner(), Target: pair.ID(), Ordinal: binary.BigEndian.Uint32(e.Key[8:])}, v)
	})
}

func (c *columnRecords) Err() error { return (*Tx)(c).Err() }
