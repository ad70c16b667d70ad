package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/bits"
	"os"
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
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

// DB is an open file. It is safe for many goroutines.
type DB struct {
	bolt   *bbolt.DB
	path   string
	mapped int64 // the size that was first mapped

	writer      sync.Mutex // unlike bbolt's, it is held across a checkpoint
	beforeRemap func() (after func())
	latest      latest

	// The metadata of the last commit, and of the one under way: a reader may see
	// that one before its writer has returned.
	committed, committing atomic.Pointer[meta]
}

// Open opens an existing database.
func Open(path string, options Options) (*DB, error) {
	// bbolt trusts a file that it opens for writing, so look at it read-only first.
	db, err := open(path, options, true)
	if err == nil && !options.ReadOnly {
		err = db.View(func(tx *Tx) error { return tx.auditPages(context.Background()) })
		if err = errors.Join(err, db.Close()); err == nil {
			db, err = open(path, options, false)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("open %s: %w", path, err)
	}
	return db, nil
}

func open(path string, options Options, readOnly bool) (*DB, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, explainOpenError(err)
	case !info.Mode().IsRegular():
		return nil, errors.New("it is not a file")
	case info.Size() < 4*page.Size:
		return nil, fmt.Errorf("%w: %d bytes are too few for a gstore file", schema.ErrDamaged, info.Size())
	}
	db := &DB{path: path, beforeRemap: options.BeforeRemap}
	// Windows grows the file to the size of the map.
	if !readOnly && bits.UintSize == 64 && runtime.GOOS != "windows" {
		db.mapped = 2*info.Size() + spareAddressSpace
	}
	db.bolt, err = openBolt(path, options, readOnly, db.mapped)
	if errors.Is(err, syscall.ENOMEM) && db.mapped > 0 {
		db.mapped = 0
		db.bolt, err = openBolt(path, options, readOnly, 0)
	}
	if err != nil {
		return nil, explainOpenError(err)
	}
	if err := db.verify(); err != nil {
		return nil, errors.Join(err, db.Close())
	}
	return db, nil
}

func openBolt(path string, options Options, readOnly bool, mapped int64) (db *bbolt.DB, err error) {
	var file *os.File
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = errors.Join(fmt.Errorf("%w: a page cannot be read (%v)", schema.ErrDamaged, cause), file.Close())
		}
	}()
	if options.LockTimeout <= 0 {
		options.LockTimeout = defaultLockTimeout
	}
	return bbolt.Open(path, fileMode, &bbolt.Options{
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
}

func explainOpenError(err error) error {
	var pathError *fs.PathError
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%w: %w", schema.ErrNotFound, fs.ErrNotExist)
	case errors.Is(err, bolterrors.ErrTimeout):
		return fmt.Errorf("%w: another process has it open, and a writer excludes all others; close that one or try again", schema.ErrLocked)
	case errors.Is(err, bolterrors.ErrInvalid), errors.Is(err, bolterrors.ErrChecksum), errors.Is(err, bolterrors.ErrVersionMismatch):
		return fmt.Errorf("%w: it does not start as a gstore file does", schema.ErrDamaged)
	case errors.As(err, &pathError):
		return pathError.Err
	}
	return err
}

func (db *DB) verify() error {
	info, err := os.Stat(db.path)
	if err != nil {
		return err
	}
	s, err := db.newSnapshot(false)
	if err != nil {
		return err
	}
	defer s.release()
	if s.file.Size() > info.Size() {
		return fmt.Errorf("%w: it is cut short, at %d of %d bytes", schema.ErrDamaged, info.Size(), s.file.Size())
	}
	tx := Tx{blocks: new(block.Tx)}
	tx.blocks.Read(&s.file)
	if err := tx.Guard(tx.blocks.VerifyHeader); err != nil {
		return err
	}
	if !s.file.HasBothRecords() {
		return fmt.Errorf("%w: the record of one of its last two commits cannot be read, so the last may be lost", schema.ErrDamaged)
	}
	return db.View(func(*Tx) error { return nil })
}

// Close waits for open transactions, and releases the file.
func (db *DB) Close() error {
	db.latest.pause()
	return db.bolt.Close()
}

// Path returns the name under which the file was opened.
func (db *DB) Path() string { return db.path }

// View runs fn in a read-only transaction. Damage that fn met comes before its own error.
func (db *DB) View(fn func(*Tx) error) error { return db.run(false, fn) }

// Update runs fn in a transaction, and commits unless fn fails or panics.
func (db *DB) Update(fn func(*Tx) error) error { return db.run(true, fn) }

func (db *DB) run(writable bool, fn func(*Tx) error) error {
	tx, err := db.Begin(writable)
	if err != nil {
		return err
	}
	defer tx.Rollback()
	err = fn(tx)
	switch {
	case tx.Err() != nil:
		return tx.Err()
	case err != nil || !writable:
		return err
	}
	return tx.Commit()
}
