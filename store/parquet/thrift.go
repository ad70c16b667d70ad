package parquet

import "encoding/binary"

// The types of Thrift's compact protocol that Parquet uses.
const (
	thriftStop = iota
	thriftTrue
	thriftFalse
	thriftByte
	thriftInt16
	thriftInt32
	thriftInt64
	thriftDouble
	thriftBinary
	thriftList
	thriftSet
	_ // a map
	thriftStruct
)

// thriftScanner steps over Thrift values without allocating, to prove that all they declare is there.
type thriftScanner struct{ rest []byte }

func (w *thriftScanner) take(n uint64) bool {
	ok := n <= uint64(len(w.rest))
	if ok {
		w.rest = w.rest[n:]
	}
	return ok
}

func (w *thriftScanner) number() (uint64, bool) {
	n, size := binary.Uvarint(w.rest)
	return n, size > 0 && w.take(uint64(size))
}

// tag reads a byte that has a small number above a type.
func (w *thriftScanner) tag() (small uint64, kind byte, ok bool) {
	if len(w.rest) == 0 {
		return 0, 0, false
	}
	small, kind = uint64(w.rest[0]>>4), w.rest[0]&0xf
	return small, kind, w.take(1)
}

func (w *thriftScanner) skip(kind byte, depth int) bool {
	const deepest = 32
	switch kind {
	case thriftTrue, thriftFalse, thriftByte:
		return w.take(1)
	case thriftInt16, thriftInt32, thriftInt64:
		_, ok := w.number()
		return ok
	case thriftDouble:
		return w.take(8)
	case thriftBinary:
		n, ok := w.number()
		return ok && w.take(n)
	case thriftList, thriftSet:
		return depth < deepest && w.skipItems(depth+1)
	case thriftStruct:
		return depth < deepest && w.skipFields(depth+1)
	}
	return false
}

func (w *thriftScanner) skipItems(depth int) bool {
	const countFollows = 0xf
	count, kind, ok := w.tag()
	if count == countFollows {
		count, ok = w.number()
	}
	for ; ok && count > 0; count-- {
		ok = w.skip(kind, depth)
	}
	return ok
}

func (w *thriftScanner) skipFields(depth int) bool {
	for {
		step, kind, ok := w.tag()
		if kind == thriftStop {
			return ok && step == 0
		}
		if step == 0 { // the field's id follows
			_, ok = w.number()
		}
		if !ok || kind != thriftTrue && kind != thriftFalse && !w.skip(kind, depth) {
			return false
		}
	}
}
