package gstore

import (
	"fmt"
	"maps"
	"slices"
	"sync"
)

// streamSet is the results of a database, or of a transaction, that have yet to read their last row.
type streamSet struct {
	mu     sync.Mutex
	open   map[*stream]struct{}
	closed bool
}

var errResultOutlived = fmt.Errorf("the result's database or transaction was %w before its last row", ErrClosed)

// add reports false once close has been called.
func (s *streamSet) add(r *stream) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return false
	}
	if s.open == nil {
		s.open = map[*stream]struct{}{}
	}
	s.open[r] = struct{}{}
	return true
}

func (s *streamSet) remove(r *stream) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.open, r)
}

func (s *streamSet) list() []*stream {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.open) == 0 {
		return nil
	}
	return slices.Collect(maps.Keys(s.open))
}

// drain reads all results to their ends.
func (s *streamSet) drain() {
	for _, r := range s.list() {
		r.drain()
	}
}

func (s *streamSet) close() {
	s.mu.Lock()
	s.closed = true
	s.mu.Unlock()
	for _, r := range s.list() {
		r.abort(errResultOutlived)
	}
}
