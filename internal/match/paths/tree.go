package paths

import (
	"unsafe"

	"github.com/gstore-db/gstore/internal/reuse"
	"github.com/gstore-db/gstore/schema"
)

const (
	visitBytes   = int64(unsafe.Sizeof(visit{})) + reuse.MapEntryBytes/2
	arrivalBytes = int64(unsafe.Sizeof(arrival{}))
	none         = -1
)

// keeping says which of the edges that lead to a node a tree keeps.
type keeping uint8

const (
	keepFirst    keeping = iota
	keepShortest         // all from the level before
	keepAll
)

// tree is a breadth-first search from one node, with the paths back to it.
type tree struct {
	*Space
	backward bool
	keeps    keeping

	visits   reuse.List[visit] // in the order in which they were reached; the first is the origin
	visitOf  map[uint32]int
	arrivals reuse.List[arrival]

	// The frontier is the last whole level. Its visits before expanding have been expanded, and that one up to position.
	frontier, frontierEnd, depth int
	expanding                    int
	position                     Position
	// The frontier's visits before weighed have so many edges.
	weighed, weight int

	// closing is an edge that completes a trail from the origin to itself, of at most longestCycle edges.
	longestCycle int
	closing      arrival
	closingAt    int // a visit, or none

	path   []int // arrivals, from some visit back to the origin
	edges  []schema.EdgeID
	memory held
}

type visit struct {
	node    uint32
	depth   int32
	arrival int // the last of the edges that were kept
	branch  int // the arrival by which its first path leaves the origin
}

type arrival struct {
	edge schema.EdgeID
	from int // a visit
	next int // another arrival at the same visit
}

func (t *tree) start(origin uint32) {
	t.reset()
	t.visits.Add(visit{node: origin, arrival: none, branch: none})
	t.visitOf[origin], t.frontierEnd = 0, 1
}

func (t *tree) startsAt(origin uint32) bool {
	return t.visits.Len() > 0 && t.visits.At(0).node == origin
}

func (t *tree) exhausted() bool { return t.frontier == t.frontierEnd }

func (t *tree) inLevel() bool { return t.expanding > t.frontier || t.position != 0 }

// weigh returns the number of edges at the frontier, or some number above most.
func (t *tree) weigh(most int) int {
	for ; t.weighed < t.frontierEnd && t.weight+t.frontierEnd-t.weighed <= most; t.weighed++ {
		t.weight += 1 + t.Degree(t.visits.At(t.weighed).node, t.backward)
	}
	return t.weight + t.frontierEnd - t.weighed
}

// grow reads some more of the frontier's edges. After the last, the nodes that they reached are the frontier.
func (t *tree) grow() (err error) {
	from := t.expanding
	node := t.visits.At(from).node
	if t.edges, t.position, err = t.AppendEdges(t.edges[:0], node, t.backward, t.position); err != nil {
		return err
	}
	for _, edge := range t.edges {
		t.cross(from, edge, OtherEnd(edge, node))
	}
	if t.position == Done {
		t.expanding, t.position = from+1, 0
	}
	if t.expanding == t.frontierEnd {
		t.frontier, t.frontierEnd, t.depth = t.frontierEnd, t.visits.Len(), t.depth+1
		t.weighed, t.weight = t.frontier, 0
	}
	if err := t.Step(1 + len(t.edges)); err != nil {
		return err
	}
	return t.memory.resize(t.Budget, int64(t.visits.Len())*visitBytes+int64(t.arrivals.Len())*arrivalBytes)
}

func (t *tree) finishLevel() (err error) {
	for err == nil && t.inLevel() {
		err = t.grow()
	}
	return err
}

func (t *tree) cross(from int, edge schema.EdgeID, node uint32) {
	to, seen := t.visitOf[node]
	switch {
	case !seen:
		branch := t.visits.At(from).branch
		if from == 0 {
			branch = t.arrivals.Len()
		}
		t.visitOf[node] = t.visits.Len()
		t.visits.Add(visit{node, int32(t.depth + 1), t.arrivals.Len(), branch})
		t.arrivals.Add(arrival{edge, from, none})
	case t.keeps == keepAll || t.keeps == keepShortest && to >= t.frontierEnd:
		t.arrivals.Add(arrival{edge, from, t.visits.At(to).arrival})
		t.visits.At(to).arrival = t.arrivals.Len() - 1
	case t.longestCycle > 0 && t.closingAt == none && t.closes(from, edge, to):
		t.closing, t.closingAt = arrival{edge: edge, from: from}, to
	}
}

// closes reports whether an edge between two visits completes a trail from the origin to itself.
// Where edges may be taken either way, that is so if the visits lie on different branches.
func (t *tree) closes(from int, edge schema.EdgeID, to int) bool {
	a, b := t.visits.At(from), t.visits.At(to)
	if to == 0 {
		return from == 0 || t.arrivals.At(a.arrival).edge != edge
	}
	return t.Undirected && a.branch != b.branch && int(a.depth)+int(b.depth) < t.longestCycle
}

// firstPath chooses the first of the paths back from a visit.
func (t *tree) firstPath(from int) {
	t.path = t.path[:0]
	t.extendPath(from)
}

func (t *tree) extendPath(from int) {
	for from != 0 {
		a := t.visits.At(from).arrival
		t.path, from = append(t.path, a), t.arrivals.At(a).from
	}
}

// nextPath chooses the next of them, if there is one.
func (t *tree) nextPath() bool {
	for i := len(t.path) - 1; i >= 0; i-- {
		if other := t.arrivals.At(t.path[i]).next; other != none {
			t.path = append(t.path[:i], other)
			t.extendPath(t.arrivals.At(other).from)
			return true
		}
	}
	return false
}

// appendPath appends the edges of the chosen path, toward the origin.
func (t *tree) appendPath(dst []schema.EdgeID) []schema.EdgeID {
	for _, a := range t.path {
		dst = append(dst, t.arrivals.At(a).edge)
	}
	return dst
}

func (t *tree) reset() {
	t.visits.Clear()
	t.arrivals.Clear()
	t.visitOf, t.path, t.edges = reuse.Map(t.visitOf), reuse.Slice(t.path), t.edges[:0]
	t.frontier, t.frontierEnd, t.depth, t.expanding, t.position, t.weighed, t.weight = 0, 0, 0, 0, 0, 0, 0
	t.longestCycle, t.closingAt = 0, none
	t.memory.release(t.Budget)
}

// treePair is the trees around the two ends of a path.
type treePair struct {
	fore, back tree
	// kept is the tree that has served an earlier search, or nil. Since it last grew, so much has been spent on others.
	kept  *tree
	spent int
}

func newTreePair(space *Space, keeps keeping) treePair {
	return treePair{fore: tree{Space: space, keeps: keeps}, back: tree{Space: space, keeps: keeps, backward: true}}
}

// between starts the trees, but keeps one whose origin is the same as before.
func (p *treePair) between(start, end uint32) error {
	before := p.kept
	switch {
	case p.back.startsAt(end):
		p.fore.start(start)
		p.kept = &p.back
	case p.fore.startsAt(start):
		p.back.start(end)
		p.kept = &p.fore
	default:
		p.fore.start(start)
		p.back.start(end)
		p.kept = nil
		return nil
	}
	if p.kept != before {
		p.spent = 0
	}
	return p.kept.finishLevel()
}

// cheaper returns the tree whose next level has fewer edges. A kept one goes on serving, so it may
// cost as much more as has been spent on the other side meanwhile.
func (p *treePair) cheaper() *tree {
	rival, own, credit := &p.fore, &p.back, 0
	if p.kept != nil {
		if own, credit = p.kept, p.spent; own == rival {
			rival = &p.back
		}
	}
	// Weighing a frontier reads as well, so neither is weighed much beyond the other.
	for most := 16; ; most *= 4 {
		ownWeight, rivalWeight := own.weigh(most+credit), rival.weigh(most)
		switch {
		case ownWeight > most+credit && rivalWeight > most:
		case ownWeight < rivalWeight+credit:
			p.spent = 0
			return own
		default:
			p.spent += rivalWeight
			return rival
		}
	}
}

func (p *treePair) reset() {
	p.fore.reset()
	p.back.reset()
	p.kept = nil
}
