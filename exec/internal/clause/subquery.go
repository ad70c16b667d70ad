package clause

import (
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// subquery is a pipeline that an expression starts each time that it is evaluated.
type subquery struct {
	*pipeline
	inLoop bool // it is evaluated for each item of a list
}

// importsOf returns the variables in scope that e names.
func importsOf(ec *expr.Compiler, e syntax.Expr) scope {
	imported := scope{}
	for _, name := range expr.UsesOf(e).Variables {
		if v, ok := ec.Lookup(name); ok {
			imported[name] = v
		}
	}
	return imported
}

// adopt settles a subquery, and leaves it for the operator that is added next.
func (c *compiler) adopt(ec *expr.Compiler, p *pipeline, needs demand) error {
	c.subqueries, c.readsGraph = append(c.subqueries, subquery{p, ec.InLoop()}), true
	return p.settle(needs)
}

// takeLoopingSubqueries returns the subqueries of expressions that are evaluated any number of times for one row.
func (c *compiler) takeLoopingSubqueries() []subquery {
	subqueries := c.subqueries
	for i := range subqueries {
		subqueries[i].inLoop = true
	}
	c.subqueries = nil
	return subqueries
}

func (c *compiler) patternPredicate(ec *expr.Compiler, e *syntax.PatternPredicate) (*expr.Expr, error) {
	var err error
	syntax.EachChild(e.Path, func(n syntax.Node) {
		name := variableOf(n)
		if _, known := ec.Lookup(name); name != "" && !known && err == nil {
			err = syntax.Errorf(n, "the variable %s is not defined; to bring in a new one, write EXISTS {...}", schema.QuoteVariable(name))
		}
	})
	if err != nil {
		return nil, err
	}
	match := &syntax.Match{Pos: e.Pos, Mode: schema.Plain, Paths: []*syntax.Path{e.Path}}
	return c.subquery(ec, &syntax.Subquery{Pos: e.Pos, Query: &syntax.Query{Pos: e.Pos, Parts: [][]syntax.Clause{{match}}}})
}

// variableOf returns the variable of a node or an edge of a path.
func variableOf(element syntax.Node) string {
	switch element := element.(type) {
	case *syntax.NodePattern:
		return element.Variable
	case *syntax.EdgePattern:
		return element.Variable
	}
	return ""
}

func (c *compiler) subquery(ec *expr.Compiler, e *syntax.Subquery) (*expr.Expr, error) {
	p, _, err := c.query(e.Query, importsOf(ec, e))
	if err != nil {
		return nil, err
	}
	if e.Count {
		return expr.New(expr.Int, func(*expr.Env, []schema.Value) (schema.Value, error) {
			return countRows(p, e.Pos)
		}), c.adopt(ec, p, demand{})
	}
	return expr.New(expr.Bool, func(*expr.Env, []schema.Value) (schema.Value, error) {
		count, err := p.next()
		p.reset()
		return schema.BoolValue(count > 0), err
	}), c.adopt(ec, p, demand{existence: true, early: true})
}

func countRows(p *pipeline, at syntax.Pos) (schema.Value, error) {
	defer p.reset()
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

func (c *compiler) patternComprehension(ec *expr.Compiler, e *syntax.PatternComprehension) (*expr.Expr, error) {
	if expr.UsesOf(e.Result).Aggregates {
		return nil, syntax.Errorf(e.Result, "an aggregate cannot be used inside a pattern comprehension")
	}
	p, columns, err := c.part([]syntax.Clause{
		&syntax.Match{Pos: e.Pos, Mode: schema.Plain, Paths: []*syntax.Path{e.Path}, Where: e.Where},
		&syntax.Return{Pos: e.Pos, Projection: syntax.Projection{Items: []*syntax.Item{{Pos: e.Pos, Expr: e.Result, Alias: "item"}}}},
	}, importsOf(ec, e))
	if err != nil {
		return nil, err
	}
	item := columns[0].Slot
	return expr.New(expr.List, func(env *expr.Env, row []schema.Value) (schema.Value, error) {
		defer p.reset()
		var items []schema.Value
		for {
			count, err := p.next()
			if count == 0 {
				return schema.ListValue(items), err
			}
			if items, err = env.Append(items, row[item], count); err != nil {
				return schema.Value{}, err
			}
		}
	}), c.adopt(ec, p, demand{})
}
