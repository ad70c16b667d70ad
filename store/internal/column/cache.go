package column

import (
	"slices"
	"sync"
	"sync/atomic"
)

// Owner is what a column is a property of: [Nodes], or the edges of a type.
type Owner uint32

// Nodes is the owner of the properties of nodes.
const Nodes Owner = 0

// EdgesOf returns the owner of the properties of a type's edges.
func EdgesOf(edgeType uint32) Owner { return Owner(edgeType + 1) }

// Place is where a segment lies in each column of an owner.
type Place struct {
	Owner   Owner
	segment uint32
}

// PlaceOf returns the place of a node, or of the edges from it.
func PlaceOf(owner Owner, node uint32) Place { return Place{owner, node >> segmentBits} }

// Cache is the columns of one database. It is safe for many goroutines.
type Cache struct {
	budget int64
	// columns is by owner and property. A change replaces it.
	columns atomic.Pointer[[][]*column]
	// clock ticks for each segment that is loaded, which is when the order of use matters.
	clock atomic.Int64

	// unopened counts the misses of columns that are not there, by a hash of their names.
	unopened [256]atomic.Int64

	mu           sync.Mutex
	bytes        int64
	changedAt    map[Place]uint64
	allChangedAt uint64
}

// New returns a cache that keeps about so many bytes at most.
func New(budget int64) *Cache {
	c := &Cache{budget: budget, changedAt: map[Place]uint64{}}
	c.columns.Store(new([][]*column))
	return c
}

func (c *Cache) columnsOf(owner Owner) []*column {
	if all := *c.columns.Load(); int(owner) < len(all) {
		return all[owner]
	}
	return nil
}

func (c *Cache) find(owner Owner, property uint32) *column {
	if columns := c.columnsOf(owner); int(property) < len(columns) {
		return columns[property]
	}
	return nil
}

// missesToOpen keeps a few look-ups from making a column at all.
const missesToOpen = 64

// open returns a column, or nil if a new one is not worth it yet or has no room.
func (c *Cache) open(owner Owner, property uint32, misses int64) *column {
	counter := &c.unopened[uint8(property+101*uint32(owner))]
	if counter.Add(misses) < missesToOpen {
		return nil
	}
	counter.Store(0)
	c.mu.Lock()
	defer c.mu.Unlock()
	col := c.find(owner, property)
	if col == nil && c.makeRoom(columnBytes, nil) {
		col = newColumn(owner, property)
		c.set(owner, property, col)
		c.charge(col, columnBytes)
	}
	return col
}

func (c *Cache) set(owner Owner, property uint32, col *column) {
	all := grown(*c.columns.Load(), int(owner))
	all[owner] = grown(all[owner], int(property))
	all[owner][property] = col
	c.columns.Store(&all)
}

// grown returns a copy of s that has an item i.
func grown[T any](s []T, i int) []T {
	return append(slices.Clone(s), make([]T, max(0, i+1-len(s)))...)
}

func (c *Cache) charge(col *column, bytes int64) { col.bytes, c.bytes = col.bytes+bytes, c.bytes+bytes }

// makeRoom drops the columns that have gone unused for longest. It spares those used since the one that needs
// the room last got some, as the columns of one query would otherwise drive each other out.
func (c *Cache) makeRoom(bytes int64, needy *column) bool {
	for c.bytes+bytes > c.budget {
		var oldest *column
		for _, columns := range *c.columns.Load() {
			for _, col := range columns {
				if col != nil && col != needy && (oldest == nil || col.usedAt.Load() < oldest.usedAt.Load()) {
					oldest = col
				}
			}
		}
		if oldest == nil || needy != nil && oldest.usedAt.Load() >= needy.loadedAt {
			return false
		}
		c.drop(oldest)
	}
	return true
}

func (c *Cache) drop(col *column) {
	c.set(col.owner, col.property, nil)
	c.charge(col, -col.bytes)
	col.dropped = true
}

// Invalidate drops the segments at some places, which the commit of this revision changes.
func (c *Cache) Invalidate(revision uint64, places map[Place]struct{}) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for place := range places {
		c.changedAt[place] = revision
		for _, col := range c.columnsOf(place.Owner) {
			if s := col.slot(place.segment); s != nil {
				if old := s.segment.Swap(nil); old != nil {
					c.charge(col, -old.bytes())
				}
				s.misses.Store(0)
			}
		}
	}
}

// InvalidateAll is Invalidate for a commit that may change anything.
func (c *Cache) InvalidateAll(revision uint64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	clear(c.changedAt)
	c.allChangedAt = revision
	for _, columns := range *c.columns.Load() {
		for _, col := range columns {
			if col != nil {
				c.drop(col)
			}
		}
	}
}

// admits reports whether a segment of about this size, read at this revision, could be kept.
func (c *Cache) admits(col *column, segment uint32, revision uint64, bytes int64) bool {
	ok := !col.dropped && c.lastChange(col, segment) <= revision && c.makeRoom(bytes, col)
	col.loadedAt = c.clock.Add(1)
	return ok
}

func (c *Cache) lastChange(col *column, segment uint32) uint64 {
	return max(c.allChangedAt, c.changedAt[Place{col.owner, segment}])
}

// keep puts a segment in its slot if it may. Its dictionary has grown by so many bytes in any case.
func (c *Cache) keep(col *column, number uint32, s *segment, revision uint64, dictionaryBytes int64) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if !col.dropped {
		c.charge(col, dictionaryBytes)
	}
	if !c.admits(col, number, revision, s.bytes()) {
		return false
	}
	s.validFrom = c.lastChange(col, number)
	c.charge(col, s.bytes())
	col.slot(number).segment.Store(s)
	return true
}
