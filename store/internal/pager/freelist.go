package pager

import (
	"fmt"
	"slices"

	"github.com/RoaringBitmap/roaring/v2/roaring64"

	"github.com/gstore-db/gstore/store/internal/page"
)

// freeList knows which pages the last commit does not use, and which of those may be overwritten.
//
// An extent that commit w wrote and commit f freed is part of the snapshots from w to f-1, and
// of no other. It is held by the newest of those that is in use, and then passes to the next.
// So a reader that stays open holds its own pages, and nothing that is written after it began.
type freeList struct {
	stored   page.Extent       // where the last commit has its list
	listed   *roaring64.Bitmap // the pages in that list
	reusable *roaring64.Bitmap // those of them that no snapshot holds

	holders []holder // the snapshots that may be in use, oldest first; the last is the latest
	// written has the commit that wrote an extent in use, by its first page. One that is
	// missing is as old as the oldest holder.
	written   map[uint64]uint64
	forgetsAt int // the size at which written is next cleared of such entries
}

type holder struct {
	*Snapshot
	held     []freedExtent
	freeList page.Extent // its own, once it has been replaced
}

type freedExtent struct {
	page.Extent
	written uint64
}

func loadFreeList(latest *Snapshot) (*freeList, error) {
	stored, ids, err := latest.FreeList()
	if err != nil {
		return nil, err
	}
	f := &freeList{stored: stored, listed: roaring64.New(), holders: []holder{{Snapshot: latest}}, written: map[uint64]uint64{}}
	for id := range ids {
		f.listed.Add(id)
	}
	f.reusable = f.listed.Clone()
	return f, nil
}

// reclaim makes reusable what only released snapshots held.
func (f *freeList) reclaim() {
	inUse := f.holders[:0]
	for i, h := range f.holders {
		audited := h.audits.Load() > 0
		if h.freeList.Pages > 0 && !audited {
			f.reusable.AddRange(h.freeList.First, h.freeList.End())
			h.freeList = page.Extent{}
		}
		if audited || h.users.Load() > 0 || i == len(f.holders)-1 {
			inUse = append(inUse, h)
			continue
		}
		for _, e := range h.held {
			if last := len(inUse) - 1; last >= 0 && inUse[last].record.Commit >= e.written {
				inUse[last].held = append(inUse[last].held, e)
			} else {
				f.reusable.AddRange(e.First, e.End())
			}
		}
	}
	clear(f.holders[len(inUse):])
	f.holders = inUse
	if len(f.written) > f.forgetsAt {
		oldest := f.holders[0].record.Commit
		kept := map[uint64]uint64{} // a map that is only deleted from keeps its memory
		for first, commit := range f.written {
			if commit > oldest {
				kept[first] = commit
			}
		}
		const few = 1024
		f.written, f.forgetsAt = kept, few+2*len(kept)
	}
}

// allocation is the changes of one commit to a free list, which takes them only if the commit succeeds.
type allocation struct {
	listed, reusable *roaring64.Bitmap
	segments         page.Segments
	pages            uint64 // how many the commit spans
	taken, freed     []page.Extent
	stored           page.Extent
	// searched has, for each length, the page before which no run of that length is left.
	searched map[uint64]uint64
}

func (f *freeList) begin(segments page.Segments, pages uint64) *allocation {
	f.reclaim()
	return &allocation{
		listed: f.listed.Clone(), reusable: f.reusable.Clone(), segments: segments, pages: pages, searched: map[uint64]uint64{},
	}
}

// take returns the first reusable run of a length, or else lengthens the file.
func (a *allocation) take(pages uint64) page.Extent {
	e, ok := a.findRun(pages)
	if ok {
		a.reusable.RemoveRange(e.First, e.End())
		a.listed.RemoveRange(e.First, e.End())
	} else {
		e = page.Extent{First: a.pages, Pages: pages}
		a.pages = e.End()
	}
	a.searched[pages] = e.End()
	a.taken = append(a.taken, e)
	return e
}

func (a *allocation) findRun(pages uint64) (run page.Extent, ok bool) {
	ids := a.reusable.Iterator()
	for ids.AdvanceIfNeeded(a.searched[pages]); run.Pages < pages && ids.HasNext(); run.Pages++ {
		if id := ids.Next(); id != run.End() || a.segments.Of(id).First == id {
			run = page.Extent{First: id}
		}
	}
	return run, run.Pages == pages
}

// list adds pages to the commit's list. One that is there already would later be given out twice.
func (a *allocation) list(extents ...page.Extent) error {
	for _, e := range extents {
		for id := e.First; id < e.End(); id++ {
			if !a.listed.CheckedAdd(id) {
				return fmt.Errorf("page %d is in two places, or both free and in use", id)
			}
		}
	}
	return nil
}

// apply records that the commit of next has succeeded.
func (f *freeList) apply(a *allocation, next *Snapshot) {
	replaced := &f.holders[len(f.holders)-1]
	replaced.freeList, replaced.held = f.stored, slices.Grow(replaced.held, len(a.freed))
	delete(f.written, f.stored.First)
	for _, e := range a.freed {
		replaced.held = append(replaced.held, freedExtent{e, f.written[e.First]})
		delete(f.written, e.First)
	}
	for _, e := range a.taken {
		f.written[e.First] = next.record.Commit
	}
	f.stored, f.listed, f.reusable, f.holders = a.stored, a.listed, a.reusable, append(f.holders, holder{Snapshot: next})
}
