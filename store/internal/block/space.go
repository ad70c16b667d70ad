package block

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"iter"

	"go.etcd.io/bbolt"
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
func (b *block) after() []byte { return append(b.high[:len(b.high):len(b.high)], 0) }

type space struct {
	tx     *Tx
	name   string
	seed   uint32
	bucket *bbolt.Bucket
	cursor *bbolt.Cursor
}

// open reports whether the space has a bucket. It runs under the guard.
func (s *space) open() bool {
	if s.bucket == nil {
		name := []byte(s.name)
		if s.bucket = s.tx.bolt.Bucket(name); s.bucket == nil {
			return false
		}
		s.seed = crc32.Checksum(name, castagnoli)
		s.cursor = s.bucket.Cursor()
		s.bucket.FillPercent = 1 // blocks keep their own slack
	}
	return true
}

// find returns the block that covers key. An empty space has one empty block.
func (s *space) find(key []byte) block {
	found := block{high: lastKey}
	s.tx.guard(func() {
		if !s.open() {
			return
		}
		if b := s.verify(s.cursor.Seek(key)); b.covers(key) {
			found = b
		} else {
			s.tx.Damaged("%s has no block for key %x", s.name, key)
		}
	})
	return found
}

// verify touches every byte, so it runs under the guard.
func (s *space) verify(high, value []byte) block {
	end := len(value) - trailerSize
	if end >= 0 && len(high) <= bbolt.MaxKeySize && s.sum(high, value[:end+4]) == binary.LittleEndian.Uint32(value[end+4:]) {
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

// blocksFrom yields the block that covers key, and all after it.
func (s *space) blocksFrom(key []byte) iter.Seq[block] {
	return func(yield func(block) bool) {
		for b := s.find(key); yield(b) && !b.isLast(); {
			b = s.find(b.after())
		}
	}
}

func (s *space) blockCountHint() uint64 {
	if s.bucket == nil {
		return 0
	}
	return s.bucket.Sequence()
}

// put stores b, appending the trailer to its payload.
func (s *space) put(b block) {
	s.tx.guard(func() {
		if !s.open() {
			if _, err := s.tx.bolt.CreateBucket([]byte(s.name)); err != nil {
				s.tx.Fail(err)
				return
			}
			s.open()
			s.tx.header.names ^= s.seed
		}
		value := binary.LittleEndian.AppendUint32(append(b.payload, b.low...), uint32(len(b.low)))
		value = binary.LittleEndian.AppendUint32(value, s.sum(b.high, value))
		s.tx.Fail(s.bucket.Put(b.high, value))
		s.tx.header.largest = max(s.tx.header.largest, uint32(len(value)+len(b.high)))
		s.tx.written += int64(len(value))
		s.tx.touched++
	})
}

func (s *space) delete(high []byte) {
	s.tx.guard(func() { s.tx.Fail(s.bucket.Delete(high)) })
	s.tx.touched++
}

func (s *space) addToBlockCount(n int) {
	if n != 0 {
		s.tx.guard(func() { s.tx.Fail(s.bucket.SetSequence(uint64(max(0, int64(s.bucket.Sequence())+int64(n))))) })
	}
}

// Verify reads every block of a space, and so checks all checksums and that the
// blocks leave no gap.
func (tx *Tx) Verify(name string, stop func() bool) {
	s := space{tx: tx, name: name}
	var previous []byte
	for b := range s.blocksFrom(nil) {
		if !bytes.Equal(b.low, previous) {
			tx.Damaged("two blocks of %s overlap", name)
		}
		if previous = b.high; stop() {
			return
		}
	}
}
