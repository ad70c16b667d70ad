package page

import (
	"errors"
	"hash/fnv"
)

// CommitRecord is a commit record: writing it is what commits.
type CommitRecord struct {
	Commit   uint64 // its number
	Root     uint64 // the root page of the tree of the buckets' names
	FreeList uint64
	Pages    uint64 // how many the commit spans
}

// Pages 0 and 1 hold the records of the last even and the last odd commit:
//
//	page header | magic uint32 | version uint32 | page size uint32 | 0 uint32 |
//	root | 0 | free list | pages | commit | FNV-1a of all that follows the page header
//
// Fields with no type are uint64s. The end of the page is a [trailer].
const (
	recordPages = 2
	// HeadSize is the size of the two pages that hold the commit records.
	HeadSize = recordPages * Size

	magic         = 0xed0cdaed
	layoutVersion = 2

	magicAt    = headerSize
	versionAt  = 20
	pageSizeAt = 24
	rootAt     = 32
	freeListAt = 48
	pagesAt    = 56
	commitAt   = 64
	checksumAt = 72
	recordSize = 80
)

// rawRecord is the start of a page that should hold a record.
type rawRecord [recordSize]byte

// Offset returns where in the file the record belongs.
func (r CommitRecord) Offset() int64 { return int64(r.Commit%recordPages) * Size }

func (r CommitRecord) encode() (raw rawRecord) {
	putHeader(raw[:], Extent{r.Commit % recordPages, 1}, recordKind, 0)
	order.PutUint32(raw[magicAt:], magic)
	order.PutUint32(raw[versionAt:], layoutVersion)
	order.PutUint32(raw[pageSizeAt:], Size)
	order.PutUint64(raw[rootAt:], r.Root)
	order.PutUint64(raw[freeListAt:], r.FreeList)
	order.PutUint64(raw[pagesAt:], r.Pages)
	order.PutUint64(raw[commitAt:], r.Commit)
	order.PutUint64(raw[checksumAt:], checksum(raw[magicAt:checksumAt]))
	return raw
}

func checksum(data []byte) uint64 {
	sum := fnv.New64a()
	sum.Write(data)
	return sum.Sum64()
}

func (raw *rawRecord) decode() (r CommitRecord, intact bool) {
	r = CommitRecord{
		Commit: order.Uint64(raw[commitAt:]), Root: order.Uint64(raw[rootAt:]),
		FreeList: order.Uint64(raw[freeListAt:]), Pages: order.Uint64(raw[pagesAt:]),
	}
	want := r.encode()
	return r, string(raw[magicAt:]) == string(want[magicAt:])
}

// Head is the two pages that hold the commit records.
type Head [HeadSize]byte

// pageOf returns the page that the record of a commit belongs on.
func (h *Head) pageOf(commit uint64) []byte { return h[commit%recordPages*Size:][:Size] }

func (h *Head) record(commit uint64) (r CommitRecord, intact bool) {
	r, intact = (*rawRecord)(h.pageOf(commit)).decode()
	return r, intact && r.Commit%recordPages == commit%recordPages
}

// Holds reports whether r is in its place, and intact.
func (h *Head) Holds(r CommitRecord) bool {
	found, intact := h.record(r.Commit)
	return intact && found == r
}

// Put replaces the record two commits before r, and returns the page to write at r.Offset.
func (h *Head) Put(r CommitRecord) []byte {
	p, raw := h.pageOf(r.Commit), r.encode()
	old := rawRecord(p)
	clear(p)
	copy(p, raw[:])
	trailer{old: old, new: raw}.put(p)
	return p
}

// The errors of [Head.Latest].
var (
	ErrNoRecord      = errors.New("it does not start as a gstore file does")
	ErrRecordDamaged = errors.New("the record of one of its last two commits cannot be read")
)

// Latest returns the commit that the file is at. A record that a power loss has torn is no
// error. With [ErrRecordDamaged] comes the other record, which may not be the last.
func (h *Head) Latest() (CommitRecord, error) {
	even, hasEven := h.record(0)
	odd, hasOdd := h.record(1)
	switch {
	case hasEven && hasOdd && even.Commit > odd.Commit:
		return even, nil
	case hasEven && hasOdd:
		return odd, nil
	case hasEven:
		return h.latestAfterTear(even)
	case hasOdd:
		return h.latestAfterTear(odd)
	}
	return CommitRecord{}, ErrNoRecord
}

// Empty returns a file with no buckets.
func Empty() []byte {
	const freeList, root, pages = recordPages, recordPages + 1, recordPages + 2
	file := make([]byte, pages*Size)
	for commit := range uint64(recordPages) {
		(*Head)(file).Put(CommitRecord{Commit: commit, Root: root, FreeList: freeList, Pages: pages})
	}
	putHeader(file[freeList*Size:], Extent{freeList, 1}, freeListKind, 0)
	putHeader(file[root*Size:], Extent{root, 1}, leafKind, 0)
	return file
}
