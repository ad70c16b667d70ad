package ordered

import "github.com/gstore-db/gstore/store"

// nullsCursor reads the nodes that lack the property of an index on one property of nodes: from
// their set or, if the index does not list them, by scanning its label.
type nullsCursor struct {
	left int64

	isListed bool
	set      store.SetCursor

	label   uint32
	id, end uint32 // a run of the label's nodes that is yet to be read
}

var pastNullKey = []byte{nullTag + 1}

func (c *nullsCursor) open(tx *store.Tx, x *Index, stats *Stats, backward bool) {
	if c.left, c.isListed = stats.Nulls, !stats.ScansForNulls; c.isListed {
		x.Sets(tx).Open(&c.set, NullKey, pastNullKey, backward)
		return
	}
	c.label, _ = tx.Labels().ID(x.Label)
	c.id, c.end = 0, 0
}

func (c *nullsCursor) next(tx *store.Tx, owner *Cursor) (id uint32, ok bool) {
	if c.isListed {
		ok = c.set.Next()
		id = c.set.ID()
	} else {
		id, ok = c.scan(tx, owner)
	}
	if c.left--; !ok {
		c.left = 0
	}
	return id, ok
}

func (c *nullsCursor) scan(tx *store.Tx, owner *Cursor) (uint32, bool) {
	if id, ok := c.scanRun(tx, owner); ok || c.id < c.end {
		return id, ok
	}
	for c.id, c.end = range tx.Labelled(c.label, c.end) {
		if id, ok := c.scanRun(tx, owner); ok || c.id < c.end {
			return id, ok
		}
	}
	return 0, false
}

// scanRun leaves some of the run unread only if it finds a node or is stopped.
func (c *nullsCursor) scanRun(tx *store.Tx, owner *Cursor) (uint32, bool) {
	for c.id < c.end && !owner.stops(1) {
		if c.id++; owner.index.Value(tx.Node(c.id - 1)).IsNull() {
			return c.id - 1, true
		}
	}
	return 0, false
}
