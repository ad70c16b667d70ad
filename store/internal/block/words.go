package block

import (
	"encoding/binary"
	"unsafe"
)

var littleEndian = binary.NativeEndian.Uint16([]byte{1, 0}) == 1

// words reads b as little-endian numbers: in place where the machine allows, and
// otherwise from a copy. A space of lists keeps every key and value a multiple of
// four bytes long, which aligns them in their pages.
func words[T uint16 | uint32](b []byte) []T {
	size := int(unsafe.Sizeof(T(0)))
	if len(b) == 0 {
		return nil
	}
	if data := unsafe.Pointer(unsafe.SliceData(b)); littleEndian && uintptr(data)%uintptr(size) == 0 {
		return unsafe.Slice((*T)(data), len(b)/size)
	}
	copied := make([]T, len(b)/size)
	for i := range copied {
		for j := range size {
			copied[i] |= T(b[i*size+j]) << (8 * j)
		}
	}
	return copied
}

func appendIDs(dst []byte, ids []uint32) []byte {
	if littleEndian {
		return append(dst, unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(ids))), 4*len(ids))...)
	}
	for _, id := range ids {
		dst = binary.LittleEndian.AppendUint32(dst, id)
	}
	return dst
}

// IDKey returns an id as a key.
func IDKey(id uint32) []byte {
	var key [4]byte
	binary.BigEndian.PutUint32(key[:], id)
	return key[:]
}

// mergeIDs appends (old ∪ add) \ remove to dst. All are sorted.
func mergeIDs(dst, old, add, remove []uint32) []uint32 {
	if len(old) == 0 && len(remove) == 0 {
		return append(dst, add...)
	}
	for len(old) > 0 || len(add) > 0 {
		var id uint32
		switch {
		case len(add) == 0 || len(old) > 0 && old[0] < add[0]:
			id, old = old[0], old[1:]
		case len(old) == 0 || add[0] < old[0]:
			id, add = add[0], add[1:]
		default:
			id, old, add = old[0], old[1:], add[1:]
		}
		for len(remove) > 0 && remove[0] < id {
			remove = remove[1:]
		}
		if len(remove) == 0 || remove[0] != id {
			dst = append(dst, id)
		}
	}
	return dst
}
