package physical

import (
	"math/bits"
	"time"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// Plan is a logical plan with its access paths chosen.
type Plan struct {
	Query *plan.Query
	Main  Pipeline
	// Sinks has, for each node that the first step may scan, the step as far as which that is shared among the cores, or 0.
	// It is nil if there is none.
	Sinks []int

	c       *access.Context
	options Options
	windows map[*plan.Limit]*Window
	// fixed has what must be evaluated once for each execution.
	fixed []func() error

	// The plan is for this epoch, and for labels and types of about the sizes that they had.
	epoch, revision, shape uint64
	labels, types          map[uint32]bool
	// endLabels has each claim that planning has tried, and whether it was proved.
	endLabels map[endLabel]bool

	// outdated says that something which a step takes for granted has ceased to hold.
	outdated bool

	passes      [2]bounder
	outcome     *bounder
	expressions *expressionFacts // nil until needed
}

// Pipeline is a line of steps. Its input is one row.
type Pipeline []*Node

// Node is a step in its place.
type Node struct {
	Step Step
	// Inner holds the pipelines that the step starts, and Subqueries those that its expressions do.
	Inner      []Pipeline
	Subqueries []Subquery
	// Rows estimates how many rows it makes in a whole execution.
	Rows    float64
	Profile Profile
}

// Step is a [plan.Step] other than a pattern, or one of this package.
type Step interface {
	String() string
	Expressions() []*syntax.Expr
}

// Subquery is the plan of a [syntax.Planned].
type Subquery struct {
	*plan.Subquery
	Number   int
	Pipeline Pipeline
	// Repeated says that it may be started any number of times for one row.
	Repeated bool
}

// Profile is what a step has done, with the steps inside it. It is measured only on request.
type Profile struct {
	Rows    uint64
	Work    int64
	Elapsed time.Duration
}

// Options configures planning.
type Options struct {
	// ForAdvice plans no hash joins and avoids unbounded seeks, and so leaves a join wherever a table could bound one.
	ForAdvice bool
	// Notes, if set, is filled in.
	Notes *Notes
}

// New plans a query for the context, whose run must have begun. It reads at most a few blocks of each index that it considers.
func New(q *plan.Query, c *access.Context, options Options) (*Plan, error) {
	c.ForgetOperands()
	p := &Plan{Query: q, c: c, options: options, windows: map[*plan.Limit]*Window{}, labels: map[uint32]bool{}, types: map[uint32]bool{}, endLabels: map[endLabel]bool{}}
	pl := &planner{Plan: p, Options: options}
	p.Main, _ = pl.pipeline(q.Main, facts{rows: 1, starts: 1, single: true})
	p.findSinks()
	p.epoch, p.revision, p.shape = c.Tx.Epoch(), c.Tx.Revision(), p.currentShape()
	return p, pl.err
}

// Twin plans the same query for another context.
func (p *Plan) Twin(c *access.Context) (*Plan, error) { return New(p.Query, c, p.options) }

// Stale reports whether the schema, the rough size of what the plan reads, or a label that it takes for granted, has changed.
// Prepare may find that it has, so it must be asked again afterwards.
func (p *Plan) Stale() bool {
	tx := p.c.Tx
	if p.outdated || p.epoch != tx.Epoch() || p.revision != tx.Revision() && (p.shape != p.currentShape() || p.endLabelsChanged()) {
		return true
	}
	p.revision = tx.Revision()
	return false
}

// currentShape changes when a label or a type grows or shrinks fourfold, or gains or loses parallel edges.
func (p *Plan) currentShape() (shape uint64) {
	const prime = 1099511628211
	magnitude := func(n int64) uint64 { return uint64(bits.Len64(uint64(n))+1) / 2 }
	for label := range p.labels {
		shape += (uint64(label)*prime + 1) * prime * magnitude(p.c.Tx.LabelStats(label).Nodes)
	}
	for edgeType := range p.types {
		stats := p.c.Tx.TypeStats(edgeType)
		shape += (uint64(edgeType)*prime + 3) * prime * prime * (2*magnitude(stats.Pairs) + uint64(min(1, stats.ParallelPairs)))
	}
	return shape
}

// Summary says how an execution will answer its query.
type Summary struct {
	Via   schema.Via
	Views []string // sorted
	// Bound is the most that the whole statement reads, or nil if that is not proved.
	// It is valid until the next Prepare.
	Bound *index.Bound
}

// Prepare begins an execution: it evaluates what depends only on the parameters, has each pattern
// pick its sources, and works out the bound. It reads and writes nothing of the graph.
func (p *Plan) Prepare() (Summary, error) {
	for _, evaluate := range p.fixed {
		if err := evaluate(); err != nil {
			return Summary{}, err
		}
	}
	if err := p.findBound(); err != nil {
		return Summary{}, err
	}
	return p.outcome.summary()
}

// Walk visits the nodes of a pipeline in the order of their text: each after its subqueries, and before its inner pipelines.
func (p Pipeline) Walk(visit func(*Node)) {
	for _, n := range p {
		for _, s := range n.Subqueries {
			s.Pipeline.Walk(visit)
		}
		visit(n)
		for _, inner := range n.Inner {
			inner.Walk(visit)
		}
	}
}

// Demands returns what must be bounded for the statement to be. It must have been prepared.
func (p *Plan) Demands() (demands []index.Demand) {
	p.Main.Walk(func(n *Node) {
		switch step := n.Step.(type) {
		case *Join:
			demands = append(demands, step.Matcher.Demand())
		case *Traverse:
			if demands = append(demands, step.Hop.Demand()); step.BackHop != nil && step.Method != Trails {
				demands = append(demands, step.BackHop.Demand())
			}
		}
	})
	return demands
}
