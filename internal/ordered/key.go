package ordered

import (
	"bytes"
	"crypto/sha256"

	"github.com/gstore-db/gstore/schema"
)

// A sort key is that of [schema.Value.AppendKey], but for the zone's offset in each date-time. There
// it is a zero and 24 signed bits, which put the negative offsets last. Here it is those bits with
// the top one flipped, and then the zero. docs/format.md has both, and the room left for more kinds.

// The first byte of a value's key.
const (
	mapTag      = 1
	nodeTag     = 2
	edgeTag     = 3
	listTag     = 4
	pathTag     = 5
	dateTimeTag = 6
	dateTag     = 7
	stringTag   = 8
	boolTag     = 9
	numberTag   = 10
	nullTag     = 11
	hashedTag   = 0xfe
)

const offsetSize = 4

// fixedSizes has the length of a key by its first byte, or 0 where that varies.
var fixedSizes = [256]int{nodeTag: 9, edgeTag: 17, dateTimeTag: 17, dateTag: 9, boolTag: 9, numberTag: 11, nullTag: 1}

var (
	// NullKey is the key of null.
	NullKey        = []byte{nullTag}
	firstHashedKey = []byte{hashedTag}
	pastAllKeys    = []byte{0xff, 0xff, 0xff, 0xff}
)

// AppendSortKey appends bytes that sort as [schema.Order] sorts values. No key is a prefix of another.
func AppendSortKey(dst []byte, v schema.Value) []byte {
	key := v.AppendKey(dst)
	toSortKey(key[len(dst):])
	return key
}

// AppendSetKey appends the key of format 1 for a value, which is a hash if the value is long.
func AppendSetKey(dst []byte, v schema.Value) []byte {
	const longest = 200
	key := v.AppendKey(dst)
	if len(key)-len(dst) <= longest {
		return key
	}
	sum := sha256.Sum256(key[len(dst):])
	return append(append(dst, hashedTag), sum[:]...)
}

// IsHashed reports whether a set's key is that of a long value.
func IsHashed(setKey []byte) bool { return setKey[0] == hashedTag }

func mayHoldDateTime(key []byte) bool { return len(key) > 0 && key[0] <= dateTimeTag }

// toSortKey changes the result of [schema.Value.AppendKey] in place.
func toSortKey(key []byte) {
	if mayHoldDateTime(key) {
		skipValue(key, 0, func(at int) {
			key[at], key[at+1], key[at+2], key[at+3] = key[at+1]^0x80, key[at+2], key[at+3], 0
		})
	}
}

// beforeOffset returns the part of a key before the offset of its first date-time, or nil if it
// has none. Both forms of a key agree up to there. The key may be cut short.
func beforeOffset(key []byte) (prefix []byte) {
	if mayHoldDateTime(key) {
		skipValue(key, 0, func(at int) {
			if prefix == nil {
				prefix = key[:at]
			}
		})
	}
	return prefix
}

// skipValue returns where the value that starts at a position ends. It passes visit the position
// of each date-time's offset.
func skipValue(key []byte, at int, visit func(offsetAt int)) int {
	if at >= len(key) {
		return len(key)
	}
	switch tag := key[at]; tag {
	case stringTag:
		return skipText(key, at+1)
	case listTag, pathTag, mapTag:
		for at++; at < len(key) && key[at] != 0; at = skipValue(key, at, visit) {
			if tag == mapTag {
				at = skipText(key, at+1)
			}
		}
		return at + 1
	default:
		end := at + max(1, fixedSizes[tag])
		if tag == dateTimeTag && end-offsetSize < len(key) {
			visit(end - offsetSize)
		}
		return end
	}
}

func skipText(key []byte, at int) int {
	if n := bytes.Index(key[at:], []byte{0, 1}); n >= 0 {
		return at + n + 2
	}
	return len(key)
}

// HasNull reports whether one of the values whose sort keys follow each other in key is null.
func HasNull(key []byte) bool {
	for at := 0; at < len(key); at = skipValue(key, at, func(int) {}) {
		if key[at] == nullTag {
			return true
		}
	}
	return false
}
