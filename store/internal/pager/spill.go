package pager

import (
	"slices"

	"github.com/RoaringBitmap/roaring/v2/roaring64"

	"github.com/gstore-db/gstore/store/internal/page"
)

// spilled is the pages that have been written ahead of their commit. No record leads to them,
// so to a reader, and after a crash, they are free pages or lie past the end of the file.
type spilled struct {
	*allocation
	written  *roaring64.Bitmap
	fileSize int64 // before the first of them
}

// Spill writes a batch as a part of the next commit, which may thus be larger than memory. The
// next batch must be on the file that it returns. Whatever was read from an earlier such file is
// no longer valid. [Pager.Commit] or [Pager.Abandon] must follow, and after an error the latter.
func (p *Pager) Spill(batch *page.Batch) (*page.File, error) {
	if p.unwritable != nil {
		return nil, p.unwritable
	}
	latest := p.latest.Load()
	if _, err := p.prepare(latest); err != nil {
		return nil, err
	}
	if p.spilled == nil {
		info, err := p.file.Stat()
		if err != nil {
			return nil, failedWrite(err)
		}
		p.spilled = &spilled{allocation: p.allocationAfter(latest), written: roaring64.New(), fileSize: info.Size()}
	}
	a := p.spilled.allocation
	freedBefore := len(a.freed)
	root, err := p.writeTrees(batch, a, func(page.Allocator) error { return nil })
	if err != nil {
		return nil, err
	}
	if err := p.mappings.refresh(); err != nil {
		return nil, failedWrite(err)
	}
	p.spilled.reuse(freedBefore)
	a.segments = p.mappings.segments
	return new(page.NewFile(a.segments, page.CommitRecord{Root: root, Pages: a.pages})), nil
}

// reuse gives back at once the spilled pages that the last batch freed, as no snapshot has them.
//
// It also forgets what that batch took, to keep a large commit's memory small. Those pages then
// pass for as old as any, which at worst holds them longer once they are freed.
func (s *spilled) reuse(freedBefore int) {
	held := slices.DeleteFunc(s.freed[freedBefore:], func(e page.Extent) bool {
		if !s.written.Contains(e.First) {
			return false
		}
		s.written.RemoveRange(e.First, e.End())
		s.listed.AddRange(e.First, e.End())
		s.reusable.AddRange(e.First, e.End())
		return true
	})
	for _, e := range s.taken {
		s.written.AddRange(e.First, e.End())
	}
	s.freed, s.taken = s.freed[:freedBefore+len(held)], s.taken[:0]
	clear(s.searched)
}

// Abandon forgets what has been spilled and not committed, and gives back the room that it took.
func (p *Pager) Abandon() {
	if s := p.spilled; s != nil {
		p.spilled = nil
		p.mappings.cutBack(p.latest.Load().record.Pages)
		if info, err := p.file.Stat(); err == nil && info.Size() > s.fileSize {
			_ = p.file.Truncate(s.fileSize) // if not, later commits grow into that room
		}
	}
}

// allocationAfter returns the allocation of the commit that follows latest.
func (p *Pager) allocationAfter(latest *Snapshot) *allocation {
	if p.spilled != nil {
		return p.spilled.allocation
	}
	p.mappings.cutBack(latest.record.Pages)
	return p.free.begin(p.mappings.segments, latest.record.Pages)
}
