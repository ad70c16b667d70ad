package physical

import (
	"math"
	"runtime"
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/match/price"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// Quote is the most work of one execution of a plan.
type Quote struct {
	Work int64
	// Read is how many entries were read to look ahead.
	Read int64
	// Bulk is the most ids that the execution may take from the store in one piece, before a limit could stop it.
	Bulk float64
	// Dearest is the step that has the greatest share of the work, and Widest the one that multiplies the rows most.
	Dearest, Widest Share
}

// Share is a step with its own part of a quote, without that of the steps inside it.
type Share struct {
	Node          *Node
	Work, In, Out float64
}

// QuoteOptions is what a quote may do and count on.
type QuoteOptions struct {
	Allowance int64 // entries to read
	Memory    int64 // the limit of the execution, or 0
}

// Quote prices the execution that has been prepared. The plan must be prepared again before it runs.
func (p *Plan) Quote(options QuoteOptions) (Quote, error) {
	c := p.c
	if err := c.Derived.SyncIndexes(c.Meter.Context()); err != nil {
		return Quote{}, err
	}
	catalog, err := c.Derived.Catalog()
	if err != nil {
		return Quote{}, err
	}
	prepared := float64(c.Work())
	survey := &price.Survey{Left: float64(options.Allowance), Workers: float64(runtime.GOMAXPROCS(0)), Histogram: catalog.Histograms(c.Tx)}
	q := p.newQuoter(survey)
	q.statement()
	// A unit of work keeps at most about so many bytes.
	const bytesPerUnit = 256
	if q.hashes && options.Memory > 0 && q.Work*bytesPerUnit > float64(options.Memory) {
		survey.Written, survey.NewNodes, survey.NewEdges = false, 0, 0
		q = p.newQuoter(survey)
		q.spills = true
		q.statement()
	}
	// A condition is compiled for a look-up as well as for a filter, and again by each worker.
	quote := Quote{Work: saturate.Max, Read: options.Allowance - int64(survey.Left), Bulk: survey.Bulk, Dearest: q.dearest, Widest: q.widest}
	if work := math.Ceil(prepared + q.Work + 2*survey.Workers*q.Setup); work < saturate.Max {
		quote.Work = int64(work)
	}
	return quote, c.Err()
}

// quoter goes through a plan from its start, and adds the work of each step for the most rows that reach it.
type quoter struct {
	*Plan
	expr.Pricer
	survey *price.Survey
	stored *storedShapes
	copied []*Node // the steps that each worker has a copy of

	node   *Node
	starts float64 // of the pipeline at hand
	// evaluated is the rows for which the expressions at hand are evaluated. It is empty if they are so at other times too.
	evaluated load
	inside    float64 // the work so far of the steps inside the one at hand

	parameters      map[string]expr.Shape
	dearest, widest Share
	// position numbers the steps, and lastUse has for each variable that of the last to read it. They are nil until needed.
	position map[*Node]int
	lastUse  map[string]int
	// hashes says that there is a hash join, and spills that its table may not fit.
	hashes, spills bool
}

// load is the most that passes some point of a plan.
type load struct {
	price.Rows[string]
	// total counts the rows with their repeats, and totalEach for one start. One row has at most so many repeats.
	total, totalEach, repeats float64
	// large has the variables that its pipeline has defined whose values take work to measure or compare.
	large []string
	// items has the spread of the nodes in the lists of some variables, over all rows.
	items map[string]*price.Spread
}

func startsOf(rows price.Rows[string]) load {
	rows.Each = 1
	return load{Rows: rows, total: rows.All, totalEach: 1, repeats: 1}
}

// times returns the load once each row has become at most fan rows, and all of them at most all.
func (l load) times(fan, all float64) load {
	if l.Rows = l.Times(fan, all); fan > 1 {
		l.items = nil
	}
	l.total, l.totalEach = min(l.total*fan, l.All*l.repeats, price.Endless), min(l.totalEach*fan, l.Each*l.repeats, price.Endless)
	return l
}

// repeated returns the load once each row occurs up to so many times as often. All of them together, taken once each, occur at most all times.
func (l load) repeated(before load, each, repeats, all float64) load {
	l.repeats = min(before.repeats*repeats, price.Endless)
	l.total = min(before.total*each, all*before.repeats, price.Endless)
	l.totalEach = min(before.totalEach*each, l.total)
	return l
}

func (l load) withoutRepeats() load {
	l.total, l.totalEach, l.repeats = l.All, l.Each, 1
	return l
}

// expanded returns the load in which each repeat is a row.
func (l load) expanded() load {
	each := l.totalEach
	l = l.times(l.repeats, l.total)
	l.Each = min(l.Each, each)
	return l.withoutRepeats()
}

func (p *Plan) newQuoter(survey *price.Survey) *quoter {
	q := &quoter{Plan: p, survey: survey, stored: &storedShapes{tx: p.c.Tx}, parameters: map[string]expr.Shape{}, copied: p.keptByEachWorker()}
	q.Pricer = expr.Pricer{Variables: map[string]expr.Shape{}, Parameter: q.parameter, Graph: q.stored, Subquery: q.subquery}
	survey.Items = func(name string) float64 { return q.parameter(name).Items }
	survey.Conditions = func(conditions []schema.Condition) float64 {
		return q.once(func() { lower.PriceConditions(&q.Pricer, conditions, 1) })
	}
	return q
}

func (q *quoter) parameter(name string) expr.Shape {
	if _, known := q.parameters[name]; !known {
		q.parameters[name] = expr.ShapeOf(q.c.Env.Params(name))
	}
	return q.parameters[name]
}

// once returns the work that some pricing adds, and takes it back.
func (q *quoter) once(add func()) float64 {
	work, inside, evaluated := q.Work, q.inside, q.evaluated
	q.Work, q.evaluated = 0, load{}
	add()
	work, q.Work, q.inside, q.evaluated = q.Work, work, inside, evaluated
	return min(work, price.Endless)
}

// priceOnce returns the work of evaluating some expressions once.
func (q *quoter) priceOnce(es ...syntax.Expr) float64 { return q.once(func() { q.priceAll(es, 1) }) }

func (q *quoter) priceAll(es []syntax.Expr, times float64) {
	for _, e := range es {
		q.Price(e, times)
	}
}

func (q *quoter) statement() {
	out := q.pipeline(q.Main, startsOf(price.Starts[string](1)))
	if len(q.Query.Columns) == 0 {
		return
	}
	each := 1.0
	for _, column := range q.Query.Columns {
		each += q.stored.handOut(q.Variable(column.Variable))
	}
	q.Work += out.total * each
}

func (q *quoter) pipeline(p Pipeline, in load) load {
	node, starts, evaluated, inside, began := q.node, q.starts, q.evaluated, q.inside, q.Work
	if q.starts = in.All; len(p) == 0 {
		q.Work += in.All
	}
	for _, n := range p {
		before := q.Work
		q.node, q.evaluated, q.inside = n, in, 0
		out := q.step(n, in)
		if slices.Contains(q.copied, n) {
			q.Work += (q.survey.Workers - 1) * (q.Work - before)
		}
		q.Work = min(q.Work+out.All, price.Endless*price.Endless)
		q.note(Share{n, q.Work - before - q.inside, in.All, out.All})
		in = out
	}
	q.node, q.starts, q.evaluated, q.inside = node, starts, evaluated, inside+q.Work-began
	return in
}

func (q *quoter) note(s Share) {
	if min(s.Work, price.Endless) > min(q.dearest.Work, price.Endless) {
		q.dearest = s
	}
	if len(s.Node.Inner) == 0 && s.Out*max(1, q.widest.In) > q.widest.Out*max(1, s.In) {
		q.widest = s
	}
}

// nested prices a pipeline that is started for each of some rows.
func (q *quoter) nested(p Pipeline, in load) load {
	start := startsOf(in.Rows)
	start.items = in.items
	return q.pipeline(p, start)
}

func (q *quoter) subquery(e *syntax.Planned, times float64) expr.Shape {
	s, starts := q.node.Subquery(e.Number), price.Starts[string](times)
	if rows := q.evaluated.All; rows > 0 && times >= rows {
		starts = q.evaluated.Times(times/rows, times)
	}
	if s == nil {
		q.Work += price.Endless
		return expr.Anything
	}
	out := q.pipeline(s.Pipeline, startsOf(starts))
	switch s.Kind {
	case plan.Exists:
		return expr.Scalar(expr.Bool)
	case plan.Count:
		return expr.Integer(out.totalEach)
	}
	item := q.Variable(s.Item)
	q.Work += out.total * item.Append()
	return expr.ListOf(out.totalEach, item)
}

// define gives a variable of the rows its shape.
func (q *quoter) define(l *load, variable string, s expr.Shape) {
	q.Variables[variable] = s
	if s.Visit() > 0 {
		l.large = append(slices.Clip(l.large), variable)
	}
}

// held returns the shape of all that a row keeps for the step at hand and later ones.
func (q *quoter) held(l load) (all expr.Shape) {
	if q.lastUse == nil && len(l.large) > 0 {
		q.findLastUses()
	}
	for _, v := range l.large {
		// Steps read the edges of paths without naming them in an expression.
		if s := q.Variable(v); q.lastUse[v] >= q.position[q.node] || s.Item().Type&expr.Edge != 0 {
			all.Nested, all.Text = all.Nested+s.Nested, all.Text+s.Text
		}
	}
	return all
}

func (q *quoter) findLastUses() {
	q.lastUse, q.position = map[string]int{}, map[*Node]int{}
	use := func(position int, variables ...string) {
		for _, v := range variables {
			q.lastUse[v] = max(q.lastUse[v], position)
		}
	}
	q.Main.Walk(func(n *Node) {
		here := len(q.position) + 1
		q.position[n] = here
		for _, e := range n.Step.Expressions() {
			use(here, expr.UsesOf(*e).Variables...)
		}
		for _, s := range n.Subqueries {
			use(here, s.Item)
		}
		switch step := n.Step.(type) {
		case *plan.Distinct:
			use(here, step.Keys...)
		case *plan.Aggregate:
			use(here, step.Keys...)
		case *LimitTies:
			use(here, step.Groups...)
		case *plan.Union:
			use(math.MaxInt, slices.Concat(step.Sources...)...)
		}
	})
	for _, column := range q.Query.Columns {
		use(math.MaxInt, column.Variable)
	}
}

// quoted is a step that prices itself.
type quoted interface {
	// quote adds the step's work, apart from one unit for each row that it makes, and returns what comes of its input.
	quote(q *quoter, in load) load
}

// step gives an endless price to any that it does not know.
func (q *quoter) step(n *Node, in load) load {
	switch step := n.Step.(type) {
	case quoted:
		return step.quote(q, in)
	case *plan.Filter:
		q.priceAll(step.Conditions, in.All)
		return in
	case *plan.Project:
		return q.project(step, in)
	case *plan.Repeat:
		return in.expanded()
	case *plan.Distinct:
		return q.distinct(step.Keys, in)
	case *plan.Aggregate:
		return q.aggregate(step, in)
	case *plan.Optional:
		return q.optional(in)
	case *plan.Union:
		return q.union(step, in)
	case *plan.Participants:
		return q.participants(step, in)
	case *plan.Buffer:
		q.Work += in.All * q.held(in).Nested
		return in
	case *plan.Create:
		return q.create(step, in)
	case *plan.Update:
		q.update(step.Changes, in)
		return in
	case *plan.Delete:
		q.delete(step, in)
		return in
	}
	q.Work += price.Endless
	return in.times(price.Endless, price.Endless)
}
