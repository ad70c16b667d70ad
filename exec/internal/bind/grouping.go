package bind

import (
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
)

// group binds the grouping of a projection, or its DISTINCT if it has no aggregates. The columns
// that are keys have been computed; it computes those that aggregate. It returns a resolver for
// what follows, in which only the projected values can be read.
func (b *binder) group(items []*syntax.Item, columns []plan.Column, keys, aggregating []int) (*resolver, error) {
	after := &resolver{binder: b, visible: b.scopeOf(nil), lost: b.scope, computed: scope{}}
	var variables []string
	for _, i := range keys {
		variables = append(variables, columns[i].Variable)
		// Beside an aggregate, a key can be read only if it is a variable or a property of one.
		switch e := items[i].Expr.(type) {
		case *syntax.Variable:
			after.visible[e.Name] = columns[i].Variable
		case *syntax.Property:
			after.computed[syntax.Print(e)] = columns[i].Variable
		}
	}
	if len(aggregating) == 0 {
		b.add(&plan.Distinct{Keys: variables})
	} else if err := b.aggregate(variables, items, after.computed); err != nil {
		return nil, err
	}
	if err := after.computeColumns(items, columns, aggregating); err != nil {
		return nil, err
	}
	for i, column := range columns {
		if after.visible[column.Name] = column.Variable; syntax.NameOf(items[i].Expr) == "" {
			after.computed[syntax.Print(items[i].Expr)] = column.Variable
		}
	}
	return after, nil
}

// aggregate adds the step for the aggregates in some items, and puts their variables in computed.
func (b *binder) aggregate(keys []string, items []*syntax.Item, computed scope) error {
	names := map[syntax.Expr]string{}
	for _, item := range items {
		names[item.Expr] = item.Name()
	}
	step := &plan.Aggregate{Keys: keys}
	for _, call := range aggregatesIn(items) {
		text := syntax.Print(call)
		if _, done := computed[text]; done {
			continue
		}
		r := b.names()
		resolved, _ := r.resolve(call).(*syntax.Call)
		if r.err != nil {
			return r.err
		}
		compiled, err := b.checker.Aggregate(resolved)
		if err != nil {
			return err
		}
		name, isColumn := names[call]
		if !isColumn {
			name = text
		}
		computed[text] = b.query.Declare(name, compiled.Type)
		step.Totals = append(step.Totals, plan.Assignment{Variable: computed[text], Value: resolved})
	}
	b.add(step)
	return nil
}

func aggregatesIn(items []*syntax.Item) (calls []*syntax.Call) {
	for _, item := range items {
		syntax.Inspect(item, func(n syntax.Node) bool {
			if call, ok := n.(*syntax.Call); ok && expr.IsAggregate(call) {
				calls = append(calls, call)
				return false
			}
			switch n.(type) {
			case *syntax.Subquery, *syntax.PatternComprehension:
				return false
			}
			return true
		})
	}
	return calls
}
