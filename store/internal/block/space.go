package block

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"iter"

	"github.com/gstore-db/gstore/store/internal/page"
)

// A block holds the keys in (low, high], and is stored under high:
//
//	payload | low | len(low) uint32 | crc uint32
//
// The first block's low is empty and the last one's high is lastKey. The CRC-32C
// covers the space's name, high and the rest of the value. Numbers in values are
// little-endian; those in keys are big-endian, so that they sort.
//
// A space that has never been written has no bucket. The bucket's sequence number
// counts its blocks, as a hint for caching only.
type block struct {
	low, high, payload []byte
}

const trailerSize = 8

// lastKey is no less than any key: it is no node id, and starts no UTF-8 text.
var lastKey = []byte{0xff, 0xff, 0xff, 0xff}

func (b *block) isLast() bool { return bytes.Equal(b.high, lastKey) }

func (b *block) covers(key []byte) bool {
	return b.high != nil && bytes.Compare(key, b.high) <= 0 && (len(b.low) == 0 || bytes.Compare(b.low, key) < 0)
}

// after returns the least key of the next block.
func (b *block) after() []byte { return successor(b.high) }

func successor(key []byte) []byte { return append(key[:len(key):len(key)], 0) }

type space struct {
	tx           *Tx
	name         string
	*sharedSpace              // nil until opened
	cursor       page.Cursor  // on the space as it was last committed
	bucket       *page.Bucket // nil if the transaction is read-only
	searches     uint64       // of a writer, which shares no count
}

// open reports whether the space may be read.
func (s *space) open() bool {
	if s.tx.err.Load() != nil {
		return false
	}
	switch {
	case s.sharedSpace != nil:
		return true
	case s.tx.writer == nil:
		s.sharedSpace = s.tx.open(s.name)
	default:
		if bucket, err := s.tx.batch.Bucket(s.name); s.tx.checkPages(s.name, err) {
			s.bucket, s.sharedSpace = bucket, &sharedSpace{tree: bucket.Committed(), seed: checksum(s.name)}
		}
	}
	if s.sharedSpace != nil {
		s.cursor.Tree = s.tree
	}
	return s.sharedSpace != nil
}

// open returns nil if the file is damaged.
func (tx *Tx) open(name string) *sharedSpace {
	if tx.cache != nil {
		if o, ok := tx.cache.spaces.Load(name); ok {
			return o.(*sharedSpace)
		}
	}
	tree, err := tx.file.Bucket(bytesOf(name))
	if !tx.checkPages(name, err) {
		return nil
	}
	o := &sharedSpace{tree: tree, seed: checksum(name)}
	if tx.cache != nil {
		tx.cache.spaces.Store(name, o)
	}
	return o
}

// isChanged reports whether the cursor is out of date.
func (s *space) isChanged() bool { return s.bucket != nil && s.bucket.IsChanged() }

func (s *space) exists() bool {
	if s.isChanged() {
		return s.bucket.Exists()
	}
	return s.cursor.Exists()
}

// seek returns the first stored entry from key on, or after key.
func (s *space) seek(key []byte, after bool) (high, value []byte) {
	var err error
	switch {
	case !s.open() || !s.exists():
	case s.isChanged() && after:
		high, value, err = s.bucket.After(key)
	case s.isChanged():
		high, value, err = s.bucket.Seek(key)
	case after:
		high, value, err = s.cursor.After(key)
	default:
		high, value, err = s.cursor.Seek(key)
	}
	s.tx.checkPages(s.name, err)
	return high, value
}

// find returns the block that covers key. An empty space has one empty block.
func (s *space) find(key []byte) block {
	if high, value := s.seek(key, false); s.exists() {
		if b := s.verify(high, value); b.covers(key) {
			return b
		}
		s.tx.Damaged("%s has no block for key %x", s.name, key)
	}
	return block{high: lastKey}
}

// next returns the block after b, which is not the last.
func (s *space) next(b block) block {
	if s.isChanged() { // perhaps since b was read
		return s.find(b.after())
	}
	if next := s.verify(s.seek(b.high, true)); bytes.Equal(next.low, b.high) {
		return next
	}
	s.tx.Damaged("%s has no block after key %x", s.name, b.high)
	return block{high: lastKey}
}

func (s *space) verify(high, value []byte) block {
	end := len(value) - trailerSize
	if end >= 0 && s.sum(high, value[:end+4]) == binary.LittleEndian.Uint32(value[end+4:]) {
		if start := end - int(binary.LittleEndian.Uint32(value[end:])); start >= 0 && start <= end {
			return block{low: value[start:end], high: high, payload: value[:start]}
		}
	}
	s.tx.Damaged("a block of %s fails its checksum", s.name)
	return block{}
}

func (s *space) sum(high, body []byte) uint32 {
	return crc32.Update(crc32.Update(s.seed, castagnoli, high), castagnoli, body)
}

// blocks yields all blocks in order.
func (s *space) blocks() iter.Seq[block] {
	return func(yield func(block) bool) {
		for b := s.find(nil); yield(b) && !b.isLast(); {
			b = s.next(b)
		}
	}
}

// put stores b, appending the trailer to its payload.
func (s *space) put(b block) {
	if s.open() {
		value := binary.LittleEndian.AppendUint32(append(b.payload, b.low...), uint32(len(b.low)))
		s.hold(b, len(value))
		s.tx.put(s.bucket, b.high, binary.LittleEndian.AppendUint32(value, s.sum(b.high, value)))
	}
}

func (s *space) delete(high []byte) { s.tx.delete(s.bucket, high) }

func (s *space) addToBlockCount(n int) {
	if n != 0 {
		s.tx.addToSequence(s.bucket, n)
	}
}

// Verify checks every page and block of a space, and that the blocks leave no gap.
func (tx *Tx) Verify(name string, stop func() bool) {
	s := space{tx: tx, name: name}
	for range s.blocks() {
		if stop() {
			return
		}
	}
	tx.checkPages(name, s.cursor.Verify())
}
