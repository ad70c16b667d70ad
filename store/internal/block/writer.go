package block

import (
	"runtime/debug"
	"slices"
	"strings"
	"sync"

	"go.etcd.io/bbolt"

	"github.com/gstore-db/gstore/store/internal/page"
)

// writer is the part of a [Tx] that calls bbolt. It vets each page before bbolt reads it.
type writer struct {
	mu      sync.Mutex // bbolt wants one goroutine at a time, and several may be reading
	bolt    *bbolt.Tx
	vetter  page.Vetter
	buckets map[string]*bucket
	changed []*bucket
	shadow  *Shadow // nil unless spaces are redirected

	header  header
	touched int64 // blocks put or deleted
	written int64
}

// bucket is what all readers of one space share in a writable transaction.
type bucket struct {
	name    string
	before  page.Tree // the pages that bbolt may read for it
	changed bool
	bolt    *bbolt.Bucket // set if it is changed, unless it was dropped
	cursor  *bbolt.Cursor
}

func (tx *Tx) bucketOf(name string, before page.Tree) *bucket {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	b := tx.buckets[name]
	if b == nil {
		b = &bucket{name: name, before: before}
		tx.buckets[name] = b
	}
	return b
}

// guard runs a call into bbolt, which panics at what it does not expect.
func (tx *Tx) guard(call func()) {
	if tx.err.Load() != nil {
		return
	}
	tx.mu.Lock()
	defer tx.mu.Unlock()
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			tx.Damaged("a page cannot be read (%v)", cause)
		}
	}()
	call()
}

func (tx *Tx) vet(b *bucket, key []byte, reach page.Reach) bool {
	return tx.sound(b.name, tx.vetter.Vet(&b.before, key, reach))
}

// change vets the way to the name of b, and hands b over to bbolt.
func (tx *Tx) change(b *bucket, reach page.Reach) bool {
	if names := tx.names(); !tx.sound(namesTree, tx.vetter.Vet(&names, bytesOf(b.name), reach)) {
		return false
	}
	if !b.changed {
		b.changed, tx.changed = true, append(tx.changed, b)
	}
	return true
}

// writable opens or creates the bucket.
func (tx *Tx) writable(b *bucket) bool {
	if b.bolt != nil {
		return true
	}
	if !tx.mayWrite(b) || !tx.change(b, page.Put) {
		return false
	}
	opened, err := tx.bolt.CreateBucketIfNotExists([]byte(b.name))
	if tx.Fail(err); err != nil {
		return false
	}
	if !b.before.Exists() {
		tx.header.names ^= checksum(b.name)
	}
	opened.FillPercent = 1 // blocks keep their own slack
	b.bolt, b.cursor = opened, opened.Cursor()
	return true
}

func (tx *Tx) seekChanged(b *bucket, key []byte) (found, value []byte) {
	tx.guard(func() {
		if b.bolt != nil && tx.vet(b, key, page.Seek) {
			found, value = b.cursor.Seek(key)
		}
	})
	return found, value
}

func (tx *Tx) put(b *bucket, key, value []byte) {
	tx.guard(func() {
		if tx.vet(b, key, page.Put) && tx.writable(b) {
			tx.Fail(b.bolt.Put(key, value))
		}
	})
	tx.header.largest = max(tx.header.largest, uint32(len(key)+len(value)))
	tx.written += int64(len(value))
	tx.touched++
}

func (tx *Tx) delete(b *bucket, key []byte) {
	tx.guard(func() {
		if tx.vet(b, key, page.Delete) && tx.writable(b) {
			tx.Fail(b.bolt.Delete(key))
		}
	})
	tx.touched++
}

// addToSequence follows a put.
func (tx *Tx) addToSequence(b *bucket, n int) {
	tx.guard(func() { tx.Fail(b.bolt.SetSequence(uint64(max(0, int64(b.bolt.Sequence())+int64(n))))) })
}

// Drop deletes the spaces that start with prefix. Their readers must not be used again.
func (tx *Tx) Drop(prefix string) {
	if tx.writer != nil && tx.shadow != nil {
		tx.shadow.Cover(prefix)
		prefix = tx.shadow.prefix + prefix
	}
	for _, name := range tx.Spaces(prefix) {
		tx.drop(name)
	}
}

func (tx *Tx) drop(name string) {
	s := space{tx: tx, name: name}
	if !s.open() {
		return
	}
	tx.guard(func() {
		if b := s.bucket; tx.sound(name, b.before.Verify()) && tx.change(b, page.Delete) {
			tx.Fail(tx.bolt.DeleteBucket([]byte(name)))
			*b = bucket{name: name, changed: true}
		}
	})
	tx.header.names ^= s.seed
	tx.touched++
}

// withChangedSpaces brings the committed names that start with prefix up to date.
func (tx *Tx) withChangedSpaces(names []string, prefix string) []string {
	tx.mu.Lock()
	defer tx.mu.Unlock()
	names = slices.DeleteFunc(names, func(name string) bool { return tx.buckets[name] != nil && tx.buckets[name].changed })
	for _, b := range tx.changed {
		if b.bolt != nil && strings.HasPrefix(b.name, prefix) {
			names = append(names, b.name)
		}
	}
	slices.Sort(names)
	return names
}

// Finish writes the header, and reports whether the transaction may commit. Nothing may follow it.
func (tx *Tx) Finish() error {
	if s := (space{tx: tx, name: headerBucket}); s.open() {
		tx.guard(func() {
			if key := []byte(headerKey); tx.vet(s.bucket, key, page.Put) && tx.writable(s.bucket) {
				tx.Fail(s.bucket.bolt.Put(key, tx.header.encode()))
			}
		})
	}
	return tx.Err()
}

// Written returns the bytes of the blocks put so far, which bbolt holds until commit.
func (tx *Tx) Written() int64 { return tx.written }

// ChangedSpaces returns how many spaces have been written or dropped.
func (tx *Tx) ChangedSpaces() int { return len(tx.changed) }

// GrowthBound is the most by which committing can lengthen the file. A touched block
// dirties a path of pages, and a leaf and its sibling that hold a few blocks each.
func (tx *Tx) GrowthBound() int64 {
	const path, blocksInLeaves, freeListShare = 16 * page.Size, 8, 256
	return 2*tx.written + (tx.touched+1)*(path+blocksInLeaves*int64(tx.header.largest)) + tx.file.Size()/freeListShare
}
