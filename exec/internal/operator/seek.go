package operator

import (
	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/internal/reuse"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// seek extends each row by the entries of its ranges, one range after another.
type seek struct {
	streaming
	seeker

	count         uint64 // 0 when there is no input
	current, item int    // the range at hand, and its next item
	cursor        ordered.Cursor
	open          bool
	seen          map[uint32]struct{} // only with several ranges
	memory        account
}

func (s *seek) accept(count uint64) error {
	ok, err := s.takeRow()
	if ok {
		s.count, s.current, s.item, s.open, s.cursor.Meter = count, 0, 0, false, s.meterCursor
		s.forget()
	}
	return err
}

func (s *seek) next() (uint64, error) {
	for s.count > 0 {
		var ok bool
		var err error
		switch r := &s.ranges[s.current]; {
		case s.open:
			if s.open = s.advance(&s.cursor); s.open {
				ok, err = s.offer(s.cursor.Node(), s.cursor.Edge(), s.cursor.Exact() && !r.failed)
			}
		case s.item == len(r.items):
			if s.current, s.item = s.current+1, 0; s.current == len(s.ranges) {
				s.count = 0
			}
		case r.index == nil:
			s.item, *s.reads = s.item+1, *s.reads+1
			if node, exists := r.identified(s.x.Tx, s.item-1); exists {
				ok, err = s.offer(node, schema.EdgeID{}, true)
			}
		default:
			if n := s.countOrOpen(r); n > 0 {
				return saturate.Mul(s.count, n), s.conditions.mark.set(s.x, nil)
			}
		}
		if err == nil && s.x.Meter.Stop(1) {
			err = s.x.Err()
		}
		if err != nil {
			return 0, err
		}
		if ok {
			return s.count, nil
		}
	}
	return 0, s.x.Err()
}

// countOrOpen goes on to the next item of a range. If that only has to be counted, it returns how many entries it has.
func (s *seek) countOrOpen(r *seekRange) uint64 {
	values := r.with(s.item)
	s.x.Meter.Step(1) // a cursor may find nothing
	if s.item++; s.step.Counts && !r.failed {
		if n := s.cursor.Count(s.x.Tx, r.index, values); s.cursor.Exact() {
			*s.reads++
			return uint64(n)
		}
	}
	s.cursor.Open(s.x.Tx, r.index, values)
	s.open = true
	return 0
}

func (s *seek) offer(node uint32, edge schema.EdgeID, exact bool) (bool, error) {
	if len(s.ranges) > 1 {
		if _, repeated := s.seen[node]; repeated {
			return false, nil
		}
		s.seen[node] = struct{}{}
		if err := s.memory.charge(s.x, reuse.MapEntryBytes/2); err != nil {
			return false, err
		}
	}
	return s.bind(node, edge, exact)
}

func (s *seek) forget() {
	if len(s.ranges) > 1 {
		s.seen = reuse.Map(s.seen)
		s.memory.releaseAll(s.x)
	}
}

func (s *seek) reset() {
	s.count = 0
	s.forget()
	s.release()
}
