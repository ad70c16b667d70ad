package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"time"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store/internal/block"
	"github.com/gstore-db/gstore/store/internal/column"
	"github.com/gstore-db/gstore/store/internal/page"
	"github.com/gstore-db/gstore/store/internal/pager"
)

const (
	fileMode           = 0o600
	defaultLockTimeout = 2 * time.Second
)

// Options configures [Open]. The zero value is the default.
type Options struct {
	// ReadOnly shares the file with other readers, and refuses writes.
	ReadOnly bool
	// LockTimeout is how long to wait for whoever has the file open. Zero means two seconds.
	LockTimeout time.Duration
	// NoSync skips the flush to disk at commit. A power loss may then damage the file.
	NoSync bool
	// ColumnCache is the most bytes of decoded properties to keep in memory. Zero means 256 MiB, and less than that none.
	ColumnCache int64
	// BeforeRemap is never called.
	//
	// Deprecated: No commit waits for a read transaction.
	BeforeRemap func() (after func())
}

// Open opens an existing database.
func Open(path string, options Options) (*DB, error) {
	return OpenContext(context.Background(), path, options)
}

// OpenContext is [Open], and gives up when ctx ends.
func OpenContext(ctx context.Context, path string, options Options) (*DB, error) {
	db, err := open(ctx, path, pager.Options{ReadOnly: options.ReadOnly, LockTimeout: options.LockTimeout, NoSync: options.NoSync})
	if err == nil && !options.ReadOnly {
		// A commit trusts the free list.
		if err = db.View(func(tx *Tx) error { return tx.auditPages(ctx) }); err != nil {
			err = cmp.Or(err, db.Close())
		}
	}
	if err != nil {
		return nil, fmt.Errorf("open %s: %w", path, err)
	}
	if options.ColumnCache >= 0 {
		db.columns = column.New(cmp.Or(options.ColumnCache, defaultColumnCache))
	}
	return db, nil
}

// open reads the header and the metadata, and no more.
func open(ctx context.Context, path string, options pager.Options) (*DB, error) {
	if options.LockTimeout <= 0 {
		options.LockTimeout = defaultLockTimeout
	}
	file, pages, err := pager.Open(ctx, path, options)
	if err != nil {
		return nil, explainOpenError(err)
	}
	db := &DB{pager: file, path: path, readOnly: options.ReadOnly, writer: make(chan struct{}, 1)}
	db.latest.Store(&snapshot{Snapshot: pages})
	if err := db.readMeta(); err != nil {
		return nil, cmp.Or(err, db.Close())
	}
	return db, nil
}

func (db *DB) readMeta() error {
	s, tx := db.latest.Load(), Tx{blocks: new(block.Tx)}
	tx.blocks.Read(&s.File, nil)
	return tx.Guard(func() error {
		if db.readOnly {
			s.RefuseFreePages(s.FreePages())
		}
		if tx.blocks.VerifyHeader() == nil {
			s.meta = loadMeta(tx.blocks)
		}
		return nil
	})
}

func explainOpenError(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w: %w", schema.ErrNotFound, fs.ErrNotExist)
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return explainDamage(err)
}

// explainDamage adds advice to the damage that the pager reports, and passes other errors on.
func explainDamage(err error) error {
	switch {
	case errors.Is(err, page.ErrRecordDamaged):
		return &block.DamageError{Cause: err.Error(), Advice: "'gstore check --repair' keeps the other, which may lose the last commit"}
	case errors.As(err, new(pager.ForeignError)):
		return block.Foreignf("%v", err)
	case errors.As(err, new(pager.DamageError)):
		return block.Damagef("%v", err)
	}
	return err
}
