package pager

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/gstore-db/gstore/schema"
)

var (
	errLockedElsewhere = fmt.Errorf("%w: another process has it open, and a writer excludes all others; close that one or try again", schema.ErrLocked)
	errLockedHere      = fmt.Errorf("%w: this process has it open already, and a writer excludes all others; share that handle, or close it first", schema.ErrLocked)
)

// A lockedFile holds the system's lock on a file until it is closed.
type lockedFile struct {
	*os.File
	identity  os.FileInfo
	exclusive bool
}

// locks is those of this process, since the system does not say who holds a lock.
var locks = struct {
	sync.Mutex
	held map[*lockedFile]struct{}
}{held: map[*lockedFile]struct{}{}}

// openLocked locks the file that path names. If that was replaced while it waited for the
// lock, it starts again: what it wrote to the old file would be lost.
func openLocked(ctx context.Context, path string, exclusive bool, timeout time.Duration) (*lockedFile, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, timeout, schema.ErrLocked)
	defer cancel()
	for {
		f, err := openRegular(path, exclusive)
		if err != nil {
			return nil, err
		}
		if err = f.lock(ctx); err == nil {
			if named, gone := os.Stat(path); gone == nil && os.SameFile(f.identity, named) {
				return f, nil
			}
		}
		if err := errors.Join(err, f.Close()); err != nil {
			return nil, err
		}
	}
}

func openRegular(path string, exclusive bool) (*lockedFile, error) {
	// To open a pipe might wait for ever.
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, errors.New("it is not a file")
	}
	flag := os.O_RDONLY
	if exclusive {
		flag = os.O_RDWR
	}
	file, err := os.OpenFile(path, flag, 0)
	if err != nil {
		return nil, err
	}
	identity, err := file.Stat()
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return &lockedFile{file, identity, exclusive}, nil
}

// lock tries at least once, and gives up when ctx ends.
func (f *lockedFile) lock(ctx context.Context) error {
	const retryAfter = 50 * time.Millisecond
	for {
		err := f.tryLock()
		if !errors.Is(err, schema.ErrLocked) {
			return err
		}
		select {
		case <-time.After(retryAfter):
		case <-ctx.Done():
			if cause := context.Cause(ctx); !errors.Is(cause, schema.ErrLocked) {
				return cause
			}
			return err
		}
	}
}

func (f *lockedFile) tryLock() error {
	locks.Lock()
	defer locks.Unlock()
	for other := range locks.held {
		if (f.exclusive || other.exclusive) && os.SameFile(f.identity, other.identity) {
			return errLockedHere
		}
	}
	err := lockFile(f.File, f.exclusive)
	if err == nil {
		locks.held[f] = struct{}{}
	}
	return err
}

// Close unlocks first, since a child that is being started may share the descriptor for a moment.
func (f *lockedFile) Close() (err error) {
	locks.Lock()
	if _, held := locks.held[f]; held {
		err = unlockFile(f.File)
		delete(locks.held, f)
	}
	locks.Unlock()
	return errors.Join(err, f.File.Close())
}
