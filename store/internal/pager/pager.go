package pager

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/gstore-db/gstore/internal/disk"
	"github.com/gstore-db/gstore/store/internal/page"
)

// Options configures [Open].
type Options struct {
	// ReadOnly shares the file with other readers. Otherwise nobody else may have it open.
	ReadOnly bool
	// LockTimeout is how long to wait for whoever has it open.
	LockTimeout time.Duration
	// NoSync skips all flushes.
	NoSync bool
	// Salvage accepts a file of which one commit record is damaged, at the commit of the other.
	Salvage bool
}

// Pager is an open file. Its methods are safe for many goroutines, except that calls of
// [Pager.Commit], [Pager.Spill], [Pager.Abandon] and [Pager.Close] must not overlap.
type Pager struct {
	file     *lockedFile
	noSync   bool
	mappings mappings

	latest    atomic.Pointer[Snapshot]
	snapshots sync.WaitGroup // counts those in use

	// These belong to the writer.
	free       *freeList // nil until the first commit
	spilled    *spilled  // nil unless a part of the next commit has been written
	output     output
	unwritable error
}

// A ForeignError means that the file is not a database, or is no longer.
type ForeignError struct{ error }

// A DamageError means that a page is not as it was written.
type DamageError struct{ error }

// Format makes an empty file one whose first commit has the changes of fill. It flushes nothing.
func Format(path string, fill func(*page.Batch) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	if err := errors.Join(disk.WriteAt(file, page.Empty(), 0), file.Close()); err != nil {
		return err
	}
	p, s, err := Open(context.Background(), path, Options{NoSync: true})
	if err != nil {
		return err
	}
	batch := page.NewBatch(&s.File)
	if err = fill(batch); err == nil {
		var first *Snapshot
		if first, err = p.Commit(batch); err == nil {
			first.Release()
		}
	}
	s.Release()
	return errors.Join(err, p.Close())
}

// Open locks and maps a file, and changes nothing in it. The caller must release the snapshot of its last commit.
func Open(ctx context.Context, path string, options Options) (*Pager, *Snapshot, error) {
	file, err := openLocked(ctx, path, !options.ReadOnly, options.LockTimeout)
	if err != nil {
		return nil, nil, err
	}
	p := &Pager{file: file, noSync: options.NoSync, mappings: mappings{file: file.File}, output: output{file: file.File}}
	_, record, err := p.readHead()
	if options.Salvage && errors.Is(err, page.ErrRecordDamaged) {
		err = nil
	}
	if err == nil {
		err = p.mappings.open(record.Pages, !options.ReadOnly)
	}
	if err != nil {
		return nil, nil, errors.Join(err, file.Close())
	}
	return p, p.publish(record), nil
}

// readHead returns the commit that the file is at, and makes sure that all of that is there.
func (p *Pager) readHead() (*page.Head, page.CommitRecord, error) {
	info, err := p.file.Stat()
	if err != nil {
		return nil, page.CommitRecord{}, err
	}
	head := new(page.Head)
	if _, err := p.file.ReadAt(head[:], 0); errors.Is(err, io.EOF) {
		return nil, page.CommitRecord{}, ForeignError{fmt.Errorf("%d bytes are too few for a gstore file", info.Size())}
	} else if err != nil {
		return nil, page.CommitRecord{}, err
	}
	record, err := head.Latest()
	switch {
	case errors.Is(err, page.ErrNoRecord) || record.Pages*page.Size <= page.HeadSize:
		err = ForeignError{page.ErrNoRecord}
	case record.Pages > uint64(info.Size()/page.Size):
		err = ForeignError{fmt.Errorf("it is cut short, at %d of %d bytes", info.Size(), record.Pages*page.Size)}
	}
	return head, record, err
}

// Stat describes the open file.
func (p *Pager) Stat() (os.FileInfo, error) { return p.file.Stat() }

// Close waits until every snapshot has been released, and lets go of the file. It must be called once.
func (p *Pager) Close() error {
	p.snapshots.Wait()
	return errors.Join(p.mappings.close(), p.file.Close())
}
