package clause

import (
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// condense compiles the grouping of a projection, or its DISTINCT if it has no aggregates.
// The columns that are keys have been computed; it computes those that aggregate. It
// returns a compiler for what follows, in which only the projected values can be read.
func (c *compiler) condense(items []*syntax.Item, columns []column, keys, aggregating []int) (*expr.Compiler, error) {
	var slots []int
	for _, i := range keys {
		slots = append(slots, columns[i].Slot)
	}
	after := &condensed{compiler: c, lost: c.scope, computed: scope{}}
	if len(aggregating) == 0 {
		c.addDistinct(slots)
	} else {
		var err error
		if after.computed, err = c.addGroup(slots, items); err != nil {
			return nil, err
		}
	}
	// Beside an aggregate, a key can be read only if it is a variable or a property of one.
	ec := &expr.Compiler{Variables: c.scopeOf(nil), NewSlot: c.newSlot, Hook: after.hook}
	for _, i := range keys {
		switch e := items[i].Expr.(type) {
		case *syntax.Variable:
			ec.Variables[e.Name] = columns[i].Variable
		case *syntax.Property:
			after.computed[syntax.Print(e)] = columns[i].Variable
		}
	}
	if err := c.computeColumns(ec, items, columns, aggregating); err != nil {
		return nil, err
	}
	for i, column := range columns {
		ec.Variables[column.name] = column.Variable
		if _, isVariable := items[i].Expr.(*syntax.Variable); !isVariable {
			after.computed[syntax.Print(items[i].Expr)] = column.Variable
		}
	}
	return ec, nil
}

// condensed compiles expressions over rows that have been grouped or made distinct.
type condensed struct {
	*compiler
	lost     scope // the variables of the input
	computed scope // by the text of the expression
}

func (c *condensed) hook(ec *expr.Compiler, e syntax.Expr) (*expr.Expr, error) {
	if v, ok := c.computed[syntax.Print(e)]; ok && !ec.ReadsLoopVariable(e) {
		c.read(v.Slot)
		return expr.Slot(v), nil
	}
	switch e.(type) {
	case *syntax.Variable, *syntax.PatternPredicate, *syntax.PatternComprehension, *syntax.Subquery:
		for _, name := range expr.UsesOf(e).Variables {
			_, was := c.lost[name]
			if _, is := ec.Lookup(name); was && !is {
				return nil, syntax.Errorf(e, "the variable %s has no single value once rows are grouped or made distinct; make it a column of its own, or aggregate it",
					schema.QuoteVariable(name))
			}
		}
	}
	return c.compiler.hook(ec, e)
}
