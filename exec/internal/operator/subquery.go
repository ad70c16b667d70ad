package operator

import (
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// subquery returns the expression that starts a pipeline each time that it is evaluated.
func (b *builder) subquery(c *expr.Compiler, e *syntax.Planned) *expr.Expr {
	s := b.node.Subquery(e.Number)
	// The variable of a loop has a slot of the compiler's choice, and the pipeline reads that of the plan.
	var copies [][2]int
	for _, imported := range e.Imports {
		if v, _ := c.Lookup(imported.Name); v.Slot != b.read(imported.Name)[0] {
			copies = append(copies, [2]int{b.slot(imported.Name), v.Slot})
		}
	}
	p, _ := b.nest(s.Pipeline)
	var result func() (schema.Value, error)
	switch s.Kind {
	case plan.Exists:
		result = func() (schema.Value, error) {
			count, err := p.next()
			return schema.BoolValue(count > 0), err
		}
	case plan.Count:
		result = func() (schema.Value, error) { return countRows(p, e.Pos) }
	case plan.List:
		item := b.read(s.Item)[0]
		result = func() (schema.Value, error) { return collectRows(p, item) }
	}
	return expr.New(s.Kind.Type(), func(_ *expr.Env, row []schema.Value) (schema.Value, error) {
		for _, slots := range copies {
			row[slots[0]] = row[slots[1]]
		}
		v, err := result()
		p.reset()
		return v, err
	})
}

func countRows(p *pipeline, at syntax.Pos) (schema.Value, error) {
	for total := uint64(0); ; {
		count, err := p.next()
		if count == 0 {
			return schema.IntValue(int64(total)), err
		}
		if total = saturate.Add(total, count); total == saturate.Max {
			return schema.Value{}, tooManyRows(at)
		}
	}
}

func tooManyRows(at syntax.Pos) error {
	return failf(at, expr.ErrArithmetic, "the number of rows is too large for an integer")
}

func collectRows(p *pipeline, item int) (schema.Value, error) {
	var items []schema.Value
	for x := p.execution; ; {
		count, err := p.next()
		if count == 0 {
			return schema.ListValue(items), err
		}
		if items, err = x.Env.Append(items, x.row[item], count); err != nil {
			return schema.Value{}, err
		}
	}
}
