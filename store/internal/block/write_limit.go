package block

import (
	"hash/maphash"

	"github.com/gstore-db/gstore/store/internal/page"
)

// watch lets long writes be stopped, and counts the memory of the blocks that wait for the commit.
type watch struct {
	check  func() error // nil while nobody watches
	credit int          // the work that may be done before the next check

	held      map[uint64]int32 // the bytes of each block, by a hash of its place
	heldBytes int64
}

const (
	unitsPerCheck = 1 << 12
	// editsPerPart is how many edits are applied at once, which takes a few milliseconds.
	editsPerPart = 1 << 14
)

// Watch has check called now and then while tx writes. If it fails, so does tx. Nil ends the watch.
func (tx *Tx) Watch(check func() error) { tx.watch.check, tx.watch.credit = check, unitsPerCheck }

// Stop notes units of work, each about an entry, and reports whether the transaction has failed.
// It is for the goroutine that writes.
func (tx *Tx) Stop(units int) bool {
	tx.watch.credit -= units
	return tx.watch.credit < 0 && tx.checkWatch()
}

func (tx *Tx) checkWatch() (failed bool) {
	if tx.watch.check != nil && tx.Err() == nil {
		tx.Fail(tx.watch.check())
	}
	if tx.watch.credit = -1; tx.Err() == nil {
		tx.watch.credit = unitsPerCheck
	}
	return tx.watch.credit < 0
}

// Held estimates the memory that the blocks put under a watch take, by the end of the commit.
func (tx *Tx) Held() int64 { return tx.watch.heldBytes }

var placeSeed = maphash.MakeSeed()

// hold notes that a block of this size replaces the one under b.high.
func (s *space) hold(b block, size int) {
	w := &s.tx.watch
	if w.check == nil {
		return
	}
	if w.held == nil {
		w.held = map[uint64]int32{}
	}
	// A block is held once by itself and once in its page. The first of a run brings a whole page with it.
	const entryBytes, bytesPerUnit = 128, 16
	bytes := int32(2*size + entryBytes)
	if _, follows := w.held[maphash.Bytes(placeSeed, b.low)+uint64(s.seed)]; !follows {
		bytes += page.Size
	}
	place := maphash.Bytes(placeSeed, b.high) + uint64(s.seed)
	w.heldBytes += int64(bytes - w.held[place])
	w.held[place] = bytes
	s.tx.Stop(int(bytes) / bytesPerUnit)
}
