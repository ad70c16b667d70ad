package pager

import (
	"sync/atomic"

	"github.com/gstore-db/gstore/store/internal/page"
)

// A Snapshot is a commit whose trees stay as they are until its last user has released it.
// Its free list does not: see [Pager.Audit].
type Snapshot struct {
	page.File
	pager  *Pager
	record page.CommitRecord
	audits atomic.Int32 // those under way

	_     [64]byte // keeps the count, which all readers write, off the cache line that they read
	users atomic.Int64
}

// publish makes a commit the latest, and returns it with one user.
func (p *Pager) publish(record page.CommitRecord) *Snapshot {
	s := &Snapshot{File: page.NewFile(p.mappings.segments, record), pager: p, record: record}
	s.users.Store(1)
	p.snapshots.Add(1)
	p.latest.Store(s)
	return s
}

// Retain adds a user, unless the last one has gone.
func (s *Snapshot) Retain() bool {
	for {
		if n := s.users.Load(); n == 0 {
			return false
		} else if s.users.CompareAndSwap(n, n+1) {
			return true
		}
	}
}

// Release removes a user.
func (s *Snapshot) Release() {
	if s.users.Add(-1) == 0 {
		s.pager.snapshots.Done()
	}
}

// Audit is [page.File.Audit] for the last commit. The caller must hold some snapshot.
//
// Only an audit keeps a free list from reuse: if every snapshot did, many of them would hold
// space that is quadratic in their number.
func (p *Pager) Audit(stop func() error) error {
	for {
		s := p.latest.Load()
		// The writer looks at the count only once s has been replaced.
		if s.audits.Add(1); p.latest.Load() == s {
			defer s.audits.Add(-1)
			return s.Audit(stop)
		}
		s.audits.Add(-1)
	}
}
