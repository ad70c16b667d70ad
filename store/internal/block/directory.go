package block

import (
	"encoding/binary"
	"math/bits"
	"sync"
	"sync/atomic"

	"github.com/gstore-db/gstore/store/internal/page"
)

// Cache lets the readers of one commit share what they have found and verified. It points
// into the mapped file, and copies nothing. The zero value is empty.
type Cache struct {
	spaces sync.Map // of *sharedSpace, by name
}

// sharedSpace is what all readers of a space have in common.
type sharedSpace struct {
	tree      page.Tree
	seed      uint32
	directory atomic.Pointer[directory]
	searches  atomic.Uint64 // made while there was no directory
}

// A directory remembers the verified blocks of a space whose keys are node ids. It divides
// the ids into cells of about a page each, so that a look-up follows no tree.
type directory struct {
	cells []cell
	// slots[v>>shift] is the first cell that may hold v.
	slots []uint32
	shift int
	size  atomic.Int64
}

type cell struct {
	last   uint32 // the greatest id
	blocks atomic.Pointer[idBlock]
}

// idBlock is a verified block, which covers the ids from from to from+span.
type idBlock struct {
	from, span uint32
	next       *idBlock // in its cell
	listBlock           // in a space of lists
	payload    []byte
}

func (b *idBlock) covers(v uint32) bool { return v-b.from <= b.span }

// These keep a directory under 32 MB, and a look-up short where the cells fit badly.
const mostRemembered, mostInCell = 200_000, 8

func newDirectory(tree *page.Tree) *directory {
	separators, top := tree.Separators(), uint32(0)
	d := &directory{cells: make([]cell, 0, len(separators)+1)}
	for _, key := range separators {
		if len(key) == len(lastKey) && binary.BigEndian.Uint32(key) > top && binary.BigEndian.Uint32(key) < lastID {
			top = binary.BigEndian.Uint32(key)
			d.cells = append(d.cells, cell{last: top})
		}
	}
	d.cells = append(d.cells, cell{last: lastID})
	d.shift = max(0, bits.Len32(top)-bits.Len(uint(len(d.cells)))-1)
	d.slots = make([]uint32, uint64(top)>>d.shift+1)
	i := uint32(0)
	for slot := range d.slots {
		for uint64(d.cells[i].last) < uint64(slot)<<d.shift {
			i++
		}
		d.slots[slot] = i
	}
	return d
}

func (d *directory) slot(v uint32) uint32 {
	return d.slots[min(uint(v>>d.shift), uint(len(d.slots)-1))]
}

// cellFrom returns the blocks of the cell of v, which is not before cell i.
func (d *directory) cellFrom(i, v uint32) *atomic.Pointer[idBlock] {
	for d.cells[i].last < v {
		i++
	}
	return &d.cells[i].blocks
}

// idFinder finds the blocks of one reader.
type idFinder struct {
	directory *directory // nil until it has been paid for
	scratch   idBlock
	probe     [4]byte
	touched   uint32 // the sum of what was prefetched, or the compiler would drop those loads
}

// find returns the block of v, which is valid until the next call.
func (f *idFinder) find(s *space, v uint32, ofLists bool) *idBlock {
	if f.directory == nil {
		if f.directory = s.directory(); f.directory == nil {
			return f.search(s, v, ofLists)
		}
	}
	cell, passed := f.directory.cellFrom(f.directory.slot(v), v), 0
	first := cell.Load()
	for b := first; b != nil; b, passed = b.next, passed+1 {
		if b.covers(v) {
			return b
		}
	}
	found := f.search(s, v, ofLists)
	if passed < mostInCell && s.tx.Err() == nil && f.directory.size.Add(1) <= mostRemembered {
		kept := *found
		kept.next = first
		cell.CompareAndSwap(first, &kept)
	}
	return found
}

func (f *idFinder) search(s *space, v uint32, ofLists bool) *idBlock {
	binary.BigEndian.PutUint32(f.probe[:], v)
	found, b := s.find(f.probe[:]), &f.scratch
	if *b = (idBlock{payload: found.payload}); len(found.low) > 0 {
		b.from = binary.BigEndian.Uint32(found.low) + 1
	}
	if b.span = binary.BigEndian.Uint32(found.high) - b.from; ofLists {
		b.parse(b.payload)
	}
	return b
}

// directory counts a search, and returns the space's directory once those have cost more than making it.
func (s *space) directory() *directory {
	const few, blocksPerSearch = 8, 128
	if !s.open() {
		return nil
	}
	o := s.sharedSpace
	if s.tx.cache == nil { // a writer's blocks may change, so no directory outlives its finder
		if s.searches++; s.searches <= few+o.tree.Sequence/blocksPerSearch {
			return nil
		}
		s.searches = 0
		return newDirectory(&o.tree)
	}
	if o.directory.Load() == nil && o.searches.Add(1) == few+o.tree.Sequence/blocksPerSearch {
		o.directory.Store(newDirectory(&o.tree))
	}
	return o.directory.Load()
}
