package store

import "github.com/gstore-db/gstore/store/internal/block"

// loadWriter applies writes in order on a goroutine of its own.
type loadWriter struct {
	writes chan func(*Tx)
	ended  chan struct{}
	err    error // set before ended is closed
}

func startLoadWriter(db *DB, commitBytes int64) *loadWriter {
	// The queue lets the other work go on while a commit waits for the disk.
	const bytesPerWrite = 64 << 10
	w := &loadWriter{writes: make(chan func(*Tx), commitBytes/bytesPerWrite), ended: make(chan struct{})}
	go func() {
		defer close(w.ended)
		for more := true; more && w.err == nil; {
			w.err = db.update(func(tx *Tx) error {
				more = w.fill(tx, commitBytes)
				return nil
			})
		}
	}()
	return w
}

// fill applies writes until the transaction is large enough, and reports whether more may follow.
func (w *loadWriter) fill(tx *Tx, commitBytes int64) bool {
	const mostWrites = 1024 // bbolt is quadratic in the buckets that one transaction creates
	for n := 0; n < mostWrites && tx.blocks.Written() < commitBytes && tx.Err() == nil; n++ {
		write, ok := <-w.writes
		if !ok {
			return false
		}
		write(tx)
	}
	return true
}

// do queues a write, which must share no memory that the caller will change.
func (w *loadWriter) do(write func(*Tx)) error {
	select {
	case w.writes <- write:
		return nil
	case <-w.ended:
		return w.err
	}
}

// stop waits until all that was queued is committed.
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
	entries, apply := b.entries, b.apply
	if b.entries = nil; len(entries) == 0 {
		return nil
	}
	return b.writer.do(func(tx *Tx) { apply(tx, entries) })
}
