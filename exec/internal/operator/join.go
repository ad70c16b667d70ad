package operator

import (
	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	kernel "github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// join extends each row by the matches of a pattern of fixed length.
type join struct {
	streaming
	x    *execution
	step *physical.Join

	operands            []operand
	given, nodes, edges []place
	mark                mark

	ids   []uint32 // by position, those of the given nodes
	count uint64   // 0 when there is no input
	// part, if set, has the candidates of the scanned node to which a start is confined.
	part []uint32

	emitsBatches bool
	made         int // rows since the start
	batches      joinBatches
}

// place is where an element of a pattern is in the row.
type place struct{ position, slot int }

// operand is one whose value changes from row to row.
type operand struct {
	physical.Operand
	value *expr.Expr
}

func (b *builder) join(step *physical.Join) {
	j, want := &join{x: b.execution, step: step, emitsBatches: b.emitsBatches, ids: make([]uint32, len(step.Nodes))}, &step.Query.Want
	for _, o := range step.Operands {
		if o.Varies {
			j.operands = append(j.operands, operand{o, b.expression(o.Expr)})
		}
	}
	for _, test := range step.Tests {
		b.nodeTest(step, test)
	}
	for u := range want.Given.All() {
		j.given = append(j.given, place{u, b.read(step.Nodes[u])[0]})
	}
	for u := range want.Nodes.All() {
		j.nodes = append(j.nodes, place{u, b.define(step.Nodes[u])})
	}
	for _, e := range want.Edges {
		j.edges = append(j.edges, place{e, b.define(step.Edges[e])})
	}
	b.closers = append(b.closers, step.Matcher.Close)
	if j.mark = b.newMark(step.MayFail && step.Participants == nil); step.Participants != nil {
		b.add(&imageRows{join: j, out: b.participant(step.Participants)})
	} else {
		b.add(j)
	}
}

// nodeTest gives a join a condition across nodes. It finds them in slots of its own, as the join tries nodes that never make a row.
func (b *builder) nodeTest(step *physical.Join, test physical.NodeTest) {
	var places []place
	own := map[string]expr.Variable{}
	for u := range test.Nodes.All() {
		places = append(places, place{u, b.newSlot()})
		own[step.Nodes[u]] = expr.Variable{Slot: places[len(places)-1].slot, Type: expr.Node}
	}
	c := b.compiler()
	c.Hook = func(c *expr.Compiler, e syntax.Expr) (*expr.Expr, error) {
		if v, ok := own[syntax.NameOf(e)]; ok {
			return expr.Slot(v), nil
		}
		return b.hook(c, e)
	}
	condition, x := b.condition(c, test.Condition), b.execution
	test.Holds = func(ids []uint32) (bool, error) {
		for _, p := range places {
			x.row[p.slot] = schema.NodeValue(ids[p.position])
		}
		return condition.holds(x)
	}
}

// takeRow reports whether the row has all the given nodes, and evaluates the operands.
func (j *join) takeRow() (ok bool, err error) {
	for _, p := range j.given {
		if j.ids[p.position], ok, err = j.x.boundNode(p.slot, j.step.At); !ok {
			return false, err
		}
	}
	for _, o := range j.operands {
		if err := o.Set(j.x.eval(o.value)); err != nil {
			return false, err
		}
	}
	return true, nil
}

func (j *join) accept(count uint64) error {
	ok, err := j.takeRow()
	switch j.batches.doubtful = 0; {
	case ok && j.part != nil:
		j.count, j.made = count, kernel.BatchRows
		j.step.Matcher.StartWith(j.part)
	case ok:
		j.count, j.made = count, 0
		j.step.Matcher.Start(j.ids)
	}
	return err
}

func (j *join) reset() { j.count = 0 }

func (j *join) next() (uint64, error) {
	if j.count == 0 {
		return 0, nil
	}
	if j.inBatches() {
		return j.nextBatch()
	}
	matcher := j.step.Matcher
	found := matcher.Next()
	if j.made++; found == 0 {
		j.count = 0
		return 0, j.x.Err()
	}
	nodes, edges := matcher.Nodes(), matcher.Edges()
	for _, p := range j.nodes {
		j.x.row[p.slot] = schema.NodeValue(nodes[p.position])
	}
	for _, p := range j.edges {
		j.x.row[p.slot] = schema.EdgeValue(edges[p.position])
	}
	if err := j.mark.set(j.x, matcher.Failure()); err != nil {
		return 0, err
	}
	return saturate.Mul(j.count, found), nil
}
