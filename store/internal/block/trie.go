package block

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"hash/maphash"

	"github.com/gstore-db/gstore/internal/stoppable"
)

// A key of a trie is cut into segments, and each is an entry of a table. First segments are the
// keys of the trie's own space. The others are in the space with "+" after its name, each under
//
//	the first bytes of the whole key | SHA-256 of the entry's key of the segment before | segment
//
// where the first part only keeps the segments of neighbouring keys close. The value of a key's
// last segment is empty. That of any other is a uvarint: how many keys go through it.
const (
	segmentSize  = 240
	localitySize = 12
	parentSize   = localitySize + sha256.Size
)

// Trie is a sorted set of keys of any length. A short key takes one entry of a table.
// No key may be a prefix of another, or start with four bytes 0xff.
type Trie struct{ heads, tails Table }

// Trie returns a new reader of the named trie.
func (tx *Tx) Trie(name string) *Trie {
	return &Trie{*tx.Table(name), *tx.Table(name + "+")}
}

// Share is like [Table.Share].
func (t *Trie) Share(low, high []byte) float64 { return t.heads.Share(low, high) }

func (t *Trie) hasLongKeys() bool { return t.tails.space.open() && t.tails.space.exists() }

// appendParent appends what the entries below the one with this key start with.
func appendParent(dst, entryKey []byte) []byte {
	sum := sha256.Sum256(entryKey)
	return append(append(dst, entryKey[:localitySize]...), sum[:]...)
}

func keysThrough(value []byte) int64 {
	n, _ := binary.Uvarint(value)
	return int64(n)
}

// segment is a change to the number of keys that end at an entry, or go through it.
type segment struct {
	entryKey []byte
	isLast   bool
	growth   int64
}

// segments is those of some keys, for the two tables.
type segments struct{ heads, tails []segment }

func (s *segments) add(key []byte, growth int64) {
	n := min(len(key), segmentSize)
	entryKey := key[:n]
	s.heads = append(s.heads, segment{entryKey, n == len(key), growth})
	for key = key[n:]; len(key) > 0; key = key[n:] {
		n = min(len(key), segmentSize)
		entryKey = append(appendParent(make([]byte, 0, parentSize+n), entryKey), key[:n]...)
		s.tails = append(s.tails, segment{entryKey, n == len(key), growth})
	}
}

// Apply adds keys that the trie lacks, and removes keys that it has. They may be in any order.
func (t *Trie) Apply(add, remove [][]byte) {
	s := segments{heads: make([]segment, 0, len(add)+len(remove))}
	for _, key := range add {
		s.add(key, 1)
	}
	for _, key := range remove {
		s.add(key, -1)
	}
	applySegments(&t.heads, s.heads)
	applySegments(&t.tails, s.tails)
}

func applySegments(table *Table, changes []segment) {
	stoppable.Sort(changes, table.space.tx, func(a, b segment) int { return bytes.Compare(a.entryKey, b.entryKey) })
	edits := make([]Entry, 0, len(changes))
	for len(changes) > 0 && !table.space.tx.Stop(1) {
		s := changes[0]
		for changes = changes[1:]; len(changes) > 0 && bytes.Equal(changes[0].entryKey, s.entryKey); changes = changes[1:] {
			s.growth += changes[0].growth
		}
		if s.growth == 0 {
			continue
		}
		edit := Entry{Key: s.entryKey}
		if s.isLast && s.growth > 0 {
			edit.Value = []byte{}
		} else if !s.isLast {
			if n := keysThrough(table.Get(s.entryKey)) + s.growth; n > 0 {
				edit.Value = binary.AppendUvarint(nil, uint64(n))
			}
		}
		edits = append(edits, edit)
	}
	if len(edits) > 0 {
		table.Apply(edits)
	}
}

// IsWhole reports whether every segment belongs to as many keys as it says. It gives up if stop says so.
func (t *Trie) IsWhole(stop func() bool) bool {
	if !t.hasLongKeys() {
		return t.hasOnlyLastSegments(stop)
	}
	var sum uint64 // over all segments, of a hash for each key that has it
	var c TrieCursor
	var s segments
	seed := maphash.MakeSeed()
	for t.Open(&c, nil, lastKey, false); c.Next() && !stop(); {
		s = segments{s.heads[:0], s.tails[:0]}
		s.add(c.Key(), 1)
		sum += maphash.Bytes(seed, s.heads[0].entryKey)
		for _, tail := range s.tails {
			sum += maphash.Bytes(seed, tail.entryKey)
		}
	}
	for _, table := range []*Table{&t.heads, &t.tails} {
		for e := range table.From(nil) {
			if sum -= maphash.Bytes(seed, e.Key) * uint64(max(1, keysThrough(e.Value))); stop() {
				return false
			}
		}
	}
	return sum == 0
}

func (t *Trie) hasOnlyLastSegments(stop func() bool) bool {
	for e := range t.heads.From(nil) {
		if len(e.Value) > 0 || stop() {
			return false
		}
	}
	return true
}
