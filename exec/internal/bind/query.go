package bind

import (
	"maps"
	"strings"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// scope maps the variables that a clause can name to their unique names.
type scope = map[string]string

// binder makes the plan of one statement.
type binder struct {
	query   *plan.Query
	checker *expr.Compiler
	// mentioned has the variables that some clause names, even if only to pass them on.
	mentioned   map[string]bool
	simulations []*plan.Simulation
	*block
}

// block is a pipeline that is being made.
type block struct {
	pipeline *plan.Pipeline
	scope    scope
	// imported is what a subquery reads from outside, which no WITH can hide.
	imported scope
	// simulated has the variables of simulation modes that * would be the first to name.
	simulated []string
}

// Query returns the plan of a query, before any rule.
func Query(tree *syntax.Query) (_ *plan.Query, err error) {
	q := &plan.Query{Parameters: expr.UsesOf(tree).Parameters, Variables: map[string]expr.Variable{}, NeverNull: map[string]bool{}}
	b := &binder{query: q, checker: q.Checker(), mentioned: map[string]bool{}}
	if q.Main, q.Columns, err = b.parts(tree, nil); err != nil {
		return nil, err
	}
	for _, s := range b.simulations {
		if err := b.nameElements(s); err != nil {
			return nil, err
		}
	}
	return q, nil
}

// nest makes a pipeline of its own, which declares its variables in s.
func (b *binder) nest(s scope, build func() error) (*plan.Pipeline, error) {
	outer, inner := b.block, &block{pipeline: &plan.Pipeline{}, scope: s}
	b.block = inner
	defer func() { b.block = outer }()
	return inner.pipeline, build()
}

func (b *binder) add(step plan.Step) { b.pipeline.Steps = append(b.pipeline.Steps, step) }

// declareElement adds the variable of a node, an edge or a path. The name may be empty.
func (b *binder) declareElement(name string, t expr.Type) string {
	variable := b.query.Declare(name, t)
	if b.query.NeverNull[variable] = true; name != "" {
		b.scope[name] = variable
	}
	return variable
}

// parts binds a statement, for which imported is nil, or a subquery.
func (b *binder) parts(q *syntax.Query, imported scope) (p *plan.Pipeline, columns []plan.Column, err error) {
	if len(q.Parts) == 1 {
		return b.part(q.Parts[0], imported)
	}
	p, err = b.nest(nil, func() (err error) {
		columns, err = b.union(q, imported)
		return err
	})
	return p, columns, err
}

func (b *binder) part(clauses []syntax.Clause, imported scope) (p *plan.Pipeline, columns []plan.Column, err error) {
	s := scope{}
	maps.Copy(s, imported)
	p, err = b.nest(s, func() (err error) {
		b.imported = imported
		for i := 0; i < len(clauses) && err == nil; i++ {
			columns, err = b.clause(clauses[i])
		}
		return err
	})
	return p, columns, err
}

func (b *binder) clause(clause syntax.Clause) ([]plan.Column, error) {
	switch clause := clause.(type) {
	case *syntax.Match:
		return nil, b.match(clause)
	case *syntax.Unwind:
		return nil, b.unwind(clause)
	case *syntax.With:
		return nil, b.with(clause)
	case *syntax.Return:
		return b.result(clause)
	case *syntax.ReturnMatches:
		return b.returnMatches(clause)
	case *syntax.Create:
		return nil, b.create(clause)
	case *syntax.Merge:
		return nil, b.merge(clause)
	case *syntax.Set:
		return nil, b.update(clause, clause.Changes, false)
	case *syntax.Remove:
		return nil, b.update(clause, clause.Changes, true)
	case *syntax.Delete:
		return nil, b.delete(clause)
	}
	return nil, syntax.Unsupportedf(clause, "this clause in this place")
}

func (b *binder) unwind(clause *syntax.Unwind) error {
	list, _, err := b.names().expression(clause.List)
	if err != nil {
		return err
	}
	if _, bound := b.scope[clause.Variable]; bound {
		return alreadyBound(clause, clause.Variable, "UNWIND cannot declare it")
	}
	b.scope[clause.Variable] = b.query.Declare(clause.Variable, expr.Any)
	b.add(&plan.Unwind{List: list, Variable: b.scope[clause.Variable]})
	return nil
}

func alreadyBound(at syntax.Node, name, consequence string) error {
	return syntax.Errorf(at, "the variable %s is already bound, so %s", schema.QuoteVariable(name), consequence)
}

func (b *binder) union(q *syntax.Query, imported scope) (columns []plan.Column, err error) {
	u := &plan.Union{}
	for i, clauses := range q.Parts {
		p, own, err := b.part(clauses, imported)
		if err != nil {
			return nil, err
		}
		for j := 0; i == 0 && j < len(own); j++ {
			columns = append(columns, plan.Column{Name: own[j].Name, Variable: b.query.Declare(own[j].Name, expr.Any)})
		}
		sources, same := aligned(own, columns)
		if !same {
			return nil, syntax.Errorf(clauses[len(clauses)-1], "all parts of a UNION must have the same columns, and the first has %s", namesOf(columns))
		}
		u.Parts, u.Sources = append(u.Parts, p), append(u.Sources, sources)
	}
	for _, column := range columns {
		u.Columns = append(u.Columns, column.Variable)
	}
	if b.add(u); !q.UnionAll {
		b.add(&plan.Distinct{Keys: u.Columns})
	}
	return columns, nil
}

// aligned returns the variables of own in the order of the wanted names, if it has just those.
func aligned(own, wanted []plan.Column) (variables []string, same bool) {
	byName := scope{}
	for _, column := range own {
		byName[column.Name] = column.Variable
	}
	for _, column := range wanted {
		if variable, ok := byName[column.Name]; ok {
			variables = append(variables, variable)
		}
	}
	return variables, len(variables) == len(wanted) && len(own) == len(wanted)
}

func namesOf(columns []plan.Column) string {
	var names []string
	for _, column := range columns {
		names = append(names, schema.QuoteVariable(column.Name))
	}
	return syntax.Shorten(strings.Join(names, ", "))
}
