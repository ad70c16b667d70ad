package store

import (
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store/internal/page"
)

// A snapshot is a commit that bbolt keeps from being overwritten or unmapped.
type snapshot struct {
	bolt *bbolt.Tx
	file page.File
	meta *meta

	_     [64]byte // keeps the count, which all readers write, off the cache line that they read
	users atomic.Int64
}

func (s *snapshot) retain() bool {
	for {
		if n := s.users.Load(); n == 0 {
			return false
		} else if s.users.CompareAndSwap(n, n+1) {
			return true
		}
	}
}

func (s *snapshot) release() {
	if s.users.Add(-1) == 0 {
		_ = s.bolt.Rollback() // it fails only after a commit, which has ended it
	}
}

// latest lends one snapshot to all readers of the last commit, so that they start with no lock.
type latest struct {
	shared atomic.Pointer[snapshot]

	mu      sync.Mutex
	pauses  int           // commits and closes under way, which may wait for all snapshots to end
	resumed atomic.Uint64 // how many are over
}

// offer shares s, unless a pause has been under way since resumed was read.
func (l *latest) offer(s *snapshot, resumed uint64) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.pauses == 0 && l.resumed.Load() == resumed && l.shared.Load() == nil {
		s.retain()
		l.shared.Store(s)
	}
}

func (l *latest) pause() {
	l.mu.Lock()
	l.pauses++
	s := l.shared.Swap(nil)
	l.mu.Unlock()
	if s != nil {
		s.release()
	}
}

func (l *latest) resume() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.pauses--
	l.resumed.Add(1)
}

// newSnapshot leaves the metadata unread.
func (db *DB) newSnapshot(writable bool) (s *snapshot, err error) {
	s = new(snapshot)
	s.users.Store(1)
	for previous := -1; ; {
		switch s.bolt, err = db.bolt.Begin(writable); {
		case errors.Is(err, bolterrors.ErrDatabaseNotOpen):
			return nil, fmt.Errorf("the database is %w", schema.ErrClosed)
		case errors.Is(err, bolterrors.ErrDatabaseReadOnly):
			return nil, fmt.Errorf("the database was opened %w", schema.ErrReadOnly)
		case err != nil:
			return nil, err
		}
		if s.file, err = page.Of(s.bolt); err == nil {
			return s, nil
		}
		id := s.bolt.ID()
		_ = s.bolt.Rollback()
		if !errors.Is(err, page.ErrOvertaken) || id == previous {
			return nil, fmt.Errorf("%w: %w", schema.ErrDamaged, err)
		}
		previous = id
	}
}
