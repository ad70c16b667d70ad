package page

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/fnv"
	"unsafe"

	"go.etcd.io/bbolt"
)

// Size is the size of a page on every machine, since blocks are cut to fit it.
const Size = 4096

// Pages 0 and 1 each hold a commit record, and commits overwrite them in turn. After
// the page header come these fields.
const (
	commitRecords = 2

	rootAt     = 16
	freeListAt = 32
	commitAt   = 48
	checksumAt = 56
	recordSize = 64
)

var order = binary.NativeEndian

// File is one commit of a mapped file. It is safe for many goroutines.
type File struct {
	data           []byte
	root, freeList uint64
	avoided        Set
}

// ErrOvertaken means that two later commits have overwritten the record of a transaction's commit.
var ErrOvertaken = errors.New("the record of its last commit cannot be found")

// Of returns the commit that tx started from. It is valid until tx ends or starts to commit.
// The caller must know that the file is as long as tx.Size says.
func Of(tx *bbolt.Tx) (File, error) {
	info := tx.DB().Info()
	if info.PageSize != Size || tx.Size() < commitRecords*Size {
		return File{}, errors.New("its pages are not those of a gstore file")
	}
	commit := uint64(tx.ID())
	if tx.Writable() {
		commit--
	}
	f := File{data: unsafe.Slice(*(**byte)(unsafe.Pointer(&info.Data)), tx.Size())}
	for slot := range commitRecords {
		if record, ok := f.record(slot); ok && order.Uint64(record[commitAt:]) == commit {
			f.root, f.freeList = order.Uint64(record[rootAt:]), order.Uint64(record[freeListAt:])
			return f, nil
		}
	}
	return File{}, ErrOvertaken
}

// record copies before it verifies, since a writer may be at work.
func (f *File) record(slot int) (record [recordSize]byte, ok bool) {
	copy(record[:], f.data[slot*Size+headerSize:])
	sum := fnv.New64a()
	sum.Write(record[:checksumAt])
	return record, sum.Sum64() == order.Uint64(record[checksumAt:])
}

// HasBothRecords reports whether both commit records are whole. If the newer one is not,
// bbolt goes back to the commit before it without a word. No commit may be under way.
func (f *File) HasBothRecords() bool {
	_, first := f.record(0)
	_, second := f.record(1)
	return first && second
}

// Size returns the bytes that the commit spans.
func (f *File) Size() int64 { return int64(len(f.data)) }

func (f *File) pages() uint64 { return uint64(len(f.data) / Size) }

// page returns a page with its overflow, or nil if it is not in the file or has another's id.
func (f *File) page(id uint64) []byte {
	if id < commitRecords || id >= f.pages() {
		return nil
	}
	p := f.data[id*Size:]
	size := (uint64(order.Uint32(p[overflowAt:])) + 1) * Size
	if order.Uint64(p) != id || size > uint64(len(p)) {
		return nil
	}
	return p[:size:size]
}

func (f *File) node(id uint64) (node, error) {
	if f.avoided.has(id) {
		return nil, fmt.Errorf("page %d is both free and in use", id)
	}
	if n := node(f.page(id)); n.hasSoundHeader() && n.len() > 0 {
		return n, nil
	}
	return nil, malformed(id)
}

func malformed(id uint64) error { return fmt.Errorf("page %d is malformed", id) }
