package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/bits"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"syscall"
	"time"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store/internal/block"
	"github.com/gstore-db/gstore/store/internal/page"
)

const (
	fileMode           = 0o600
	defaultLockTimeout = 2 * time.Second
	// spareAddressSpace is mapped beyond the end of the file, to make remaps rare.
	spareAddressSpace = 8 << 30
)

// Options configures [Open]. The zero value is the default.
type Options struct {
	// ReadOnly shares the file with other readers, and refuses writes.
	ReadOnly bool
	// LockTimeout is how long to wait for another process. Zero means two seconds.
	LockTimeout time.Duration
	// NoSync skips the flush to disk at commit. A power loss may then damage the file.
	NoSync bool
	// BeforeRemap, if set, is called before a commit that may have to map the file anew,
	// and so wait for every open read transaction. What it returns is called afterwards.
	BeforeRemap func() (after func())
}

// Open opens an existing database.
func Open(path string, options Options) (*DB, error) {
	// bbolt trusts a file that it opens for writing, so look at it read-only first.
	db, err := open(path, options, true)
	if err == nil {
		if err = db.verifyCommitRecords(); err == nil && options.ReadOnly {
			return db, nil
		}
		if err == nil {
			err = db.View(func(tx *Tx) error { return tx.auditPages(context.Background()) })
		}
		if err = cmp.Or(err, db.Close()); err == nil {
			db, err = open(path, options, false)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("open %s: %w", path, err)
	}
	return db, nil
}

// open locks the file that path names. If that was replaced while it waited for the lock,
// it starts again: what it wrote to the old file would be lost.
func open(path string, options Options, readOnly bool) (*DB, error) {
	for {
		db, err := lock(path, options, readOnly)
		if err != nil {
			return nil, err
		}
		locked, err := db.file.Stat()
		if err == nil {
			if named, gone := os.Stat(path); gone == nil && os.SameFile(locked, named) {
				if err = db.verify(locked.Size(), options); err == nil {
					return db, nil
				}
			}
		}
		if err := cmp.Or(err, db.Close()); err != nil {
			return nil, err
		}
	}
}

func lock(path string, options Options, readOnly bool) (*DB, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, explainOpenError(err)
	case !info.Mode().IsRegular():
		return nil, errors.New("it is not a file")
	case info.Size() < 4*page.Size:
		return nil, block.Foreignf("%d bytes are too few for a gstore file", info.Size())
	}
	db := &DB{path: path, beforeRemap: options.BeforeRemap}
	// Windows grows the file to the size of the map.
	if !readOnly && bits.UintSize == 64 && runtime.GOOS != "windows" {
		db.mapped = 2*info.Size() + spareAddressSpace
	}
	db.bolt, db.file, err = openBolt(path, options, readOnly, db.mapped)
	if errors.Is(err, syscall.ENOMEM) && db.mapped > 0 {
		db.mapped = 0
		db.bolt, db.file, err = openBolt(path, options, readOnly, 0)
	}
	if err != nil {
		return nil, explainOpenError(err)
	}
	return db, nil
}

func openBolt(path string, options Options, readOnly bool, mapped int64) (db *bbolt.DB, file *os.File, err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = errors.Join(block.Damagef("a page cannot be read (%v)", cause), file.Close())
		}
	}()
	if options.LockTimeout <= 0 {
		options.LockTimeout = defaultLockTimeout
	}
	db, err = bbolt.Open(path, fileMode, &bbolt.Options{
		ReadOnly:        readOnly,
		Timeout:         options.LockTimeout,
		NoSync:          options.NoSync,
		InitialMmapSize: int(mapped),
		PageSize:        page.Size,
		FreelistType:    bbolt.FreelistMapType,
		NoStatistics:    true,
		OpenFile: func(name string, flag int, mode os.FileMode) (_ *os.File, err error) {
			file, err = os.OpenFile(name, flag&^os.O_CREATE, mode)
			return file, err
		},
	})
	return db, file, err
}

var errLocked = fmt.Errorf("%w: another process has it open, and a writer excludes all others; close that one or try again", schema.ErrLocked)

func explainOpenError(err error) error {
	var pathError *fs.PathError
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%w: %w", schema.ErrNotFound, fs.ErrNotExist)
	case errors.Is(err, bolterrors.ErrTimeout):
		return errLocked
	case errors.Is(err, bolterrors.ErrInvalid), errors.Is(err, bolterrors.ErrChecksum), errors.Is(err, bolterrors.ErrVersionMismatch):
		return block.Foreignf("it does not start as a gstore file does")
	case strings.HasPrefix(err.Error(), "file size too small"): // for its own page size; bbolt gives this no type
		return block.Foreignf("its pages are not those of a gstore file")
	case errors.As(err, &pathError):
		return pathError.Err
	}
	return err
}

func (db *DB) verify(size int64, options Options) error {
	s, err := db.newSnapshot(false)
	if err != nil {
		return err
	}
	defer s.release()
	if s.file.Size() > size {
		return block.Foreignf("it is cut short, at %d of %d bytes", size, s.file.Size())
	}
	tx := Tx{blocks: new(block.Tx)}
	tx.blocks.Read(&s.file, nil)
	err = tx.Guard(func() error {
		if options.ReadOnly {
			db.free = s.file.FreePages()
		}
		return tx.blocks.VerifyHeader()
	})
	if err != nil {
		return err
	}
	return db.View(func(*Tx) error { return nil })
}

// verifyCommitRecords keeps bbolt from going back a commit unnoticed. The database must be read-only.
func (db *DB) verifyCommitRecords() error {
	return db.View(func(tx *Tx) error {
		if tx.snapshot.file.HasBothRecords() {
			return nil
		}
		return &block.DamageError{
			Cause:  "the record of one of its last two commits cannot be read",
			Advice: "'gstore check --repair' keeps the other, which may lose the last commit",
		}
	})
}
