package operator

import (
	"cmp"
	"math"
	"slices"

	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/match/paths"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/internal/reuse"
	"github.com/gstore-db/gstore/schema"
)

// segmentGraph is the graph as the search along one segment sees it: the edges of its types that pass its tests.
// A test that fails lets its element pass, until a path has been found.
type segmentGraph struct {
	x    *execution
	step *physical.Traverse

	// whole holds for every element. positional hold in a window, and margins are those of them that spare only a few at each given end.
	whole, margins, positional []elementTest
	lengths                    []*expr.Expr
	// inputs has the slots that the tests read.
	inputs []int

	edges   *source.Expander
	avoided map[schema.EdgeID]struct{}
	// near has, for the left and the right end, the distances of the nodes that may be within a margin. It is nil for an end that is not known.
	near   [2]map[uint32]int
	memory account

	counted       map[listChunk]struct{}
	countedMemory account
}

type elementTest struct {
	*plan.ElementTest
	*condition
	slot int
}

func (b *builder) elementTest(t *plan.ElementTest) elementTest {
	return elementTest{t, b.condition(b.compiler(), t.Condition), b.slot(t.Variable)}
}

func (b *builder) segmentGraph(step *physical.Traverse) *segmentGraph {
	g := &segmentGraph{x: b.execution, step: step}
	for i := range step.ElementTests {
		t := &step.ElementTests[i]
		test := b.elementTest(t)
		switch _, _, isMargin := t.Window.Margins(); {
		case t.Window == plan.Whole:
			g.whole = append(g.whole, test)
		case isMargin && step.EndGiven:
			g.margins = append(g.margins, test)
			fallthrough
		default:
			g.positional = append(g.positional, test)
		}
		for _, v := range expr.UsesOf(t.Condition).Variables {
			if v != t.Variable {
				g.inputs = append(g.inputs, b.slot(v))
			}
		}
	}
	for _, test := range step.LengthTests {
		g.lengths = append(g.lengths, b.expression(test.Operand))
	}
	b.closers = append(b.closers, step.Hop.Close, g.forget, g.forgetCounted)
	return g
}

func (g *segmentGraph) space() *paths.Space {
	return &paths.Space{Graph: g, Budget: g, Undirected: g.step.Direction == schema.Either}
}

// Charge implements [paths.Budget].
func (g *segmentGraph) Charge(bytes int64) error { return g.x.Charge(bytes) }

// Release implements [paths.Budget].
func (g *segmentGraph) Release(bytes int64) { g.x.Release(bytes) }

// Step implements [paths.Budget].
func (g *segmentGraph) Step(n int) error { return g.x.work(n) }

// Degree implements [paths.Graph].
func (g *segmentGraph) Degree(node uint32, backward bool) int {
	g.x.Meter.Records++
	return g.edges.Entries(node, backward)
}

// AppendEdges implements [paths.Graph].
func (g *segmentGraph) AppendEdges(dst []schema.EdgeID, node uint32, backward bool, at paths.Position) ([]schema.EdgeID, paths.Position, error) {
	before := g.x.Meter.Edges
	all, next := g.edges.Append(dst, node, backward, at, edgeChunk)
	if g.step.CountsOnce && g.x.Meter.Edges > before {
		if err := g.countOnce(listChunk{node, backward, at}, before); err != nil {
			return dst, next, err
		}
	}
	if len(g.whole)+len(g.margins)+len(g.avoided) == 0 {
		return all, next, g.x.Tx.Err()
	}
	dst = all[:len(dst)]
	for _, edge := range all[len(dst):] {
		ok, err := g.admitsEdge(edge, node, backward)
		if err = cmp.Or(err, g.x.Tick(1)); err != nil {
			return dst, next, err
		}
		if ok {
			dst = append(dst, edge)
		}
	}
	return dst, next, nil
}

// listChunk is the part of a node's edges that is read at one time.
type listChunk struct {
	node     uint32
	backward bool
	at       paths.Position
}

// countOnce sets the count of edges back to what it was before a chunk, if the execution has read that already.
func (g *segmentGraph) countOnce(chunk listChunk, before int64) error {
	if _, again := g.counted[chunk]; again {
		g.x.Meter.Edges = before
		return nil
	}
	if g.counted == nil {
		g.counted = map[listChunk]struct{}{}
	}
	g.counted[chunk] = struct{}{}
	return g.countedMemory.charge(g.x, reuse.MapEntryBytes)
}

func (g *segmentGraph) forgetCounted() {
	g.counted = nil
	g.countedMemory.releaseAll(g.x)
}

func (g *segmentGraph) admitsEdge(edge schema.EdgeID, node uint32, backward bool) (ok bool, err error) {
	if _, avoided := g.avoided[edge]; avoided {
		return false, nil
	}
	other := paths.OtherEnd(edge, node)
	left, right := node, other
	if backward != g.step.Backward {
		left, right = right, left
	}
	if ok, err = g.passes(false, schema.EdgeValue(edge), left, right); ok {
		return g.admitsNode(other)
	}
	return false, err
}

func (g *segmentGraph) admitsNode(node uint32) (bool, error) {
	return g.passes(true, schema.NodeValue(node), node, node)
}

// passes tests an element that has these nodes on its left and on its right. It spares one that could be within
// a margin. On a shortest path it then is, and on any other the condition itself is tested in the end.
func (g *segmentGraph) passes(isNode bool, element schema.Value, left, right uint32) (ok bool, err error) {
	for i := range g.whole {
		if ok, err = g.test(&g.whole[i], isNode, element); !ok {
			return false, err
		}
	}
	for i := range g.margins {
		first, last, _ := g.margins[i].Window.Margins()
		if !g.isNear(0, left, first) && !g.isNear(1, right, last) {
			if ok, err = g.test(&g.margins[i], isNode, element); !ok {
				return false, err
			}
		}
	}
	return true, nil
}

func (g *segmentGraph) isNear(end int, node uint32, margin int) bool {
	distance, known := g.near[end][node]
	return known && distance < margin
}

func (g *segmentGraph) test(t *elementTest, isNode bool, element schema.Value) (bool, error) {
	if t.OfNodes != isNode {
		return true, nil
	}
	g.x.row[t.slot] = element
	holds, err := t.holds(g.x)
	if err != nil && g.x.Postpone(err) {
		return true, nil
	}
	return holds, err
}

// admitsTrail applies the tests of windows to a trail from one end, which has just got its last node.
func (g *segmentGraph) admitsTrail(edges []schema.EdgeID, nodes []uint32, backward bool) (ok bool, err error) {
	fromLeft := backward == g.step.Backward
	for i := range g.positional {
		t, position := &g.positional[i], len(edges)-1
		if t.OfNodes {
			position++
		}
		if position, ok = newlyCovered(t.Window, position, fromLeft); !ok {
			continue
		}
		element := schema.NodeValue(nodes[position])
		if !t.OfNodes {
			element = schema.EdgeValue(edges[position])
		}
		if ok, err = g.test(t, t.OfNodes, element); !ok {
			return false, err
		}
	}
	return true, nil
}

// newlyCovered returns the position, from one end, that a window is sure to hold once the list has come as far as last.
func newlyCovered(w plan.Window, last int, fromLeft bool) (position int, ok bool) {
	near, far, isMargin := w.Margins()
	if !isMargin {
		return last, last >= 0 && covers(w, last, fromLeft)
	}
	if !fromLeft {
		near, far = far, near
	}
	return last - far, last-far >= near
}

// covers reports whether a window holds the element at a position from one end, however long the list is.
func covers(w plan.Window, position int, fromLeft bool) bool {
	if fromLeft {
		return w.From >= 0 && w.From <= position && position < w.To
	}
	return w.From < 0 && w.From <= -1-position && (w.To == plan.Whole.To || w.To < 0 && -1-position < w.To)
}

// testedFrom returns the direction in which a depth-first search meets the positional tests at once, or else the one given.
func (g *segmentGraph) testedFrom(backward bool) bool {
	for _, t := range g.positional {
		if _, _, isMargin := t.Window.Margins(); !isMargin {
			return t.Window.From < 0 != g.step.Backward
		}
	}
	return backward
}

// begin prepares a search between two nodes, and returns the lengths that its tests allow. If the end is not given, it is ignored.
func (g *segmentGraph) begin(start, end uint32) (length paths.Length, ok bool, err error) {
	g.edges = g.step.Hop.Edges()
	allowed := g.step.Length
	for i, operand := range g.lengths {
		test := &g.step.LengthTests[i]
		v, err := g.x.eval(operand)
		if err != nil && !g.x.Postpone(err) {
			return length, false, err
		}
		if err == nil && (test.Op != schema.OpIn || v.Kind() == schema.KindList) {
			allowed = test.Narrow(allowed, v)
		}
	}
	if length, ok = paths.Length(allowed), allowed.Min <= allowed.Max; ok && len(g.margins) > 0 {
		err = cmp.Or(g.surveyMargin(start, false), g.surveyMargin(end, true))
	}
	if ok = ok && err == nil; ok {
		ok, err = g.admitsEnd(start, false)
	}
	if ok && g.step.EndGiven {
		ok, err = g.admitsEnd(end, true)
	}
	return length, ok, err
}

func (g *segmentGraph) admitsEnd(node uint32, backward bool) (ok bool, err error) {
	if ok, err = g.admitsNode(node); ok && len(g.positional) > 0 {
		return g.admitsTrail(nil, []uint32{node}, backward)
	}
	return ok, err
}

// surveyMargin finds the nodes that are within the widest margin of one end.
func (g *segmentGraph) surveyMargin(origin uint32, backward bool) error {
	end, widest := 0, 0
	if backward != g.step.Backward {
		end = 1
	}
	for _, t := range g.margins {
		first, last, _ := t.Window.Margins()
		widest = max(widest, [2]int{first, last}[end])
	}
	near, queue := reuse.Map(g.near[end]), []uint32{origin}
	g.near[end], near[origin] = near, 0
	for i := 0; i < len(queue) && near[queue[i]]+1 < widest; i++ {
		edges, _ := g.edges.Append(nil, queue[i], backward, 0, math.MaxInt32)
		for _, edge := range edges {
			other := paths.OtherEnd(edge, queue[i])
			if _, known := near[other]; !known {
				near[other], queue = near[queue[i]]+1, append(queue, other)
			}
		}
		if err := g.memory.charge(g.x, int64(1+len(edges))*reuse.MapEntryBytes); err != nil {
			return err
		}
	}
	return nil
}

// avoid makes the search leave out the edges in some slots.
func (g *segmentGraph) avoid(slots []int) {
	g.avoided = reuse.Map(g.avoided)
	for edge := range elementsIn(g.x.row, slots) {
		g.avoided[edge.Edge()] = struct{}{}
	}
}

// failure returns the error of a test that stands for a condition, on a path from start.
func (g *segmentGraph) failure(start uint32, path []schema.EdgeID) error {
	nodes := []uint32{start}
	for i, edge := range path {
		nodes = append(nodes, paths.OtherEnd(edge, nodes[i]))
	}
	for _, t := range slices.DeleteFunc(slices.Clone(g.whole), func(t elementTest) bool { return t.Replaces == nil }) {
		for i, node := range nodes {
			if g.x.row[t.slot] = schema.NodeValue(node); !t.OfNodes {
				if i == len(path) {
					break
				}
				g.x.row[t.slot] = schema.EdgeValue(path[i])
			}
			if _, err := t.holds(g.x); err != nil {
				return err
			}
		}
	}
	return nil
}

func (g *segmentGraph) forget() {
	g.near, g.avoided, g.edges = [2]map[uint32]int{}, nil, nil
	g.memory.releaseAll(g.x)
}
