package page

import (
	"bytes"
	"cmp"
	"encoding/binary"
)

// A node is a branch or leaf page:
//
//	header   id uint64 | kind uint16 | count uint16 | overflow pages uint32
//	branch   count × (position uint32 | len(key) uint32 | child uint64), then the keys
//	leaf     count × (flags uint32 | position uint32 | len(key) uint32 | len(value) uint32),
//	         then each key with its value
//
// A position counts from its element. A branch's keys are the first keys of its children.
type node []byte

const (
	kindAt      = 8
	countAt     = 10
	overflowAt  = 12
	headerSize  = 16
	elementSize = 16

	branchKind   = 0x01
	leafKind     = 0x02
	recordKind   = 0x04
	freeListKind = 0x10

	plainFlags  = 0
	bucketFlags = 1

	// maxDepth is beyond any real tree, since a branch has at least two children.
	maxDepth = 48
)

func (n node) id() uint64   { return order.Uint64(n) }
func (n node) kind() uint16 { return order.Uint16(n[kindAt:]) }
func (n node) isLeaf() bool { return n.kind() == leafKind }
func (n node) len() int     { return int(order.Uint16(n[countAt:])) }

func (n node) extent() Extent { return Extent{n.id(), uint64(len(n) / Size)} }

func putHeader(data []byte, at Extent, kind uint16, count int) {
	order.PutUint64(data, at.First)
	order.PutUint16(data[kindAt:], kind)
	order.PutUint16(data[countAt:], uint16(count))
	order.PutUint32(data[overflowAt:], uint32(at.Pages-1))
}

// hasValidHeader reports whether the other methods are safe to call.
func (n node) hasValidHeader() bool {
	return len(n) >= headerSize && (n.isLeaf() || n.kind() == branchKind) && headerSize+n.len()*elementSize <= len(n)
}

func (n node) child(i int) uint64 { return order.Uint64(n[headerSize+i*elementSize+8:]) }
func (n node) flags(i int) uint32 { return order.Uint32(n[headerSize+i*elementSize:]) }

func (n node) valueSize(i int) uint64 {
	return uint64(order.Uint32(n[headerSize+i*elementSize+12:]))
}

// keyField returns how far into an element its position is, which the key's length follows.
func (n node) keyField() int {
	if n.isLeaf() {
		return 4
	}
	return 0
}

func (n node) keySpan(i, field int) (start, end uint64) {
	at := headerSize + i*elementSize
	fields := n[at+field : at+field+8]
	start = uint64(at) + uint64(order.Uint32(fields))
	return start, start + uint64(order.Uint32(fields[4:]))
}

// slice returns nil for what is out of bounds.
func (n node) slice(start, end uint64) []byte {
	if end > uint64(len(n)) {
		return nil
	}
	return n[start:end:end]
}

func (n node) key(i int) []byte { return n.slice(n.keySpan(i, n.keyField())) }

func (n node) value(i int) []byte {
	_, start := n.keySpan(i, n.keyField())
	return n.slice(start, start+n.valueSize(i))
}

// usedBytes returns the size of a node that has entries, without the rest of its last page.
func (n node) usedBytes() uint64 {
	last := n.len() - 1
	_, end := n.keySpan(last, n.keyField())
	if n.isLeaf() {
		end += n.valueSize(last)
	}
	return end
}

// A searchMode says which keys a search passes over. It is a result of bytes.Compare.
type searchMode int

const (
	less   searchMode = -1
	atMost searchMode = 0
)

func (mode searchMode) passes(key, sought []byte) bool { return compare(key, sought) <= int(mode) }

// compare is bytes.Compare, without a call for the node ids that most keys are.
func compare(a, b []byte) int {
	if len(a) != 4 || len(b) != 4 {
		return bytes.Compare(a, b)
	}
	return cmp.Compare(binary.BigEndian.Uint32(a), binary.BigEndian.Uint32(b))
}

// search returns the number of keys that mode passes over.
func (n node) search(key []byte, mode searchMode) int {
	low, high, field := 0, n.len(), n.keyField()
	for low < high {
		if mid := int(uint(low+high) / 2); mode.passes(n.slice(n.keySpan(mid, field)), key) {
			low = mid + 1
		} else {
			high = mid
		}
	}
	return low
}

// childFor returns the position of the child in which key belongs.
func (n node) childFor(key []byte) int { return max(0, n.search(key, atMost)-1) }

// isWellFormed reports whether n is laid out just as it is written: keys in order, with no
// gap between them, on no more pages than they need. The flags are those of a leaf's entries.
func (n node) isWellFormed(flags uint32) bool {
	next, field := uint64(headerSize+n.len()*elementSize), n.keyField()
	var previous []byte
	for i := range n.len() {
		start, end := n.keySpan(i, field)
		key := n.slice(start, end)
		if start != next || compare(previous, key) >= 0 {
			return false
		}
		if previous, next = key, end; n.isLeaf() {
			if next += n.valueSize(i); n.flags(i) != flags {
				return false
			}
		}
	}
	return next <= uint64(len(n)) && next+Size > uint64(len(n))
}
