package rule

import (
	"math"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// A count that is only compared with constants is known well enough once it has passed the greatest
// of them. So count(*) > 0 stops at the first row, as EXISTS does, and COUNT { ... } >= 3 at the third.
var _ = register("cap_counts", limiting, func(q *plan.Query) {
	caps := &countCaps{Query: q, variables: map[string]int64{}, subqueries: map[int]int64{}}
	for _, column := range q.Columns {
		caps.uncap(column.Variable)
	}
	for _, s := range q.Subqueries {
		caps.uncap(s.Item)
	}
	each(func(_ *plan.Query, step plan.Step) { caps.collect(step) })(q)
	for number, most := range caps.subqueries {
		if s := q.Subqueries[number]; s.Kind == plan.Count && most != uncapped {
			s.Body.Steps = append(s.Body.Steps, plan.LimitTo(max(1, most)))
		}
	}
	eachStep(func(_ *plan.Query, done []plan.Step, step plan.Step) []plan.Step {
		if aggregate, ok := step.(*plan.Aggregate); ok {
			done = append(done, caps.cap(aggregate)...)
		}
		return append(done, step)
	})(q)
})

// countCaps finds for each variable and subquery the value from which on no expression can tell greater ones apart.
type countCaps struct {
	*plan.Query
	variables  map[string]int64
	subqueries map[int]int64
}

const uncapped = math.MaxInt64

func (c *countCaps) uncap(variables ...string) {
	for _, v := range variables {
		c.variables[v] = uncapped
	}
}

func (c *countCaps) collect(step plan.Step) {
	switch step := step.(type) {
	case *plan.Distinct:
		c.uncap(step.Keys...)
	case *plan.Aggregate:
		c.uncap(step.Keys...)
	case *plan.Union:
		for _, sources := range step.Sources {
			c.uncap(sources...)
		}
	}
	for _, e := range step.Expressions() {
		syntax.Inspect(*e, c.visit)
	}
}

func (c *countCaps) visit(n syntax.Node) bool {
	e, _ := n.(syntax.Expr)
	if name := syntax.NameOf(e); name != "" {
		c.uncap(name)
	}
	if planned, ok := e.(*syntax.Planned); ok {
		c.subqueries[planned.Number] = uncapped
	}
	for _, sides := range plan.Orientations(e) {
		literal, ok := sides.Right.(*syntax.Literal)
		if !ok || literal.Value.Kind() != schema.KindInt || literal.Value.Int() == uncapped {
			continue
		}
		most := literal.Value.Int()
		if sides.Op != schema.OpGreaterOrEqual && sides.Op != schema.OpLess {
			most++
		}
		switch left := sides.Left.(type) {
		case *syntax.Variable:
			c.variables[left.Name] = max(c.variables[left.Name], most)
			return false
		case *syntax.Planned:
			c.subqueries[left.Number] = max(c.subqueries[left.Number], most)
			return false
		}
	}
	return true
}

// cap returns the steps to put before an aggregate.
func (c *countCaps) cap(a *plan.Aggregate) []plan.Step {
	most := int64(1)
	for _, total := range a.Totals {
		call, _ := total.Value.(*syntax.Call)
		isAnyRow := call.Name == "count" && !call.Star && c.NeverNull[syntax.NameOf(call.Args[0])] && c.variables[total.Variable] <= 1
		if most = max(most, c.variables[total.Variable]); !call.Star && !isAnyRow {
			return nil
		}
	}
	switch {
	case len(a.Keys) == 0 && most != uncapped:
		return []plan.Step{plan.LimitTo(most)}
	case most == 1:
		// Every group has a row.
		for i := range a.Totals {
			a.Totals[i].Value = &syntax.Call{Name: "max", Args: []syntax.Expr{&syntax.Literal{Value: schema.IntValue(1)}}}
		}
	}
	return nil
}
