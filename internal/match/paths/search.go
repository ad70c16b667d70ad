package paths

import (
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// Search finds shortest paths breadth first: to every node, or to a given one. It heeds a least
// length only as far as 1, which says that the empty path does not count.
//
// With both ends given, a tree grows around each by whole levels, the cheaper first. Every
// shortest path then passes through one node of the level at which they first meet.
type Search struct {
	// TwoSided lets it read around the given end too.
	TwoSided bool
	// Cycles makes the start an end of its own if a trail leads back to it. That path need not be the shortest.
	Cycles bool

	treePair
	all      bool
	length   Length
	endGiven bool
	// onlyCycle says that the given end is the start.
	onlyCycle bool

	growing *tree
	cursor  int // the next of its visits to look at
	met     bool
	// meeting is the visit of each tree through which the current path goes.
	meeting  [2]int
	inPaths  bool
	isCycle  bool
	cycleDue bool
}

// NewSearch returns a search for one shortest path to each end, or with all for every one.
func NewSearch(space *Space, all bool) *Search {
	keeps := keepFirst
	if all {
		keeps = keepShortest
	}
	return &Search{treePair: newTreePair(space, keeps), all: all}
}

// From starts a search for every end.
func (s *Search) From(start uint32, length Length) {
	s.reset()
	s.fore.start(start)
	s.begin(length, false)
	if s.cursor, s.cycleDue = min(length.Min, 1), s.Cycles && length.Min > 0; s.cycleDue {
		s.fore.longestCycle = length.Max
	}
}

// Between starts a search for one end.
func (s *Search) Between(start, end uint32, length Length) error {
	if start == end && length.Min > 0 {
		s.From(start, length)
		s.onlyCycle = true
		return nil
	}
	if s.fore.longestCycle > 0 {
		s.reset()
	}
	err := s.between(start, end)
	if s.begin(length, true); s.kept == &s.fore {
		s.growing = &s.back // its one visit is looked up in the kept tree
	}
	return err
}

func (s *Search) begin(length Length, endGiven bool) {
	s.length, s.endGiven, s.growing, s.cursor = length, endGiven, &s.fore, 0
	s.met, s.inPaths, s.cycleDue, s.onlyCycle = false, false, false, false
}

// Next moves to the next path, and returns its end.
func (s *Search) Next() (end uint32, ok bool, err error) {
	if s.inPaths = s.inPaths && s.nextPath(); s.inPaths {
		return s.end(), true, s.fore.Step(1)
	}
	for s.isCycle = false; err == nil; {
		switch {
		case s.met && s.endGiven && !s.all, s.onlyCycle && !s.cycleDue:
			return 0, false, nil
		case s.cycleDue && s.fore.closingAt != none:
			s.cycleDue, s.isCycle = false, true
			return s.fore.visits.At(0).node, true, nil
		case !s.onlyCycle && s.cursor < s.ready():
			if s.cursor++; s.meet(s.cursor - 1) {
				return s.end(), true, nil
			}
		case s.growing.inLevel():
			err = s.growing.grow()
		case s.finished():
			return 0, false, nil
		default:
			if s.growing = &s.fore; s.endGiven && s.TwoSided {
				s.growing = s.cheaper()
			}
			s.cursor = s.growing.visits.Len()
			err = s.growing.grow()
		}
	}
	return 0, false, err
}

// ready returns how many visits may be looked at. All the paths to one are known only once its level is whole.
func (s *Search) ready() int {
	if s.all {
		return s.growing.frontierEnd
	}
	return s.growing.visits.Len()
}

func (s *Search) finished() bool {
	return s.endGiven && (s.met || s.back.exhausted()) || s.fore.exhausted() || s.fore.depth+s.back.depth >= s.length.Max
}

func (s *Search) end() uint32 {
	if s.endGiven {
		return s.back.visits.At(0).node
	}
	return s.fore.visits.At(s.meeting[0]).node
}

// meet reports whether a path ends at, or passes through, a new visit.
func (s *Search) meet(visit int) (ok bool) {
	if s.meeting = [2]int{visit, 0}; s.endGiven {
		node := s.growing.visits.At(visit).node
		if s.meeting[1], ok = s.back.visitOf[node]; ok {
			s.meeting[0], ok = s.fore.visitOf[node]
		}
		if !ok || int(s.fore.visits.At(s.meeting[0]).depth+s.back.visits.At(s.meeting[1]).depth) > s.length.Max {
			return false
		}
	}
	if s.met, s.inPaths = true, s.all; s.all {
		s.fore.firstPath(s.meeting[0])
		s.back.firstPath(s.meeting[1])
	}
	return true
}

func (s *Search) nextPath() bool {
	if s.back.nextPath() {
		return true
	}
	s.back.firstPath(s.meeting[1])
	return s.fore.nextPath()
}

// AppendPath appends the edges of the current path, from its start on.
func (s *Search) AppendPath(dst []schema.EdgeID) []schema.EdgeID {
	first, second, through := &s.fore, &s.back, s.meeting
	if s.isCycle {
		second, through = first, [2]int{first.closing.from, first.closingAt}
	}
	if !s.all {
		first.firstPath(through[0])
	}
	start := len(dst)
	dst = first.appendPath(dst)
	if slices.Reverse(dst[start:]); s.isCycle {
		dst = append(dst, first.closing.edge)
	}
	if !s.all {
		second.firstPath(through[1])
	}
	return second.appendPath(dst)
}

// Reset forgets all that has been read.
func (s *Search) Reset() { s.reset() }
