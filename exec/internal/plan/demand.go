package plan

import (
	"slices"

	"github.com/gstore-db/gstore/internal/lang/syntax"
)

// Demand is what the steps after some point need of the rows there. The less they need,
// the less has to be read.
type Demand struct {
	// Columns holds those of a step's own variables that are read later. Others need only be counted.
	Columns []string
	// Repeats says that it matters how often a row occurs.
	Repeats bool

	// Order is an order that would spare Sort some or all of its work, in the variables of this point.
	Order []syntax.SortKey
	Sort  *Sort

	// Limit, if set, ends the reading: at once if there is no Order, and otherwise if the rows come in it.
	Limit *Limit
	// Exact says that each row reaches that limit, so that no more rows than it takes are made.
	Exact bool
}

// Reads reports whether a variable is among the columns.
func (d *Demand) Reads(variable string) bool { return slices.Contains(d.Columns, variable) }

// filtered returns the demand on the input of a step that keeps the order of rows, but may drop some.
func (d Demand) filtered() Demand {
	d.Exact = false
	return d
}

// orderedBy returns d with as many of the first keys of its order as rewrite accepts.
func (d Demand) orderedBy(rewrite func(syntax.Expr) (syntax.Expr, bool)) Demand {
	var order []syntax.SortKey
	for _, key := range d.Order {
		e, ok := rewrite(key.Expr)
		if !ok {
			break
		}
		order = append(order, syntax.SortKey{Expr: e, Descending: key.Descending})
	}
	if d.Order = order; order == nil && d.Sort != nil {
		return Demand{Repeats: d.Repeats}
	}
	return d
}

// FirstRow is the limit of a consumer that wants one row.
var FirstRow = LimitTo(1)

// demandPass goes through a plan from its end. As each variable is defined once, those
// that it has seen read are just those that later steps read.
type demandPass struct {
	query *Query
	read  map[string]bool
}

// PassDemands tells each pattern what is needed of it. It must follow any change to the plan.
func (q *Query) PassDemands() {
	pass := &demandPass{query: q, read: map[string]bool{}}
	for _, column := range q.Columns {
		pass.read[column.Variable] = true
	}
	pass.pipeline(q.Main, Demand{Repeats: len(q.Columns) > 0})
}

func (p *demandPass) pipeline(pipeline *Pipeline, later Demand) {
	for _, step := range slices.Backward(pipeline.Steps) {
		later = step.needs(later, p)
		for _, e := range step.Expressions() {
			p.expression(*e)
		}
	}
}

func (p *demandPass) expression(e syntax.Expr) {
	syntax.Inspect(e, func(n syntax.Node) bool {
		switch n := n.(type) {
		case *syntax.Variable:
			p.read[n.Name] = true
		case *syntax.Planned:
			p.subquery(p.query.Subqueries[n.Number])
		}
		return true
	})
}

func (p *demandPass) subquery(s *Subquery) {
	demand := Demand{Repeats: true}
	switch s.Kind {
	case Exists:
		demand = Demand{Limit: FirstRow, Exact: true}
	case List:
		p.use(s.Item)
	}
	p.pipeline(s.Body, demand)
}

func (p *demandPass) use(variables ...string) {
	for _, v := range variables {
		p.read[v] = true
	}
}

// of returns later as the demand on a step that defines some variables.
func (p *demandPass) of(later Demand, defined []string) Demand {
	later.Columns = slices.DeleteFunc(slices.Clone(defined), func(v string) bool { return !p.read[v] })
	return later
}

// notReading returns a rewrite for [Demand.orderedBy] that accepts the keys which read none of some variables.
func notReading(variables []string) func(syntax.Expr) (syntax.Expr, bool) {
	return func(e syntax.Expr) (syntax.Expr, bool) { return e, !Reads(e, variables...) }
}
