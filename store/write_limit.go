package store

import (
	"context"
	"fmt"
)

// What one write takes beyond its own bytes, at the peak of gathering and applying it.
const (
	nodeBytes           = 160
	keyBytes            = 160
	pairBytes           = 96
	parallelEdgesBytes  = 320 // the bitmap of a pair
	edgePropertiesBytes = 200
	deletionBytes       = 64
	// A logged change is kept to the end, and is copied and sorted for each index in turn.
	loggedNodeBytes = 480
	loggedPairBytes = 160
	loggedEdgeBytes = 400
	// dataCopies counts the bytes of a record as gathered, in its block and in its page.
	dataCopies = 3
)

// unitsPerLookup is the work of finding a stored record, for [Tx.Stop].
const unitsPerLookup = 4

// writeMemory estimates the memory of a transaction's writes.
type writeMemory struct {
	afford       func() error // nil if there is no limit
	nodes, edges int64        // not yet applied
	kept         int64        // until the transaction ends
}

// LimitWrites holds the writes of tx to a deadline and a memory limit, until it is called again.
// afford, which may be nil, should consult [Tx.WriteMemory]. If it fails before a write, that write
// is refused. If either ends while writes are being applied, the transaction fails.
func (tx *Tx) LimitWrites(ctx context.Context, afford func() error) {
	if tx.write == nil {
		return
	}
	if tx.write.memory.afford = afford; afford == nil && ctx.Done() == nil {
		tx.blocks.Watch(nil)
		return
	}
	tx.blocks.Watch(func() error {
		err := context.Cause(ctx)
		if err == nil && afford != nil {
			err = afford()
		}
		if err != nil {
			return fmt.Errorf("applying the transaction's writes: %w", err)
		}
		return nil
	})
}

// WriteMemory estimates the most memory that the writes so far will take by the end of the commit.
func (tx *Tx) WriteMemory() int64 {
	if tx.write == nil {
		return 0
	}
	m := &tx.write.memory
	return m.nodes + m.edges + m.kept + tx.blocks.Held()
}

// BytesWritten returns the size of the blocks that the transaction has written and still holds.
func (tx *Tx) BytesWritten() int64 { return tx.blocks.Written() }

// AddWriteMemory counts memory that is taken to bring what is derived from the graph up to date. Negative bytes give it back.
func (tx *Tx) AddWriteMemory(bytes int64) {
	if tx.write != nil {
		tx.write.memory.kept += bytes
	}
}

// Stop notes work towards applying writes, in units of about an entry, and reports whether the transaction
// has failed, as when a limit of [Tx.LimitWrites] is passed. It is for the goroutine that writes.
func (tx *Tx) Stop(units int) bool { return tx.blocks.Stop(units) }

// affordWrite precedes each write of a node or an edge.
func (tx *Tx) affordWrite() error {
	if err := tx.checkWritable(); err != nil || tx.write.memory.afford == nil {
		return err
	}
	return tx.write.memory.afford()
}

// noteNode precedes putting data in the place of what has been gathered for a node.
func (tx *Tx) noteNode(id uint32, data []byte) {
	m := &tx.write.memory
	old, gathered := tx.write.nodes[id]
	if m.nodes += dataCopies * int64(len(data)-len(old)); !gathered {
		m.nodes += nodeBytes + tx.ifLogged(loggedNodeBytes)
	}
}

func (tx *Tx) noteKey(key string) { tx.write.memory.nodes += keyBytes + dataCopies*int64(len(key)) }

func (tx *Tx) ifLogged(bytes int64) int64 {
	if tx.logsChanges() {
		return bytes
	}
	return 0
}
