package store

import (
	"math"
	"slices"

	"github.com/gstore-db/gstore/store/internal/block"
)

// loadWriter applies writes in order on a goroutine of its own, with a checkpoint after each.
type loadWriter struct {
	writes chan func(*Tx)
	chunk  int // the most edits between two checkpoints
	ended  chan struct{}
	err    error // set before ended is closed
}

func startLoadWriter(tx *Tx, heldBytes int64) *loadWriter {
	// The queue lets the other work go on while a checkpoint waits for the disk.
	const bytesPerWrite = 128 << 10
	w := &loadWriter{writes: make(chan func(*Tx), heldBytes/bytesPerWrite), chunk: math.MaxInt, ended: make(chan struct{})}
	if tx.LabelStats(EveryNode).Nodes > 0 {
		w.chunk = 1024 // among stored data, each may rewrite a page of its own
	}
	go func() {
		defer close(w.ended)
		w.err = tx.Guard(func() error {
			for write := range w.writes {
				if write(tx); tx.Err() != nil {
					break
				}
			}
			return tx.Err()
		})
	}()
	return w
}

// queue has the writer apply sorted edits, which the caller must not change afterwards.
func queue[Edit any](w *loadWriter, edits []Edit, apply func(*Tx, []Edit)) error {
	if len(edits) == 0 {
		return nil
	}
	write := func(tx *Tx) {
		for chunk := range slices.Chunk(edits, min(w.chunk, len(edits))) {
			if apply(tx, chunk); tx.Checkpoint() != nil {
				return
			}
		}
	}
	select {
	case w.writes <- write:
		return nil
	case <-w.ended:
		return w.err
	}
}

// stop waits until all that was queued is applied.
func (w *loadWriter) stop() error {
	close(w.writes)
	<-w.ended
	return w.err
}

// entryBatch copies sorted entries, and hands them to the writer many at a time.
type entryBatch struct {
	writer  *loadWriter
	apply   func(*Tx, []block.Entry)
	entries []block.Entry
	arena   []byte
}

func (b *entryBatch) add(key, value []byte) error {
	const arenaBytes = 32 << 10
	if size := len(key) + len(value); len(b.arena)+size > cap(b.arena) {
		count := len(b.entries)
		if err := b.flush(); err != nil {
			return err
		}
		b.arena, b.entries = make([]byte, 0, max(arenaBytes, size)), make([]block.Entry, 0, count+count/8)
	}
	start, middle := len(b.arena), len(b.arena)+len(key)
	b.arena = append(append(b.arena, key...), value...)
	b.entries = append(b.entries, block.Entry{Key: b.arena[start:middle], Value: b.arena[middle:]})
	return nil
}

func (b *entryBatch) flush() error {
	entries := b.entries
	b.entries = nil
	return queue(b.writer, entries, b.apply)
}
