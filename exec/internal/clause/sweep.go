package clause

import (
	"unsafe"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

const (
	visitBytes   = int64(unsafe.Sizeof(visit{})) + entryBytes/2
	arrivalBytes = int64(unsafe.Sizeof(arrival{}))
	none         = -1
)

// sweep is a breadth-first search from one node. It keeps the shortest ways back to it.
type sweep struct {
	t        *traverse
	reversed bool // it goes against the direction of the search

	visits   paged[visit] // in the order in which they were reached; the first is the origin
	visitOf  map[uint32]int
	arrivals paged[arrival]
	frontier int // the first visit of the last level
	depth    int
	// closed says that a trail no longer than the walk allows leads back to the origin.
	closed bool
	way    []int // arrivals, from some visit back to the origin
	steps  []schema.EdgeID
	memory account
}

type visit struct {
	node    uint32
	depth   int32
	arrival int // the first of the edges that reach it from the level before
	branch  int // the arrival by which its way leaves the origin
}

type arrival struct {
	edge schema.EdgeID
	from int // a visit
	next int // another arrival at the same visit
}

func (s *sweep) start(origin uint32) {
	s.empty()
	s.visits.add(visit{node: origin, arrival: none, branch: none})
	s.visitOf[origin] = 0
}

// width is the number of nodes in the last level.
func (s *sweep) width() int { return s.visits.length - s.frontier }

// advance adds a level.
func (s *sweep) advance() (err error) {
	first, end := s.frontier, s.visits.length
	s.frontier, s.depth = end, s.depth+1
	for from := first; from < end && err == nil; from++ {
		node, visits, arrivals := s.visits.at(from).node, s.visits.length, s.arrivals.length
		if s.steps, err = s.t.appendSteps(s.steps[:0], node, s.reversed); err != nil {
			break
		}
		for _, edge := range s.steps {
			if s.cross(from, edge, otherEnd(edge, node)); s.t.m.Meter.Stop(1) {
				break
			}
		}
		err = s.memory.charge(s.t.m, int64(s.visits.length-visits)*visitBytes+int64(s.arrivals.length-arrivals)*arrivalBytes)
	}
	return err
}

func (s *sweep) cross(from int, edge schema.EdgeID, node uint32) {
	to, seen := s.visitOf[node]
	switch {
	case !seen:
		branch := s.visits.at(from).branch
		if from == 0 {
			branch = s.arrivals.length
		}
		s.visitOf[node] = s.visits.length
		s.visits.add(visit{node, int32(s.depth), s.arrivals.length, branch})
		s.arrivals.add(arrival{edge, from, none})
	case s.t.reaches:
		s.closed = s.closed || s.closes(from, edge, to)
	case to >= s.frontier && (s.t.search == syntax.AllShortestPaths || s.t.mayDeepen()):
		s.arrivals.add(arrival{edge, from, s.visits.at(to).arrival})
		s.visits.at(to).arrival = s.arrivals.length - 1
	}
}

// closes reports whether an edge between two visits completes a trail from the origin to itself.
// Where edges may be taken either way, that is so if the visits lie on different branches.
func (s *sweep) closes(from int, edge schema.EdgeID, to int) bool {
	a, b := s.visits.at(from), s.visits.at(to)
	if to == 0 {
		return from == 0 || s.arrivals.at(a.arrival).edge != edge
	}
	return s.t.written.Direction == schema.Either && a.branch != b.branch && int(a.depth)+int(b.depth) < s.t.length.Max
}

// firstWay chooses the first of the ways back from a visit.
func (s *sweep) firstWay(from int) {
	s.way = s.way[:0]
	s.extendWay(from)
}

func (s *sweep) extendWay(from int) {
	for from != 0 {
		a := s.visits.at(from).arrival
		s.way, from = append(s.way, a), s.arrivals.at(a).from
	}
}

// nextWay chooses the next of them, if there is one.
func (s *sweep) nextWay() bool {
	for i := len(s.way) - 1; i >= 0; i-- {
		if other := s.arrivals.at(s.way[i]).next; other != none {
			s.way = append(s.way[:i], other)
			s.extendWay(s.arrivals.at(other).from)
			return true
		}
	}
	return false
}

// appendWay appends the edges of the chosen way, toward the origin.
func (s *sweep) appendWay(dst []schema.EdgeID) []schema.EdgeID {
	for _, a := range s.way {
		dst = append(dst, s.arrivals.at(a).edge)
	}
	return dst
}

func (s *sweep) empty() {
	s.visits.empty()
	s.arrivals.empty()
	s.visitOf, s.way, s.steps = emptiedMap(s.visitOf), emptied(s.way), emptied(s.steps)
	s.frontier, s.depth, s.closed = 0, 0, false
	s.memory.releaseAll(s.t.m)
}
