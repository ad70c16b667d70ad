package schema

import (
	"encoding/binary"
	"math"
	"strings"
)

// AppendKey appends bytes that stand for v in a hash table or an index.
//
// Two values have the same key exactly when [Order] finds them equal, no key is a
// prefix of another, and the keys of numbers sort as the numbers do. Property
// indexes store these keys, so they are part of the file format.
func (v Value) AppendKey(dst []byte) []byte {
	dst = append(dst, kindRanks[v.Kind()])
	switch v.Kind() {
	case KindNull:
		return dst
	case KindInt, KindFloat:
		dst = binary.BigEndian.AppendUint64(dst, sortableBits(v.Float()))
		return binary.BigEndian.AppendUint16(dst, uint16(v.roundingError()+1<<15))
	case KindString:
		return appendTextKey(dst, v.Text())
	case KindList, KindPath:
		for _, item := range v.List() {
			dst = item.AppendKey(dst)
		}
		return append(dst, 0)
	case KindMap:
		for _, f := range v.Map() {
			dst = f.Value.AppendKey(appendTextKey(append(dst, 1), f.Name))
		}
		return append(dst, 0)
	case KindDateTime, KindEdge:
		dst = binary.BigEndian.AppendUint64(dst, v.word^1<<63)
		return binary.BigEndian.AppendUint64(dst, uint64(v.small)<<32|uint64(v.head>>kindBits))
	default:
		return binary.BigEndian.AppendUint64(dst, v.word^1<<63)
	}
}

func sortableBits(f float64) uint64 {
	switch {
	case math.IsNaN(f):
		return math.MaxUint64
	case f < 0:
		return ^math.Float64bits(f)
	}
	return math.Float64bits(f) | 1<<63 // also makes one key of 0 and -0
}

func appendTextKey(dst []byte, s string) []byte {
	return append(append(dst, strings.ReplaceAll(s, "\x00", "\x00\xff")...), 0, 1)
}
