package page

import (
	"errors"
	"iter"
)

const (
	idSize       = 8
	countFollows = 0xffff
)

var errFreeList = errors.New("its list of free pages is malformed")

// readFreeList returns the list's page and its ids, which are in order and inside the file.
// They follow the page header. If that cannot hold their number, the number comes first.
func (f *File) readFreeList() (list node, ids []byte, err error) {
	if list = f.page(f.record.FreeList); list == nil || list.kind() != freeListKind {
		return nil, nil, errFreeList
	}
	count, ids := uint64(list.len()), list[headerSize:]
	if count == countFollows {
		count, ids = order.Uint64(ids), ids[idSize:]
	}
	if count > uint64(len(ids)/idSize) {
		return nil, nil, errFreeList
	}
	ids = ids[:count*idSize]
	for at, previous := 0, uint64(recordPages-1); at < len(ids); at += idSize {
		id := order.Uint64(ids[at:])
		if id <= previous || id >= f.pages() {
			return nil, nil, errFreeList
		}
		previous = id
	}
	return list, ids, nil
}

// FreeList returns where the list of free pages is, and those pages in order.
func (f *File) FreeList() (Extent, iter.Seq[uint64], error) {
	list, ids, err := f.readFreeList()
	if err != nil {
		return Extent{}, nil, err
	}
	return list.extent(), func(yield func(uint64) bool) {
		for at := 0; at < len(ids); at += idSize {
			if !yield(order.Uint64(ids[at:])) {
				return
			}
		}
	}, nil
}

// FreeListPages returns how many pages can hold a list of count free pages.
func FreeListPages(count uint64) int { return pagesFor(headerSize + int(count+1)*idSize) }

// PutFreeList encodes the list of count free pages, which ids yields in order.
func PutFreeList(data []byte, at Extent, count uint64, ids iter.Seq[uint64]) {
	putHeader(data, at, freeListKind, int(min(count, countFollows)))
	if data = data[:headerSize]; count >= countFollows {
		data = order.AppendUint64(data, count)
	}
	for id := range ids {
		data = order.AppendUint64(data, id)
	}
}

// Set is a set of pages. The nil Set is empty.
type Set []uint64

func newSet(pages uint64) Set    { return make(Set, pages/64+1) }
func (s Set) add(id uint64)      { s[id/64] |= 1 << (id % 64) }
func (s Set) has(id uint64) bool { return id/64 < uint64(len(s)) && s[id/64]&(1<<(id%64)) != 0 }

// FreePages returns the free pages, or none if their list is malformed.
func (f *File) FreePages() Set {
	_, ids, _ := f.readFreeList()
	if len(ids) == 0 {
		return nil
	}
	free := newSet(f.pages())
	for ; len(ids) > 0; ids = ids[idSize:] {
		free.add(order.Uint64(ids))
	}
	return free
}

// RefuseFreePages makes reads refuse the free pages. These hold what earlier commits wrote, with
// sound checksums, so a damaged pointer to one would otherwise give an outdated answer.
// A file that has passed [File.Audit] has no such pointer.
func (f *File) RefuseFreePages(free Set) { f.refused = free }
