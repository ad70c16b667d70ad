package source

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/vector"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// This is the part of a run that reads one property for many elements, from the store's cache of columns if it can.

// CountRecords implements [expr.Columns].
func (g *graph) CountRecords(n int) {
	g.Meter.Records += int64(n)
	g.Meter.Stop(n)
}

// Gather implements [expr.Columns].
func (g *graph) Gather(dst, elements *vector.Vector, name string) bool {
	const prefetched = 32
	property, known := g.propertyNamed(name)
	isKey := name == schema.KeyProperty && elements.Form == vector.Nodes
	if known && !isKey && g.Tx.Columns().Gather(dst, elements, property) {
		g.readsColumns = g.readsColumns || elements.Form == vector.Nodes
		return true
	}
	read := func(properties store.Properties) (_ schema.Value, ok bool) {
		if ok = RecordWork(properties.Size()) == 0; !known || !ok {
			return schema.Value{}, ok
		}
		return properties.GetByID(property), true
	}
	values, ok := dst.Values[:0], true
	if elements.Form == vector.Edges {
		for i := 0; i < len(elements.Edges) && ok; i++ {
			v, isUsual := read(g.Tx.EdgeProperties(elements.Edges[i]))
			values, ok = append(values, v), isUsual && vector.Fits(v) && !g.Tx.DeletedEdge(elements.Edges[i])
		}
	} else {
		for some := range slices.Chunk(elements.Nodes, prefetched) {
			if ok && match.Scattered(some) {
				g.Tx.PrefetchNodes(some)
			}
			for i := 0; i < len(some) && ok; i++ {
				node := g.Tx.Node(some[i])
				v, isUsual := schema.StringValue(node.Key()), true
				if !isKey {
					v, isUsual = read(node.Properties())
				}
				values, ok = append(values, v), isUsual && vector.Fits(v) && !g.Tx.DeletedNode(some[i])
			}
		}
	}
	dst.Form, dst.Values = vector.Values, values
	return ok && g.Tx.Err() == nil && dst.Narrow()
}
