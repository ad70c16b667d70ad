package index

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/internal/stoppable"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// entryChanges is the entries that come to a trie and go from it.
type entryChanges struct{ add, remove [][]byte }

// note records that an element's entry was one and is another. Either may be nil.
func (c *entryChanges) note(was, is []byte) {
	if bytes.Equal(was, is) {
		return
	}
	if was != nil {
		c.remove = append(c.remove, slices.Clone(was))
	}
	if is != nil {
		c.add = append(c.add, slices.Clone(is))
	}
}

func (c *entryChanges) isEmpty() bool { return len(c.add)+len(c.remove) == 0 }

// updateTrie keeps an index of several properties, of edges, or of ordered neighbours.
func (e *tableUpdate) updateTrie() {
	var changes entryChanges
	was, is := entryMaker{Index: e.Index}, entryMaker{Index: e.Index}
	if e.order.Kind == ordered.Nodes {
		for _, c := range e.before.undone.nodes {
			if e.tx.Stop(1) {
				return
			}
			changes.note(was.ofNode(c.ID, c.Before), is.ofNode(c.ID, c.After))
		}
	} else {
		for _, element := range e.affectedEdges() {
			if e.tx.Stop(1) {
				return
			}
			var before, after []byte
			c, changed := e.before.undone.edge(element.Edge)
			if !changed || c.Existed {
				before = was.ofEdge(e.before, element)
			}
			if !changed || e.tx.HasEdge(element.Edge) {
				after = is.ofEdge(e.now, element)
			}
			changes.note(before, after)
		}
	}
	if changes.isEmpty() {
		return
	}
	if e.layout() == tupleLayout {
		e.resizeTupleRows(changes)
	} else {
		e.loadState().edges += int64(len(changes.add) - len(changes.remove))
	}
	e.order.Trie(e.tx).Apply(changes.add, changes.remove)
}

// affectedEdges returns, once each, the elements whose entry may have changed.
func (e *tableUpdate) affectedEdges() (elements []ordered.Element) {
	if !e.edgeType.known {
		return nil
	}
	direction := e.order.Direction // Outgoing in an index of edges, which gives each once
	for _, c := range e.before.undone.edges {
		if c.ID.Type != e.edgeType.id {
			continue
		}
		if direction.Includes(schema.Outgoing) {
			elements = append(elements, ordered.Element{Node: c.ID.Target, Edge: c.ID})
		}
		if direction.Includes(schema.Incoming) {
			elements = append(elements, ordered.Element{Node: c.ID.Source, Edge: c.ID})
		}
	}
	if e.order.Kind == ordered.Edges {
		return elements
	}
	// Edges that have gone are among the above, so the present ones are enough here.
	stored := e.tx.Edges(e.edgeType.id)
	for _, c := range e.before.undone.nodes {
		if e.tx.Stop(1) {
			return nil
		}
		if changesLabel(c, e.members[0].label) {
			for _, edge := range stored.AppendAt(nil, c.ID, direction) {
				elements = append(elements, ordered.Element{Node: otherEnd(edge, c.ID), Edge: edge})
			}
		}
		if changesLabel(c, e.label) || e.changesOrder(c) {
			for _, edge := range stored.AppendAt(nil, c.ID, direction.Reverse()) {
				elements = append(elements, ordered.Element{Node: c.ID, Edge: edge})
			}
		}
	}
	stoppable.Sort(elements, e.tx, func(a, b ordered.Element) int { return cmp.Or(a.Edge.Compare(b.Edge), cmp.Compare(a.Node, b.Node)) })
	return slices.Compact(elements)
}

// changesOrder reports whether a node that keeps the label moves within the rows that it is in.
func (e *tableUpdate) changesOrder(c store.NodeChange) bool {
	return !e.order.OfEdge && e.covers(c.After) &&
		slices.ContainsFunc(e.sortedBy, func(p property) bool { return schema.Order(p.of(c.Before), p.of(c.After)) != 0 })
}
