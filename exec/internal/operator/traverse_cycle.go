package operator

import (
	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/match/paths"
	"github.com/gstore-db/gstore/schema"
)

// cycleTest decides when to find all cycles at once. One search from a node is quick if that has a short cycle, and
// one from every node is quadratic. So it waits until the searches have read about as much as it will.
type cycleTest struct {
	*paths.Cycles
	// readBefore is the meter's count of edges when the last search began, and spent what all have read.
	readBefore, spent int64
	started           bool
}

func (c *cycleTest) reset() {
	c.Reset()
	c.spent, c.started = 0, false
}

// startCycle starts the search for the paths of at least one edge from a node to itself.
func (t *traverse) startCycle() error {
	if t.step.Method == physical.Shortest {
		t.x.warn(physical.SameEndsWarning)
		return nil
	}
	if t.length.Max < syntax.Unbounded || !t.isWorthFindingAllCycles() {
		return t.startFinder()
	}
	switch onCycle, err := t.cycles.Has(t.start); {
	case !onCycle:
		return err
	case t.step.Method == physical.Reach && !t.step.WantsEdges && !t.x.Meter.Postponed:
		t.finder = knownEnd(t.start)
		return nil
	}
	return t.startFinder()
}

// warnOfSameEnds is for a shortest path whose end is not looked up, but tested after the search.
func (t *traverse) warnOfSameEnds() error {
	if len(t.endEquals.all) == 0 || t.length.Min == 0 {
		return nil
	}
	t.x.row[t.to] = schema.NodeValue(t.start)
	same, err := t.endEquals.hold()
	if same {
		t.x.warn(physical.SameEndsWarning)
	}
	return err
}

func (t *traverse) isWorthFindingAllCycles() bool {
	c, read := &t.cycles, t.x.Meter.Edges
	if c.started {
		c.spent += read - c.readBefore
	}
	c.readBefore, c.started = read, true
	return c.spent > t.edgesOfTypes()/2
}

// edgesOfTypes returns how many edges a trail along the segment has at most.
func (t *traverse) edgesOfTypes() (edges int64) {
	for _, link := range t.step.Hop.Links() {
		edges += t.x.Tx.TypeStats(link.Type).Edges
	}
	return edges
}

// knownEnd is the finder of an end that is known to be reached, by a path that nothing reads. It is asked once.
type knownEnd uint32

func (e knownEnd) Next() (uint32, bool, error)                  { return uint32(e), true, nil }
func (knownEnd) AppendPath(dst []schema.EdgeID) []schema.EdgeID { return dst }
