package gstore

import (
	"fmt"
	"maps"
	"slices"
	"sync"
)

// streams is the results that still read from a transaction.
//
// A commit that must map the file anew waits for every reader, and the reader may be the
// goroutine that is committing. So the results are read to their ends first.
type streams struct {
	mu       sync.Mutex
	open     map[*Rows]struct{}
	draining bool
	closed   bool
}

var errResultOutlived = fmt.Errorf("the result's database or transaction was %w before its last row", ErrClosed)

func (s *streams) add(r *Rows) {
	s.mu.Lock()
	if s.open == nil {
		s.open = map[*Rows]struct{}{}
	}
	s.open[r] = struct{}{}
	draining, closed := s.draining, s.closed
	s.mu.Unlock()
	if closed {
		r.abort(errResultOutlived)
	} else if draining {
		r.drain()
	}
}

func (s *streams) remove(r *Rows) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.open, r)
}

// set changes a flag, and returns the results that were open then.
func (s *streams) set(flag *bool, to bool) []*Rows {
	s.mu.Lock()
	defer s.mu.Unlock()
	if *flag = to; len(s.open) == 0 {
		return nil
	}
	return slices.Collect(maps.Keys(s.open))
}

// drain reads all results to their ends, and those that are added before resume is called.
func (s *streams) drain() (resume func()) {
	for _, r := range s.set(&s.draining, true) {
		r.drain()
	}
	return func() { s.set(&s.draining, false) }
}

func (s *streams) close() {
	for _, r := range s.set(&s.closed, true) {
		r.abort(errResultOutlived)
	}
}
