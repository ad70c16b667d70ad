package column

import (
	"sync"
	"sync/atomic"
	"unsafe"
)

const (
	segmentBits  = 12
	segmentNodes = 1 << segmentBits
	pageSlots    = 64
	// columnBytes is about what an empty column takes.
	columnBytes = 1024
)

// column is the segments of one property.
type column struct {
	owner    Owner
	property uint32
	coder    coder
	// pages has the slots, in pieces so that a large graph costs a look-up nothing. A change replaces it.
	pages  atomic.Pointer[[]*page]
	usedAt atomic.Int64

	// The cache's lock guards the rest.
	bytes, loadedAt int64
	dropped         bool
}

type page [pageSlots]slot

// slot is the place of one segment.
type slot struct {
	segment atomic.Pointer[segment]
	// misses is what has been spent on reading its records since it was last tried.
	misses  atomic.Int64
	loading sync.Mutex
	// size is how many values it is known to have at least. The lock guards it.
	size int64
}

func newColumn(owner Owner, property uint32) *column {
	col := &column{owner: owner, property: property}
	col.pages.Store(new([]*page))
	col.coder.start()
	return col
}

// slot returns nil if nobody has asked for a segment near this one, or if there is no column.
func (col *column) slot(segment uint32) *slot {
	if col != nil {
		if pages := *col.pages.Load(); int(segment/pageSlots) < len(pages) && pages[segment/pageSlots] != nil {
			return &pages[segment/pageSlots][segment%pageSlots]
		}
	}
	return nil
}

// openSlot returns a slot, or nil if there is no room for it.
func (c *Cache) openSlot(col *column, segment uint32) *slot {
	if s := col.slot(segment); s != nil {
		return s
	}
	const pageBytes = int64(unsafe.Sizeof(page{}))
	c.mu.Lock()
	defer c.mu.Unlock()
	if col.slot(segment) == nil && !col.dropped && c.makeRoom(pageBytes, col) {
		pages := grown(*col.pages.Load(), int(segment/pageSlots))
		pages[segment/pageSlots] = new(page)
		col.pages.Store(&pages)
		c.charge(col, pageBytes)
	}
	return col.slot(segment)
}
