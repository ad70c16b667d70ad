package operator

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/match/paths"
	"github.com/gstore-db/gstore/internal/reuse"
	"github.com/gstore-db/gstore/schema"
)

// traverse extends each row by the paths along a segment, from an end that is in the row.
type traverse struct {
	streaming
	x               *execution
	step            *physical.Traverse
	graph           *segmentGraph
	from, to, edges int // slots
	avoid           []int
	mark            mark
	endEquals       conditions

	search    *paths.Search
	trails    *paths.Trails
	guide     *paths.Guide
	cycles    cycleTest
	deepening *deepening // nil unless a shortest path may not do
	// What the searches keep from row to row holds for this revision, and for these inputs of the tests.
	revision uint64
	inputs   repeated

	finder     finder // nil when there is no input
	count      uint64
	start, aim uint32
	length     paths.Length
	path       []schema.EdgeID
}

// finder gives the paths of one search.
type finder interface {
	// Next moves to the next path, and returns its end.
	Next() (end uint32, ok bool, err error)
	// AppendPath appends the edges of that path, from its start on.
	AppendPath(dst []schema.EdgeID) []schema.EdgeID
}

func (b *builder) traverse(step *physical.Traverse) {
	graph := b.segmentGraph(step)
	if isClosure(step) {
		b.closure(step, graph)
		return
	}
	space := graph.space()
	t := &traverse{
		x: b.execution, step: step, graph: graph, from: b.read(step.From)[0], avoid: b.read(step.Avoid...), inputs: repeated{slots: graph.inputs},
		search: paths.NewSearch(space, step.Search == syntax.AllShortestPaths || physical.MayDeepen(&step.Segment)),
		trails: paths.NewTrails(space), guide: paths.NewGuide(space), cycles: cycleTest{Cycles: paths.NewCycles(space)},
	}
	if t.search.Cycles = step.Method == physical.Reach; len(graph.positional) > 0 {
		t.trails.Admit = graph.admitsTrail
	}
	t.trails.Waypoints = b.waypoints(graph)
	if step.EndGiven {
		t.to = b.read(step.To)[0]
	} else {
		t.to = b.define(step.To)
		t.endEquals = b.conditions(step.EndEquals, false)
	}
	if t.edges, t.mark = b.define(step.Variable), b.newMark(step.MayFail && !step.Unproven); physical.MayDeepen(&step.Segment) {
		t.deepening = b.deepening(t)
	}
	b.closers = append(b.closers, t.forget)
	b.add(t)
}

func (t *traverse) accept(count uint64) (err error) {
	var ok bool
	if t.start, ok, err = t.x.boundNode(t.from, t.step.At); ok && t.step.EndGiven {
		t.aim, ok, err = t.x.boundNode(t.to, t.step.At)
	}
	if !ok {
		return err
	}
	if same := t.inputs.are(t.x); !same || t.revision != t.x.Tx.Revision() || len(t.avoid)+len(t.graph.margins) > 0 {
		t.forgetSearches()
	}
	if t.revision = t.x.Tx.Revision(); len(t.avoid) > 0 {
		t.graph.avoid(t.avoid)
	}
	if t.length, ok, err = t.graph.begin(t.start, t.aim); !ok {
		return err
	}
	t.count, t.search.TwoSided = count, t.step.TwoSided
	if t.step.EndGiven && t.start == t.aim && t.length.Min > 0 {
		return t.startCycle()
	}
	if err := t.warnOfSameEnds(); err != nil {
		return err
	}
	return t.startFinder()
}

func (t *traverse) startFinder() error {
	if t.deepening != nil {
		t.deepening.begin()
	}
	switch step := t.step; {
	case step.Method != physical.Trails && step.EndGiven:
		t.finder = t.search
		return t.search.Between(t.start, t.aim, t.length)
	case step.Method != physical.Trails:
		t.finder = t.search
		t.search.From(t.start, t.length)
	case step.TwoSided:
		return t.startGuided(t.length)
	case step.EndGiven:
		t.finder = t.trails
		return t.trails.Between(t.start, t.aim, t.length, nil, false)
	default:
		t.finder = t.trails
		t.trails.From(t.start, t.length)
	}
	return nil
}

// startGuided starts the search for the trails of some lengths between the two ends, from the better one.
func (t *traverse) startGuided(length paths.Length) error {
	backward, err := t.guide.Survey(t.start, t.aim, length.Max)
	if err != nil {
		return err
	}
	t.finder = t.trails
	return t.trails.Between(t.start, t.aim, length, t.guide, t.graph.testedFrom(backward))
}

func (t *traverse) next() (uint64, error) {
	for t.finder != nil {
		end, ok, err := t.finder.Next()
		switch {
		case err != nil:
		case ok:
			ok, err = t.offer(end)
		case t.deepening != nil:
			err = t.deepening.goOn()
		default:
			t.reset()
		}
		if err != nil {
			return 0, err
		}
		if ok {
			if t.step.EndGiven && (t.step.Method == physical.Reach || t.step.Search == syntax.ShortestPath) {
				t.reset()
			}
			return t.count, nil
		}
	}
	return 0, nil
}

// offer puts the path that was found in the row, and reports whether it meets the conditions on the whole of it.
func (t *traverse) offer(end uint32) (bool, error) {
	if !t.step.EndGiven {
		t.x.row[t.to] = schema.NodeValue(end)
	}
	var failure error
	if mayHaveFailed := t.mark != noMark && t.x.Meter.Postponed; mayHaveFailed || t.step.WantsEdges {
		if t.path = t.finder.AppendPath(t.path[:0]); mayHaveFailed {
			failure = t.graph.failure(t.start, t.path)
		}
	}
	if err := t.mark.set(t.x, failure); err != nil || !t.step.WantsEdges {
		return err == nil, err
	}
	if err := t.x.setEdges(t.edges, t.step, t.path); err != nil || t.deepening == nil {
		return err == nil, err
	}
	return t.deepening.accepts(len(t.path))
}

// setEdges sets the variable of a segment to a path that leads on from the end where its search starts.
func (x *execution) setEdges(slot int, step *physical.Traverse, path []schema.EdgeID) error {
	edges := make([]schema.Value, len(path))
	for i, edge := range path {
		edges[i] = schema.EdgeValue(edge)
	}
	if step.Backward {
		slices.Reverse(edges)
	}
	if x.row[slot] = schema.ListValue(edges); step.Single {
		x.row[slot] = edges[0]
	}
	return x.work(len(path))
}

func (t *traverse) reset() {
	if t.finder != nil {
		t.finder = nil
		t.trails.Reset()
	}
}

func (t *traverse) forgetSearches() {
	t.search.Reset()
	t.guide.Reset()
	t.cycles.reset()
	t.graph.forget()
}

func (t *traverse) forget() {
	t.forgetSearches()
	t.inputs.forget()
	t.path = reuse.Slice(t.path)
}

// repeated tells whether some slots hold what they did the last time.
type repeated struct {
	slots  []int
	values []schema.Value
	known  bool
}

func (r *repeated) are(x *execution) bool {
	same := r.known
	for i := 0; same && i < len(r.slots); i++ {
		v := x.row[r.slots[i]]
		// Values that sort alike can still be told apart, as 1 and 1.0 can.
		same = v.Kind() == r.values[i].Kind() && v.Kind() != schema.KindMap && isSameList(v, r.values[i]) && x.Env.Order(v, r.values[i]) == 0
	}
	if !same {
		r.values, r.known = r.values[:0], true
		for _, slot := range r.slots {
			r.values = append(r.values, x.row[slot])
		}
	}
	return same
}

// isSameList reports whether two values, if they are lists, are one and the same.
func isSameList(a, b schema.Value) bool {
	x, y := a.List(), b.List()
	return len(x) == len(y) && (len(x) == 0 || &x[0] == &y[0])
}

func (r *repeated) forget() { r.values, r.known = reuse.Slice(r.values), false }
