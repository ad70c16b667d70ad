package page

import (
	"encoding/binary"
	"fmt"
	"sort"
)

// Size is the size of a page on every machine, since blocks are cut to fit it.
const Size = 4096

var order = binary.NativeEndian

// Extent is a run of pages. A node, or the free list, takes one.
type Extent struct{ First, Pages uint64 }

// End returns the page after the last.
func (e Extent) End() uint64 { return e.First + e.Pages }

func pagesFor(bytes int) int { return (bytes + Size - 1) / Size }

// Segment is a part of the file that is in memory, from page First on.
type Segment struct {
	First uint64
	Data  []byte
}

// End returns the page after the last.
func (s Segment) End() uint64 { return s.First + uint64(len(s.Data)/Size) }

// Segments follow each other from page 0 on. No extent that is in use lies in two of them.
type Segments []Segment

// Of returns the segment that holds a page, or the last if none does.
func (all Segments) Of(id uint64) Segment {
	if id < all[0].End() {
		return all[0]
	}
	return all[sort.Search(len(all), func(i int) bool { return all[i].First > id })-1]
}

// File is one commit of a file. It is safe for many goroutines.
type File struct {
	segments Segments
	record   CommitRecord
	refused  Set
}

// NewFile returns the commit that record describes. The segments must hold all its pages.
func NewFile(segments Segments, record CommitRecord) File {
	return File{segments: segments, record: record}
}

// Size returns the bytes that the commit spans.
func (f *File) Size() int64 { return int64(f.pages()) * Size }

func (f *File) pages() uint64 { return f.record.Pages }

// from returns the pages from id on, as far as they are together in memory.
func (f *File) from(id uint64) []byte {
	s := f.segments.Of(id)
	return s.Data[(id-s.First)*Size : (min(s.End(), f.pages())-s.First)*Size]
}

// page returns a page with its overflow, or nil if it is not in the file or has another's id.
func (f *File) page(id uint64) []byte {
	if id < recordPages || id >= f.pages() {
		return nil
	}
	p := f.from(id)
	size := (uint64(order.Uint32(p[overflowAt:])) + 1) * Size
	if order.Uint64(p) != id || size > uint64(len(p)) {
		return nil
	}
	return p[:size:size]
}

func (f *File) node(id uint64) (node, error) {
	if f.refused.has(id) {
		return nil, fmt.Errorf("page %d is both free and in use", id)
	}
	if n := node(f.page(id)); n.hasValidHeader() && n.len() > 0 {
		return n, nil
	}
	return nil, malformed(id)
}

func malformed(id uint64) error { return fmt.Errorf("page %d is malformed", id) }
