package pager

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/RoaringBitmap/roaring/v2/roaring64"

	"github.com/gstore-db/gstore/internal/disk"
	"github.com/gstore-db/gstore/store/internal/page"
)

// Unwritable returns why there can be no more commits, or nil.
func (p *Pager) Unwritable() error { return p.unwritable }

// Commit makes a batch of changes to the latest snapshot durable, and returns the new latest,
// which the caller must release. The file must not be open read-only, and must have passed
// [Pager.Audit]. After a failure or a fault all is as it was, unless [Pager.Unwritable] says otherwise.
func (p *Pager) Commit(batch *page.Batch) (*Snapshot, error) {
	if p.unwritable != nil {
		return nil, p.unwritable
	}
	latest := p.latest.Load()
	head, err := p.prepare(latest)
	if err != nil {
		return nil, err
	}
	a := p.allocationAfter(latest)
	record, err := p.writePages(batch, a)
	if err != nil {
		return nil, err
	}
	p.spilled = nil // from here on a record may lead to those pages
	record.Commit = latest.record.Commit + 1
	if err := p.writeDurably(head.Put(record), record.Offset()); err != nil {
		// Either commit may be the one on disk, so the pages of neither can be reused.
		p.unwritable = fmt.Errorf("a commit was written but not flushed, so it may or may not be in the file: %w; check the disk, and open the file again to write", err)
		return nil, p.unwritable
	}
	next := p.publish(record)
	p.free.apply(a, next)
	return next, nil
}

// prepare makes sure that the file is still at latest, and before the first commit that latest is on disk.
func (p *Pager) prepare(latest *Snapshot) (*page.Head, error) {
	head, record, err := p.readHead()
	if _, unread := errors.AsType[*fs.PathError](err); unread {
		return nil, failedWrite(err)
	}
	if errors.As(err, new(ForeignError)) || record != latest.record {
		return nil, ForeignError{errors.New("it was cut short or overwritten while it was open")}
	}
	if p.free != nil {
		return head, nil
	}
	if mended, offset := head.ClearTornWrite(record); mended != nil {
		err = p.writeDurably(mended, offset)
	} else {
		err = p.flush() // the last writer may have been killed between its record and its flush
	}
	if err != nil {
		return nil, failedWrite(err)
	}
	if p.free, err = loadFreeList(latest); err != nil {
		return nil, DamageError{err}
	}
	return head, nil
}

// writePages writes and flushes all of a commit but its record, which it returns without a number.
func (p *Pager) writePages(batch *page.Batch, a *allocation) (record page.CommitRecord, err error) {
	if record.Root, err = p.writeTrees(batch, a, func(allocate page.Allocator) error { return p.writeFreeList(a, allocate) }); err != nil {
		return record, err
	}
	if err := p.flush(); err != nil {
		return record, failedWrite(err)
	}
	record.FreeList, record.Pages = a.stored.First, a.pages
	return record, nil
}

// writeTrees writes the pages of a batch, and then those that more allocates.
func (p *Pager) writeTrees(batch *page.Batch, a *allocation, more func(page.Allocator) error) (root uint64, err error) {
	defer p.output.reset()
	var failure error // of the system, as opposed to damage
	allocate := func(pages int) (e page.Extent, data []byte, _ error) {
		e = a.take(uint64(pages))
		if failure = p.mappings.cover(e); failure == nil {
			data, failure = p.output.next(e)
		}
		return e, data, failure
	}
	root, freed, err := batch.Write(allocate)
	if a.freed = append(a.freed, freed...); err == nil {
		err = more(allocate)
	}
	if err == nil {
		failure = p.output.write()
	}
	switch {
	case failure != nil:
		return 0, failedWrite(failure)
	case err != nil:
		return 0, DamageError{err}
	}
	return root, nil
}

// writeFreeList lists held pages too, since no snapshot outlives the process.
func (p *Pager) writeFreeList(a *allocation, allocate page.Allocator) error {
	if err := errors.Join(a.list(a.freed...), a.list(p.free.stored)); err != nil {
		return err
	}
	stored, data, err := allocate(page.FreeListPages(a.listed.GetCardinality()))
	if err == nil {
		a.stored = stored
		page.PutFreeList(data, stored, a.listed.GetCardinality(), roaring64.Values(a.listed))
	}
	return err
}

func (p *Pager) writeDurably(data []byte, offset int64) error {
	if err := disk.WriteAt(p.file.File, data, offset); err != nil {
		return err
	}
	return p.flush()
}

func (p *Pager) flush() error {
	if !p.noSync {
		if err := disk.FlushData(p.file.File); err != nil {
			return err
		}
	}
	return p.mappings.refresh()
}

func failedWrite(cause error) error {
	if errors.As(cause, new(mapError)) {
		return fmt.Errorf("the commit failed, and nothing was changed: %w", cause)
	}
	return fmt.Errorf("the commit failed, and nothing was changed: %w; make room or mend the disk, and try again", cause)
}
