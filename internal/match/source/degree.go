package source

import (
	"github.com/gstore-db/gstore/schema"
)

// A degree is the stored length of a list, and the surplus of the node's parallel pairs.

// surpluses tells the surplus of nodes along one link, from one end.
type surpluses struct {
	looked int64
	byNode map[uint32]int64 // for all nodes, once asking for each has cost as much
}

// pairs returns the number of pairs at v, from stored lengths. A loop counts once.
func (l *edgeLinks) pairs(v uint32, fromLeft bool) (n uint64) {
	for link := range l.links {
		lists := l.adjacency(link, fromLeft)
		if n += uint64(lists.Len(v)); l.repeatsLoop(link, v, v) && lists.Has(v, v) {
			n--
		}
	}
	return n
}

// surplus returns how many more edges than pairs v has in the graph. For each link it reads at most all of its parallel pairs.
func (l *edgeLinks) surplus(v uint32, fromLeft bool) (n uint64) {
	if l.simple() {
		return 0
	}
	if l.surpluses == nil {
		l.surpluses = make([][2]surpluses, len(l.links))
	}
	for i, link := range l.links {
		direction := link.Direction(fromLeft)
		n += uint64(l.surplusAlong(&l.surpluses[i][direction], link.Type, direction, v))
		if l.repeatsLoop(i, v, v) && l.adjacency(i, fromLeft).Has(v, v) {
			n -= uint64(l.run.Tx.Edges(link.Type).Count(v, v) - 1)
		}
	}
	return n
}

const fewSurpluses = 16

func (l *edgeLinks) surplusAlong(s *surpluses, edgeType uint32, direction schema.Direction, v uint32) int64 {
	if s.byNode != nil {
		return s.byNode[v]
	}
	edges, all := l.run.Tx.Edges(edgeType), l.run.Tx.TypeStats(edgeType).ParallelPairs
	stop := func() bool { return l.run.Meter.Stop(8) }
	if s.looked < fewSurpluses+all {
		n, looked := edges.Surplus(v, direction, stop)
		*l.from.Reads, s.looked = *l.from.Reads+looked, s.looked+max(1, looked)
		return n
	}
	s.byNode = map[uint32]int64{}
	for p, count := range edges.ParallelPairs(0) {
		if direction == schema.Incoming {
			p = p.Reverse()
		}
		s.byNode[p.Owner()] += int64(count - 1)
		if *l.from.Reads++; stop() {
			break
		}
	}
	return s.byNode[v]
}
