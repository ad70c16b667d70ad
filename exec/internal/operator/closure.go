package operator

import (
	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/match/paths"
	"github.com/gstore-db/gstore/schema"
)

// isClosure reports whether a traversal only asks which nodes paths of any length reach.
func isClosure(step *physical.Traverse) bool {
	return step.Method == physical.Reach && !step.EndGiven && !step.WantsEdges && !step.MayFail && len(step.LengthTests) == 0 &&
		step.Length.Max == syntax.Unbounded && (step.Direction != schema.Either || step.Length.Min == 0)
}

// closure extends each row by the nodes that can be reached from one of its own. Rows that follow each other and differ only
// in what nothing reads any more share one search, as it does not matter which of them an end comes from.
type closure struct {
	streaming
	x        *execution
	step     *physical.Traverse
	graph    *segmentGraph
	from, to int // slots
	// earlier has the slots that the pipeline has filled so far. Those that are read later tell rows apart.
	earlier *table
	kept    repeated

	search *paths.Closure
	active bool
}

func (b *builder) closure(step *physical.Traverse, graph *segmentGraph) {
	c := &closure{x: b.execution, step: step, graph: graph, from: b.read(step.From)[0], search: paths.NewClosure(graph.space())}
	c.earlier, c.to = b.tableOf(b.first), b.define(step.To)
	b.add(c)
}

func (c *closure) accept(uint64) error {
	start, ok, err := c.x.boundNode(c.from, c.step.At)
	if ok {
		_, ok, err = c.graph.begin(start, 0)
	}
	if !ok {
		return err
	}
	if c.kept.slots == nil {
		c.earlier.chooseSlots()
		c.kept.slots = append(append([]int{}, c.earlier.slots...), c.graph.inputs...)
	}
	if !c.kept.are(c.x) {
		c.search.Reset()
	}
	c.search.Add(start, c.step.Length.Min == 0)
	c.active = true
	return nil
}

func (c *closure) next() (uint64, error) {
	if !c.active {
		return 0, nil
	}
	end, ok, err := c.search.Next()
	if c.active = ok; !ok {
		return 0, err
	}
	c.x.row[c.to] = schema.NodeValue(end)
	return 1, nil
}

func (c *closure) reset() {
	c.active = false
	c.kept.forget()
	c.search.Reset()
}
