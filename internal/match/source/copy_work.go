package source

import (
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Records and values of a usual size are covered by the one unit of their read or their row. Large ones count for more.

// RecordWork returns the work of reading a record of so many bytes, beyond that of looking it up.
func RecordWork(bytes int) int {
	const usual, bytesPerUnit = 16 << 10, 256
	return max(0, bytes-usual) / bytesPerUnit
}

// CopyWork returns the work of handing out one value that has so many items and bytes of text, those of its elements included.
func CopyWork(items, text int64) int64 {
	const usualItems, usualText, itemsPerUnit, bytesPerUnit = 256, 16 << 10, 2, 256
	return max(0, items-usualItems)/itemsPerUnit + max(0, text-usualText)/bytesPerUnit
}

// Copied counts what a value has, as it is handed out.
type Copied struct{ Records, Items, Text int64 }

// Work returns the work of handing it out.
func (c Copied) Work() int64 { return c.Records + CopyWork(c.Items, c.Text) }

// HandOutWork returns the work of handing out a value, without doing it.
func HandOutWork(tx *store.Tx, v schema.Value) int64 {
	var c Copied
	c.add(tx, v)
	return c.Work()
}

func (c *Copied) add(tx *store.Tx, v schema.Value) {
	fields := v.Map()
	switch c.Text += int64(len(v.Text())); v.Kind() {
	case schema.KindNode:
		node := tx.NodeAsLastSeen(v.Node())
		c.Records, c.Text, fields = c.Records+1, c.Text+int64(len(node.Key())), node.Properties().All()
	case schema.KindEdge:
		edge := v.Edge()
		c.Text += int64(len(tx.NodeAsLastSeen(edge.Source).Key()) + len(tx.NodeAsLastSeen(edge.Target).Key()))
		c.Records, fields = c.Records+3, tx.EdgeProperties(edge).All()
	}
	c.Items += int64(len(v.List()) + len(fields))
	for _, item := range v.List() {
		c.add(tx, item)
	}
	for _, field := range fields {
		c.Text += int64(len(field.Name))
		c.add(tx, field.Value)
	}
}
