package store

import (
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"go.etcd.io/bbolt"
	bolterrors "go.etcd.io/bbolt/errors"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store/internal/block"
	"github.com/gstore-db/gstore/store/internal/page"
)

// A snapshot is a commit that bbolt keeps from being overwritten or unmapped.
type snapshot struct {
	db    *DB
	bolt  *bbolt.Tx
	file  page.File
	meta  *meta
	cache atomic.Pointer[datedCache]

	_     [64]byte // keeps the count, which all readers write, off the cache line that they read
	users atomic.Int64
}

// trustSpan is how long a verified block is trusted by new transactions. The system may
// read a page from the disk again at any time, so no verdict holds for good.
const trustSpan = 10 * time.Second

type datedCache struct {
	block.Cache
	made time.Time
}

func (s *snapshot) freshCache() *block.Cache {
	c := s.cache.Load()
	if c == nil || time.Since(c.made) > trustSpan {
		c = &datedCache{made: time.Now()}
		s.cache.Store(c)
	}
	return &c.Cache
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
	if s.users.Add(-1) == 0 && !s.db.lost.Load() {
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
	s = &snapshot{db: db}
	s.users.Store(1)
	for previous := -1; ; {
		switch s.bolt, err = db.beginBolt(writable); {
		case errors.Is(err, bolterrors.ErrDatabaseNotOpen):
			return nil, fmt.Errorf("the database is %w", schema.ErrClosed)
		case errors.Is(err, bolterrors.ErrDatabaseReadOnly):
			return nil, fmt.Errorf("the database was opened %w", schema.ErrReadOnly)
		case errors.Is(err, bolterrors.ErrInvalidMapping):
			return nil, errors.New("the file outgrew the address space and is no longer mapped; open it again")
		case err != nil:
			return nil, err
		}
		if s.file, err = page.Of(s.bolt); err == nil {
			s.file.Avoid(db.free)
			return s, nil
		}
		id := s.bolt.ID()
		_ = s.bolt.Rollback()
		if !errors.Is(err, page.ErrOvertaken) || id == previous {
			return nil, block.Foreignf("%v", err)
		}
		previous = id
	}
}

// beginBolt survives a file that another program has emptied or overwritten. bbolt then
// panics with its locks held, so it is never called again.
func (db *DB) beginBolt(writable bool) (tx *bbolt.Tx, err error) {
	if db.lost.Load() {
		return nil, errLost
	}
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if recover() != nil {
			db.lost.Store(true)
			err = errLost
		}
	}()
	return db.bolt.Begin(writable)
}

var errLost = block.Foreignf("it was emptied or overwritten while it was open")
