package block

import (
	"slices"
	"strings"

	"github.com/gstore-db/gstore/store/internal/page"
)

// writer is the part of a [Tx] that only a writable one has.
type writer struct {
	batch   *page.Batch
	header  header
	written int64
}

// change runs an operation on a bucket, and keeps the header's sum of names up to date.
func (tx *Tx) change(b *page.Bucket, operation func() error) {
	if tx.err.Load() != nil {
		return
	}
	existed := b.Exists()
	if tx.checkPages(b.Name, operation()); b.Exists() != existed {
		tx.header.names ^= checksum(b.Name)
	}
}

func (tx *Tx) put(b *page.Bucket, key, value []byte) {
	tx.change(b, func() error { return b.Put(key, value) })
	tx.header.largest = max(tx.header.largest, uint32(len(key)+len(value)))
	tx.written += int64(len(value))
}

func (tx *Tx) delete(b *page.Bucket, key []byte) {
	tx.change(b, func() error { return b.Delete(key) })
}

// addToSequence follows a put.
func (tx *Tx) addToSequence(b *page.Bucket, n int) {
	if tx.err.Load() == nil {
		b.Sequence = uint64(max(0, int64(b.Sequence)+int64(n)))
	}
}

// Drop deletes the spaces that start with prefix. Their readers must not be used again.
func (tx *Tx) Drop(prefix string) {
	for _, name := range tx.Spaces(prefix) {
		if s := (space{tx: tx, name: name}); s.open() {
			tx.change(s.bucket, s.bucket.Drop)
		}
	}
}

// withChangedSpaces brings the committed names that start with prefix up to date.
func (tx *Tx) withChangedSpaces(names []string, prefix string) []string {
	dropped := map[string]bool{}
	for _, b := range tx.batch.Changed() {
		switch {
		case !strings.HasPrefix(b.Name, prefix):
		case b.Exists():
			names = append(names, b.Name)
		default:
			dropped[b.Name] = true
		}
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool { return dropped[name] })
}

// Finish writes the header, and returns nil if the changes may be committed. Nothing may follow it.
func (tx *Tx) Finish() error {
	if s := (space{tx: tx, name: headerBucket}); s.open() {
		tx.checkPages(headerBucket, s.bucket.Put([]byte(headerKey), tx.header.encode()))
	}
	return tx.Err()
}

// Written returns the bytes of the blocks put so far, which stay in memory until the commit.
func (tx *Tx) Written() int64 { return tx.written }

// ChangedSpaces returns how many spaces have been written or dropped.
func (tx *Tx) ChangedSpaces() int { return len(tx.batch.Changed()) }
