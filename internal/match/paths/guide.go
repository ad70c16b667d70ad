package paths

import (
	"math"

	"github.com/gstore-db/gstore/internal/reuse"
)

// Guide tells a depth-first search between two given nodes how far it is from its end at the least,
// so that it enters no dead end. It reads around both ends, and at most about twice the cheaper side.
type Guide struct {
	treePair
	most int

	from, to *tree
	// exact, if not nil, has the distance to the end of each visit of from that leads there.
	exact  map[int]int
	queue  []int
	memory held
}

// unreachable is the distance of a node from which no path leads to the end.
const unreachable = math.MaxInt32

// NewGuide returns a guide that has read nothing.
func NewGuide(space *Space) *Guide { return &Guide{treePair: newTreePair(space, keepAll)} }

// Survey reads enough to guide paths of up to most edges, and reports whether they are cheaper to follow from their end.
func (g *Guide) Survey(start, end uint32, most int) (backward bool, err error) {
	if g.most = most; !g.fore.startsAt(start) || !g.back.startsAt(end) {
		err = g.between(start, end)
	}
	for err == nil && !g.fore.exhausted() && !g.back.exhausted() && g.fore.depth+g.back.depth < most {
		t := g.cheaper()
		if err = t.grow(); err == nil {
			err = t.finishLevel()
		}
	}
	return !g.isWhole(&g.fore) && (g.isWhole(&g.back) || g.back.depth > g.fore.depth), err
}

// isWhole reports whether a tree has every edge that a path may use.
func (g *Guide) isWhole(t *tree) bool { return t.exhausted() || t.depth >= g.most }

// orient prepares the distances for paths that are followed in one direction.
func (g *Guide) orient(backward bool) error {
	if g.from, g.to = &g.fore, &g.back; backward {
		g.from, g.to = g.to, g.from
	}
	if !g.isWhole(g.from) {
		g.exact = nil
		return nil
	}
	g.exact, g.queue = reuse.Map(g.exact), g.queue[:0]
	if end, ok := g.from.visitOf[g.to.visits.At(0).node]; ok {
		g.exact[end], g.queue = 0, append(g.queue, end)
	}
	for i := 0; i < len(g.queue); i++ {
		for a := g.from.visits.At(g.queue[i]).arrival; a != none; a = g.from.arrivals.At(a).next {
			before := g.from.arrivals.At(a).from
			if _, seen := g.exact[before]; !seen {
				g.exact[before], g.queue = g.exact[g.queue[i]]+1, append(g.queue, before)
			}
			if err := g.from.Step(1); err != nil {
				return err
			}
		}
	}
	return g.memory.resize(g.from.Budget, int64(len(g.queue))*reuse.MapEntryBytes)
}

// distance returns the fewest edges by which a path that has come to a node can reach its end.
func (g *Guide) distance(node uint32) int {
	if g.exact == nil {
		if visit, ok := g.to.visitOf[node]; ok {
			return int(g.to.visits.At(visit).depth)
		}
		return beyond(g.to)
	}
	if visit, ok := g.from.visitOf[node]; ok {
		if distance, ok := g.exact[visit]; ok {
			return distance
		}
	}
	return beyond(g.from)
}

// beyond returns the distance to assume of what a tree says nothing of.
func beyond(t *tree) int {
	if t.exhausted() {
		return unreachable
	}
	return t.depth + 1
}

// Reset forgets all that has been read.
func (g *Guide) Reset() {
	g.reset()
	g.exact, g.queue = reuse.Map(g.exact), reuse.Slice(g.queue)
	g.memory.release(g.fore.Budget)
}
