package pager

import (
	"errors"
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/gstore-db/gstore/store/internal/page"
)

// mappings is the parts of a file that are mapped. Each serves the pages from where the file
// ended when it was made, so the address space that they take is little more than the file's size.
type mappings struct {
	file     *os.File
	regions  [][]byte      // as the system gave them
	segments page.Segments // one for each region; snapshots share it, so it is replaced and never changed
}

// alignment is in pages, and is what Windows asks of the start of a mapping. Others ask less.
const alignment = 16

// A mapError means that the system would not map a part of the file.
type mapError struct {
	bytes uint64
	cause error
}

func (e mapError) Error() string {
	if !isOutOfAddresses(e.cause) {
		return fmt.Sprintf("the file cannot be mapped into memory: %v", e.cause)
	}
	return fmt.Sprintf("the process has no address space left to map %d more bytes of the file: %v; "+
		"raise its limit (ulimit -v), or use a 64-bit build", e.bytes, e.cause)
}

func (e mapError) Unwrap() error { return e.cause }

// open maps the first pages of the file, and if it may grow some room for that.
func (m *mappings) open(pages uint64, mayGrow bool) error {
	all := page.Extent{Pages: pages}
	if mayGrow && mapsPastTheEnd && m.cover(all) == nil {
		return nil
	}
	return m.add(all)
}

// cover makes sure that an extent, which is reused or ends the file, lies in one segment.
func (m *mappings) cover(e page.Extent) error {
	if len(m.segments) > 0 && e.End() <= m.segments.Of(e.First).End() {
		return nil
	}
	// A mapping that fails is an error, but a heap that cannot grow ends the process.
	const forHeap = 256 << 20
	release, err := reserveAddresses(forHeap)
	if err != nil {
		return mapError{e.Pages * page.Size, err}
	}
	defer release()
	// Room in proportion to the file keeps the segments few. Where it is not to be had, less will do.
	const most = 1 << 30 / page.Size
	for room := min(max(e.End()/4, leastRoom/page.Size), most); ; room /= 4 {
		if err = m.add(page.Extent{First: e.First, Pages: e.Pages + room}); err == nil || room == 0 {
			return err
		}
	}
}

func (m *mappings) add(e page.Extent) error {
	start := e.First / alignment * alignment
	size := (e.End() - start) * page.Size
	if size > math.MaxInt {
		return mapError{size, errOutOfAddresses}
	}
	region, err := mapRegion(m.file, int64(start)*page.Size, int(size))
	if err != nil {
		return err
	}
	segments := slices.Clone(m.segments)
	if last := len(segments) - 1; last >= 0 {
		segments[last].Data = segments[last].Data[:(e.First-segments[last].First)*page.Size]
	}
	segments = append(segments, page.Segment{First: e.First, Data: region[(e.First-start)*page.Size:]})
	m.regions, m.segments = append(m.regions, region), segments
	return nil
}

// cutBack gives up the segments past the end of the file, which a failed commit has left.
func (m *mappings) cutBack(pages uint64) {
	for last := len(m.segments) - 1; m.segments[last].First >= pages; last-- {
		_ = unmapRegion(m.regions[last]) // at worst its addresses stay taken
		m.regions, m.segments = m.regions[:last], m.segments[:last]
	}
}

// refresh makes the mappings show what has been written.
func (m *mappings) refresh() (err error) {
	for i := 0; i < len(m.regions) && err == nil; i++ {
		err = refreshRegion(m.regions[i])
	}
	return err
}

func (m *mappings) close() (err error) {
	for _, region := range m.regions {
		err = errors.Join(err, unmapRegion(region))
	}
	return err
}
