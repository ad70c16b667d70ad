package clause

import (
	"errors"
	"slices"

	"github.com/gstore-db/gstore/exec/internal/solve"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// traverse extends each row by the ways along a walk, from an end that is in the row.
type traverse struct {
	m *machine
	*walk
	from, to               int  // slots
	backward               bool // from is the walk's right end
	endGiven               bool
	startLabels, endLabels []string
	avoid                  []int // the slots of edges that are taken
	afterWrite             bool

	hop        *solve.Hop
	hopBack    *solve.Hop // tells the bound of a search from the other end, if there may be one
	wantsEdges bool
	// reaches says that only the ends matter, each once, so that no way need be enumerated.
	reaches bool
	trails  trails
	sweeps  sweeps

	finder     finder // nil when there is no input
	count      uint64
	start, aim uint32
	avoided    []schema.Value
	edges      []schema.EdgeID
	// found is the length of the last way that was found, and satisfied says that one has made a row.
	found     int
	satisfied bool
}

// finder gives the ways of one search.
type finder interface {
	// next moves to the next way, and returns its end.
	next() (end uint32, ok bool, err error)
	// appendEdges appends the edges of that way, from its start on.
	appendEdges(dst []schema.EdgeID) []schema.EdgeID
}

func (t *traverse) settle(later demand) (demand, error) {
	t.wantsEdges = t.m.slots[t.slot].read || t.mayDeepen()
	t.reaches = !t.isSearch() && later.existence && !t.wantsEdges && t.length.Min <= 1
	direction := t.written.Direction
	if t.backward {
		direction = direction.Reverse()
	}
	t.hop = t.newHop(direction, t.startLabels)
	if t.endGiven && (t.isSearch() || t.reaches) {
		t.hopBack = t.newHop(direction.Reverse(), t.endLabels)
	}
	t.trails, t.sweeps = trails{t: t}, sweeps{t: t, fore: sweep{t: t}, back: sweep{t: t, reversed: true}}
	return later, nil
}

func (t *traverse) newHop(direction schema.Direction, labels []string) *solve.Hop {
	hop := solve.NewHop(t.m.Context, schema.PatternEdge{Direction: direction, Types: typesOf(t.written)}, labels, t.length.Max)
	t.m.readers = append(t.m.readers, hop)
	return hop
}

func (t *traverse) forecast(f *forecast, in flow) (flow, error) {
	at := t.written.Pos
	report, err := t.hop.Prepare()
	if err != nil {
		return in, err
	}
	f.add(at, report, in)
	if t.hopBack != nil {
		// Searching from both ends is far quicker, but must not cost the bound.
		back, err := t.hopBack.Prepare()
		if err != nil && !errors.Is(err, schema.ErrRefused) {
			return in, err
		}
		if t.sweeps.twoSided = err == nil && (back.Bound != nil || report.Bound == nil); t.sweeps.twoSided {
			f.add(at, back, in)
		}
	}
	if t.afterWrite {
		f.obstruct(at, afterWrite)
	} else if t.mayDeepen() {
		f.obstruct(at, "a shortest path with a condition on the whole path may have to try every path")
	}
	if t.endGiven && (t.reaches || t.search == syntax.ShortestPath) {
		return in, nil
	}
	return in.times(flowOf(report).withoutRepeats()), nil
}

func (t *traverse) describe(e *explainer) error {
	verb, side := "follow every trail along", "its left end"
	switch {
	case t.isSearch():
		verb = "search breadth first for " + t.search.String() + " along"
	case t.reaches:
		verb = "search breadth first for what can be reached along"
	}
	switch {
	case t.sweeps.twoSided:
		side = "both ends"
	case t.backward:
		side = "its right end"
	}
	return e.say("%s %s, from %s", verb, listed("", t.written), side)
}

func (t *traverse) accept(count uint64) (err error) {
	var ok bool
	if t.start, ok, err = t.m.boundNode(t.from, t.written.Pos); ok && t.endGiven {
		t.aim, ok, err = t.m.boundNode(t.to, t.written.Pos)
	}
	if ok = ok && t.length.Min <= t.length.Max; ok {
		ok, err = t.admitsNode(t.start)
	}
	if ok && t.endGiven {
		ok, err = t.admitsNode(t.aim)
	}
	if !ok {
		return err
	}
	t.avoided = appendElements(t.avoided[:0], t.m.row, t.avoid)
	t.count, t.found, t.satisfied = count, -1, false
	if t.isSearch() || t.reaches {
		t.finder = &t.sweeps
		t.sweeps.start()
	} else {
		t.finder = &t.trails
		t.trails.start(t.length)
	}
	return nil
}

func (t *traverse) admitsNode(node uint32) (bool, error) {
	t.m.row[t.tested] = schema.NodeValue(node)
	return t.m.allHold(t.nodeTests)
}

// appendSteps appends the edges by which a way may go on from a node.
func (t *traverse) appendSteps(dst []schema.EdgeID, node uint32, reversed bool) (_ []schema.EdgeID, err error) {
	kept := len(dst)
	if dst = t.hop.AppendEdges(dst, node, reversed); len(t.edgeTests)+len(t.nodeTests)+len(t.avoided) == 0 {
		return dst, t.m.Tick(1 + len(dst) - kept)
	}
	for _, edge := range dst[kept:] {
		ok := !slices.ContainsFunc(t.avoided, func(taken schema.Value) bool { return taken.Edge() == edge })
		if t.m.row[t.tested] = schema.EdgeValue(edge); ok {
			ok, err = t.m.allHold(t.edgeTests)
		}
		if ok {
			ok, err = t.admitsNode(otherEnd(edge, node))
		}
		if err == nil {
			err = t.m.Tick(1 + len(t.avoided))
		}
		if err != nil {
			return dst, err
		}
		if ok {
			dst[kept], kept = edge, kept+1
		}
	}
	return dst[:kept], nil
}

func (t *traverse) end() error { return nil }

func (t *traverse) next() (uint64, error) {
	for t.finder != nil {
		end, ok, err := t.finder.next()
		if err == nil && !ok {
			t.deepenOrStop()
			continue
		}
		if err == nil {
			ok, err = t.offer(end)
		}
		if err != nil {
			return 0, err
		}
		if ok {
			if t.satisfied = true; t.endGiven && (t.reaches || t.search == syntax.ShortestPath) {
				t.reset()
			}
			return t.count, nil
		}
	}
	return 0, nil
}

// offer puts the way that was found in the row, and reports whether it meets the conditions on the whole of it.
func (t *traverse) offer(end uint32) (bool, error) {
	if !t.endGiven {
		t.m.row[t.to] = schema.NodeValue(end)
	}
	if !t.wantsEdges {
		return true, nil
	}
	t.edges = t.finder.appendEdges(t.edges[:0])
	if t.found = len(t.edges); t.backward {
		slices.Reverse(t.edges)
	}
	if err := t.m.Tick(1 + t.found); err != nil || t.found < t.length.Min {
		return false, err
	}
	edges := make([]schema.Value, len(t.edges))
	for i, edge := range t.edges {
		edges[i] = schema.EdgeValue(edge)
	}
	if t.m.row[t.slot] = schema.ListValue(edges); t.written.Length == nil {
		t.m.row[t.slot] = edges[0]
	}
	if len(t.pathTests) > 0 && t.path != nil {
		if err := t.path.build(); err != nil {
			return false, err
		}
	}
	return t.m.allHold(t.pathTests)
}

// deepenOrStop goes on to the trails that are one edge longer, if there are paths and none has met the conditions.
func (t *traverse) deepenOrStop() {
	if t.finder == &t.trails {
		t.found = -1
		if t.trails.reachedLimit {
			t.found = t.trails.length.Max
		}
	}
	if !t.mayDeepen() || t.satisfied || t.found < 0 || t.found >= t.length.Max || t.start == t.aim {
		t.reset()
		return
	}
	t.finder = &t.trails
	length := max(t.found+1, t.length.Min)
	t.trails.start(syntax.Length{Min: length, Max: length})
}

func (t *traverse) reset() {
	if t.finder != nil {
		t.finder, t.edges = nil, emptied(t.edges)
		t.trails.empty()
		t.sweeps.empty()
	}
}
