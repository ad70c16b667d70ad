package clause

import (
	"slices"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// sweeps finds shortest ways: to every node, or to a given one.
//
// With both ends given, a sweep from each grows by whole levels, the narrower first.
// Every shortest way then passes through one node of the level at which they first meet.
type sweeps struct {
	t          *traverse
	fore, back sweep
	twoSided   bool // otherwise back never grows

	growing *sweep
	cursor  int  // the next of its visits to look at
	met     bool // some way has been found
	// inWays says that the ways through the visits at meeting are being given.
	inWays  bool
	meeting [2]int
	// awaitsReturn says that the start is due as an end, once a trail leads back to it.
	awaitsReturn bool
}

func (s *sweeps) start() {
	t := s.t
	if s.fore.start(t.start); t.endGiven {
		s.back.start(t.aim)
	}
	s.growing, s.cursor, s.met, s.inWays = &s.fore, min(t.length.Min, 1), false, false
	s.awaitsReturn = t.reaches && t.length.Min == 1 && (!t.endGiven || t.aim == t.start)
}

func (s *sweeps) next() (end uint32, ok bool, err error) {
	t := s.t
	if s.inWays = s.inWays && s.nextWay(); s.inWays {
		return s.fore.visits.at(s.meeting[0]).node, true, nil
	}
	for err == nil {
		switch {
		case s.awaitsReturn && s.fore.closed:
			s.awaitsReturn = false
			return t.start, true, nil
		case s.cursor < s.growing.visits.length:
			if s.cursor++; s.meet(s.cursor - 1) {
				return s.fore.visits.at(s.meeting[0]).node, true, nil
			}
			err = t.m.Tick(1)
		case s.exhausted():
			return 0, false, nil
		default:
			s.growing = &s.fore
			if s.twoSided && t.aim != t.start && s.back.width() < s.fore.width() {
				s.growing = &s.back
			}
			s.cursor = s.growing.visits.length
			err = s.growing.advance()
		}
	}
	return 0, false, err
}

func (s *sweeps) exhausted() bool {
	t := s.t
	if t.endGiven && (s.met || s.back.width() == 0 || t.aim == t.start && !s.awaitsReturn) {
		return true
	}
	return s.fore.width() == 0 || s.fore.depth+s.back.depth >= t.length.Max
}

// meet reports whether a way ends at, or passes through, a new visit, and chooses the first such way.
func (s *sweeps) meet(visit int) (ok bool) {
	t, node := s.t, s.growing.visits.at(visit).node
	s.meeting[0], ok = visit, true
	if t.endGiven {
		if s.meeting[1], ok = s.back.visitOf[node]; ok {
			s.meeting[0], ok = s.fore.visitOf[node]
		}
	}
	if !ok {
		return false
	}
	s.met, s.inWays = true, t.search == syntax.AllShortestPaths || t.mayDeepen()
	if s.inWays || t.wantsEdges {
		s.fore.firstWay(s.meeting[0])
		s.back.firstWay(s.meeting[1])
	}
	return true
}

func (s *sweeps) nextWay() bool {
	if s.back.nextWay() {
		return true
	}
	s.back.firstWay(s.meeting[1])
	return s.fore.nextWay()
}

func (s *sweeps) appendEdges(dst []schema.EdgeID) []schema.EdgeID {
	start := len(dst)
	dst = s.fore.appendWay(dst)
	slices.Reverse(dst[start:])
	return s.back.appendWay(dst)
}

func (s *sweeps) empty() {
	s.fore.empty()
	s.back.empty()
}
