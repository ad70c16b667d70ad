package physical

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/match/price"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// The prices of the steps that match edges and nodes.

func (j *Join) quote(q *quoter, in load) load {
	want := &j.Query.Want
	starts := access.Starts{Rows: price.Starts[int](in.All), Fails: j.MayFail, OperandFails: j.quoteOperands(q, in)}
	for u, variable := range j.Nodes {
		if q.Variables[variable] = expr.Element(expr.Node); want.Given.Has(u) {
			starts.Rows = starts.With(u, in.Of(variable))
		}
	}
	for _, variable := range j.Edges {
		q.Variables[variable] = expr.Element(expr.Edge)
	}
	for _, test := range j.Tests {
		starts.Tests = append(starts.Tests, q.priceOnce(test.Condition))
	}
	quote := j.Matcher.Price(q.survey, starts)
	q.Work += quote.Work
	out := in.times(quote.Rows.Each, quote.Rows.All).repeated(in, quote.Matches.Each, quote.Repeats, quote.Matches.All)
	for u := range (want.Given | want.Nodes).All() {
		if quote.Rows.Knows(u) {
			out.Rows = out.With(j.Nodes[u], quote.Rows.Of(u))
		}
	}
	if j.Participants != nil {
		q.defineParticipants(&out, j.Participants)
	}
	return out
}

// quoteOperands prices the operands, and returns the test of those that may be at fault, or nil if none may.
func (j *Join) quoteOperands(q *quoter, in load) func(param string) bool {
	var faulty []string
	for _, o := range j.Operands {
		if o.Varies {
			q.parameters[o.Name] = q.Price(o.Expr, in.All)
		}
		if o.Varies && q.mayFail(o.Expr) || !o.Varies && o.Err != nil {
			faulty = append(faulty, o.Name)
		}
	}
	for _, list := range j.Matcher.Lists() {
		if q.parameter(list).Type&^expr.List != 0 {
			faulty = append(faulty, list)
		}
	}
	if faulty == nil {
		return nil
	}
	return func(param string) bool { return slices.Contains(faulty, param) }
}

// mayFail is [plan.Query.ValueMayFail] with what the shapes tell besides.
func (q *quoter) mayFail(e syntax.Expr) bool {
	if property, ok := e.(*syntax.Property); ok && !q.survey.Written {
		return q.mayFail(property.Subject) || q.Price(property.Subject, 0).Type&^(expr.Map|expr.Node|expr.Edge) != 0
	}
	return q.Query.ValueMayFail(e)
}

func (e *Expand) quote(q *quoter, in load) load {
	a := e.Hop.Arc(q.survey, false)
	if e.Counts {
		q.Work += in.All * 2 * float64(len(a.Links))
	}
	if e.Counts && !e.Repeats {
		return in.repeated(in, a.Longest(), a.Longest(), in.All*a.Longest())
	}
	x := q.survey.Expand(in.Of(e.From), a)
	if e.Counts {
		if q.Work += a.Surplus(); q.survey.Written {
			q.Work += in.All * a.Surplus()
		}
		return in.repeated(in, x.Fan, x.Fan, x.Edges)
	}
	// A loop may be read from both its ends for one row.
	limit := q.starts * float64(e.Limit.Reach())
	q.Work += min(x.Edges, 2*limit+in.All*float64(len(a.Links)))
	out := in.times(x.Fan, min(x.Edges, limit))
	out.Rows = out.With(e.To, x.To.Scaled(1, out.All))
	q.define(&out, e.To, expr.Element(expr.Node))
	q.define(&out, e.Edge, expr.Element(expr.Edge))
	return out
}

func (c *StoredCount) quote(q *quoter, in load) load {
	size := q.labelSize(c.Names)
	if c.OfEdges {
		size = q.arc(c.Names, schema.Outgoing).Edges()
	}
	q.Work += in.All
	return in.repeated(in, size, size, in.All*size)
}

// labelSize returns the most nodes that have the first of some labels, or any if there is none.
func (q *quoter) labelSize(labels []string) float64 {
	label, known := uint32(store.EveryNode), true
	if len(labels) > 0 {
		label, known = q.c.Tx.Labels().ID(labels[0])
	}
	if !known {
		return q.survey.NewNodes
	}
	return float64(q.c.Tx.LabelStats(label).Nodes) + q.survey.NewNodes
}

func (q *quoter) arc(types []string, direction schema.Direction) price.Arc {
	return source.ArcOf(q.survey, q.c.Tx, source.LinksOf(q.c.Tx, &schema.PatternEdge{Types: types, Direction: direction}), true)
}

func (e *EdgeEnds) quote(q *quoter, in load) load {
	out := in
	if e.Direction == schema.Either {
		out = in.times(2, price.Endless)
	}
	q.define(&out, e.Left, expr.Element(expr.Node))
	q.define(&out, e.Right, expr.Element(expr.Node))
	return out
}

func (h *HashJoin) quote(q *quoter, in load) load {
	builds := min(1, in.All)
	if q.hashes = true; q.spills || q.survey.Written {
		builds += in.All
	}
	built := q.pipeline(q.node.Inner[0], startsOf(price.Starts[string](builds)))
	q.evaluated = load{}
	for i := range h.Probe {
		keys := (in.All+builds)*q.Price(h.Probe[i], in.All+builds).Key() + built.All*q.Price(h.Build[i], built.All).Key()
		q.Work += keys
	}
	out := in.times(built.Each, price.Endless).repeated(in, built.totalEach, built.repeats, in.All*built.totalEach)
	if q.spills || slices.ContainsFunc(slices.Concat(h.Probe, h.Build), q.mayFail) {
		q.priceAll(h.Conditions, out.All)
	}
	return out
}

// quote prices both ways to count: as trees, and row by row if those overflow.
func (c *OptionalCount) quote(q *quoter, in load) load {
	q.nested(q.node.Inner[0], in)
	q.Work += in.All * c.Required.Matcher.PriceTree(q.survey)
	for _, o := range c.Optional {
		q.Work += in.All * o.Matcher.PriceTree(q.survey)
	}
	return in.repeated(in, price.Endless, price.Endless, price.Endless)
}
