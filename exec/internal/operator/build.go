package operator

import (
	"cmp"
	"fmt"

	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
)

// builder makes the operators of one plan. After an error it goes on, and the result is thrown away.
type builder struct {
	*execution
	query   *plan.Query
	sinks   []int
	profile bool

	// defined has the slots in the order in which operators come to fill them.
	defined []int
	// keepers counts the operators so far that keep rows. Each must keep the slots that were last read after it was made.
	keepers      int
	node         *physical.Node // the one at hand
	emitsBatches bool           // whether that one may
	main         *pipeline
	steps        []step      // of the main pipeline
	mergeTable   *mergeTable // of the MERGE at hand
	*block
	err error
}

// block is a pipeline that is being built.
type block struct {
	pipeline  *pipeline
	first     int // in defined
	lastTable *table
	// marks has the slots in which the steps of the pattern at hand leave the error of a condition.
	marks []int
}

func (b *builder) fail(err error) { b.err = cmp.Or(b.err, err) }

// nest builds a pipeline, and returns it with the marks that it has not raised.
func (b *builder) nest(nodes physical.Pipeline) (*pipeline, []int) {
	outer, node, emitsBatches := b.block, b.node, b.emitsBatches
	takesAll := nodes.TakenWhole(outer == nil)
	inner := &block{pipeline: &pipeline{execution: b.execution}, first: len(b.defined)}
	if b.block = inner; outer == nil {
		b.main = inner.pipeline
	}
	for i, n := range nodes {
		before := len(inner.pipeline.operators)
		b.node, b.emitsBatches = n, takesAll[i]
		b.step(n)
		operators := inner.pipeline.operators
		if outer == nil {
			b.steps = append(b.steps, step{n, operators[len(operators)-1], len(operators)})
		}
		if b.profile {
			b.measure(operators[before:], &n.Profile)
		}
	}
	if len(nodes) == 0 {
		b.project(nil)
	}
	b.block, b.node, b.emitsBatches = outer, node, emitsBatches
	return inner.pipeline, inner.marks
}

// inner builds one of the inner pipelines of the node at hand.
func (b *builder) inner(i int) *pipeline {
	p, _ := b.nest(b.node.Inner[i])
	return p
}

func (b *builder) add(op operator) { b.pipeline.operators = append(b.pipeline.operators, op) }

func (b *builder) step(n *physical.Node) {
	if b.readingStep(n.Step) || b.writingStep(n.Step) {
		return
	}
	switch step := n.Step.(type) {
	case *plan.Filter:
		b.filter(step.Conditions, false)
	case *plan.Project:
		b.project(step.Assignments)
	case *physical.Unwind:
		b.unwind(step.Unwind)
	case *plan.Repeat:
		b.add(&repeat{})
	case *plan.Distinct:
		b.distinct(step)
	case *plan.Aggregate:
		b.aggregate(step)
	case *physical.Sort:
		b.sort(step)
	case *physical.Window:
		b.add(&limit{window: step})
	case *physical.LimitTies:
		b.limitTies(step)
	case *plan.Optional:
		b.optional(step)
	case *plan.Union:
		b.union(step)
	case *plan.Participants:
		b.participants(step)
	default:
		b.fail(fmt.Errorf("no operator runs the step %q", step))
	}
}

// readingStep builds a step of a pattern, and reports whether it was one.
func (b *builder) readingStep(step physical.Step) bool {
	switch step := step.(type) {
	case *physical.Join:
		b.join(step)
	case *physical.Seek:
		b.seek(step)
	case *physical.Expand:
		b.expand(step)
	case *physical.StoredCount:
		b.add(&storedCount{x: b.execution, step: step})
	case *physical.OptionalCount:
		b.optionalCount(step)
	case *physical.HashJoin:
		b.hashJoin(step)
	case *physical.EdgeEnds:
		b.edgeEnds(step)
	case *physical.Traverse:
		b.traverse(step)
	case *physical.FindTrails:
		b.findTrails(step)
	case *physical.Check:
		b.filter(step.Conditions, true)
	case *physical.Unique:
		b.add(&unique{x: b.execution, slots: b.read(step.Variables...)})
	case *physical.MakePath:
		b.add(b.pathMaker(&step.Path))
	case *physical.Raise:
		b.raise(step)
	case *physical.TableLookup:
		b.add(b.mergeTable)
	default:
		return false
	}
	return true
}

// writingStep builds a step that writes or that waits for writes, and reports whether it was one.
func (b *builder) writingStep(step physical.Step) bool {
	switch step := step.(type) {
	case *plan.Buffer:
		b.add(&buffer{table: b.newTable()})
	case *plan.Create:
		b.add(&writer{x: b.execution, effects: b.creation(step, "CREATE")})
	case *plan.Update:
		b.add(&writer{x: b.execution, effects: b.update(step.Changes, step.Removes)})
	case *plan.Delete:
		b.delete(step)
	case *physical.Merge:
		b.merge(step)
	default:
		return false
	}
	return true
}

// newSlot returns a slot that belongs to no variable.
func (b *builder) newSlot() int {
	b.lastRead = append(b.lastRead, 0)
	return len(b.lastRead) - 1
}

func (b *builder) slot(variable string) int { return b.query.Variables[variable].Slot }

// define notes that the operator at hand fills the slot of a variable.
func (b *builder) define(variable string) int { return b.fills(b.slot(variable)) }

func (b *builder) fills(slot int) int {
	b.defined = append(b.defined, slot)
	return slot
}

// read notes that the operator at hand reads some variables, and returns their slots.
func (b *builder) read(variables ...string) []int {
	slots := make([]int, len(variables))
	for i, v := range variables {
		slots[i] = b.reads(b.slot(v))
	}
	return slots
}

func (b *builder) reads(slot int) int {
	b.lastRead[slot] = b.keepers
	return slot
}

// compiler returns a compiler for the expressions of the operator at hand.
func (b *builder) compiler() *expr.Compiler {
	return &expr.Compiler{Variables: b.query.Variables, NewSlot: b.newSlot, Hook: b.hook}
}

// hook notes which variables are read, and compiles subqueries.
func (b *builder) hook(c *expr.Compiler, e syntax.Expr) (*expr.Expr, error) {
	switch e := e.(type) {
	case *syntax.Variable:
		b.read(e.Name)
	case *syntax.Planned:
		return b.subquery(c, e), nil
	}
	return nil, nil
}

// compiled keeps the error of compiling, which binding has ruled out.
func (b *builder) compiled(e *expr.Expr, err error) *expr.Expr {
	b.fail(err)
	return e
}

func (b *builder) expression(e syntax.Expr) *expr.Expr { return b.compiled(b.compiler().Compile(e)) }

func (b *builder) expressions(es []syntax.Expr) (compiled []*expr.Expr) {
	for _, e := range es {
		compiled = append(compiled, b.expression(e))
	}
	return compiled
}
