package clause

import (
	"maps"

	"github.com/gstore-db/gstore/exec/internal/solve"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
)

// compiler makes the operators of one statement.
type compiler struct {
	*machine
	parameters []string // sorted
	tables     int      // how many operators so far keep rows
	writes     int      // how many operators so far write
	*block
}

// block is a pipeline that is being compiled.
type block struct {
	pipeline *pipeline
	scope    scope
	// imported is what a subquery reads from outside, which no WITH can hide.
	imported  scope
	firstSlot int
	lastTable *table
	// subqueries are those of the expressions compiled since the last operator was added.
	subqueries []subquery
	// simulated has the variables of simulation modes that * would be the first to use.
	simulated []int
	// readsGraph says that a node or an edge may be in the row.
	readsGraph bool
}

// column is one value of a result.
type column struct {
	name string
	expr.Variable
}

func newCompiler(context *solve.Context, parameters []string) *compiler {
	m := &machine{Context: context, hidden: map[string]hiddenParameter{}}
	m.lookup = m.parameter
	return &compiler{machine: m, parameters: parameters}
}

// nest compiles a pipeline of its own, which declares its variables in s.
func (c *compiler) nest(s scope, build func() error) (*pipeline, error) {
	outer := c.block
	c.block = &block{pipeline: &pipeline{machine: c.machine}, scope: s, firstSlot: len(c.slots)}
	defer func() { c.block = outer }()
	if err := build(); err != nil {
		return nil, err
	}
	if len(c.pipeline.stages) == 0 {
		c.add(&project{m: c.machine})
	}
	return c.pipeline, nil
}

// add appends an operator, whose expressions have been compiled.
func (c *compiler) add(op operator) { c.pipeline.stages = append(c.pipeline.stages, c.stage(op)) }

func (c *compiler) stage(op operator) stage {
	s := stage{op, c.subqueries}
	c.subqueries = nil
	return s
}

// query compiles a statement, for which imported is nil, or a subquery.
func (c *compiler) query(q *syntax.Query, imported scope) (p *pipeline, columns []column, err error) {
	if len(q.Parts) == 1 {
		return c.part(q.Parts[0], imported)
	}
	p, err = c.nest(nil, func() (err error) {
		columns, err = c.union(q, imported)
		return err
	})
	return p, columns, err
}

func (c *compiler) part(clauses []syntax.Clause, imported scope) (p *pipeline, columns []column, err error) {
	s := scope{}
	maps.Copy(s, imported)
	p, err = c.nest(s, func() (err error) {
		c.imported = imported
		for taken := 0; len(clauses) > 0 && err == nil; clauses = clauses[taken:] {
			taken, columns, err = c.clauses(clauses)
		}
		return err
	})
	return p, columns, err
}

// clauses compiles the first of some clauses, with those that can join it, and returns how many it took.
func (c *compiler) clauses(clauses []syntax.Clause) (taken int, columns []column, err error) {
	if syntax.Writes(clauses[0]) {
		taken, err = c.write(clauses)
		return taken, nil, err
	}
	if expr.UsesOf(clauses[0]).Random {
		c.add(&repeat{})
	}
	switch clause := clauses[0].(type) {
	case *syntax.Match:
		if last, ok := clauses[len(clauses)-1].(*syntax.ReturnMatches); ok {
			columns, err = c.returnMatches(clause, last)
			return len(clauses), columns, err
		}
		taken, err = c.matches(clause, clauses[1:])
		return taken, nil, err
	case *syntax.Unwind:
		err = c.unwind(clause)
	case *syntax.With:
		err = c.with(clause)
	case *syntax.Return:
		columns, err = c.result(clause)
	default:
		err = syntax.Unsupportedf(clause, "this clause in this place")
	}
	return 1, columns, err
}

// leading returns the clauses of one kind with which a list begins.
func leading[T syntax.Clause](clauses []syntax.Clause) (run []T) {
	for _, clause := range clauses {
		same, ok := clause.(T)
		if !ok {
			break
		}
		run = append(run, same)
	}
	return run
}
