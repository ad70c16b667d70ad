package store

import (
	"encoding/binary"

	"github.com/gstore-db/gstore/store/internal/block"
)

// KeyCursor reads nodes in the order of their keys. The zero value is empty.
type KeyCursor struct{ entries block.Cursor }

// OpenKeys puts c before the first key in [low, high), or if backward after the last. The
// bounds must not change while c is in use.
func (tx *Tx) OpenKeys(c *KeyCursor, low, high []byte, backward bool) {
	tx.flushNodes()
	tx.keyTable().Open(&c.entries, low, high, backward)
}

// KeyShare estimates the part of all nodes whose keys are in [low, high).
func (tx *Tx) KeyShare(low, high []byte) float64 { return tx.keyTable().Share(low, high) }

// Next moves to the next node, and returns its key and id.
func (c *KeyCursor) Next() (key []byte, id uint32, ok bool) {
	if !c.entries.Next() {
		return nil, 0, false
	}
	e := c.entries.Entry()
	return e.Key, binary.BigEndian.Uint32(e.Value), true
}

// Skip passes over at least n nodes or all that are left, and returns how many.
func (c *KeyCursor) Skip(n int64) int64 { return c.entries.Skip(n) }
