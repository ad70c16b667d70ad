package bind

import (
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// subquery gives a plan of its own to EXISTS, COUNT, a pattern as a condition, or a pattern comprehension.
func (r *resolver) subquery(e syntax.Expr) syntax.Expr {
	planned, imported := &syntax.Planned{Pos: e.Position(), Written: e}, scope{}
	for _, name := range expr.UsesOf(e).Variables {
		if unique, ok := r.lookup(name); ok {
			imported[name], r.mentioned[unique] = unique, true
			planned.Imports = append(planned.Imports, &syntax.Variable{Pos: planned.Pos, Name: unique})
		}
	}
	if r.err = r.checkNotLost(e); r.err != nil {
		return e
	}
	s := &plan.Subquery{InLoop: len(r.loops) > 0}
	switch e := e.(type) {
	case *syntax.PatternPredicate:
		r.err = r.patternPredicate(s, e, imported)
	case *syntax.PatternComprehension:
		r.err = r.patternComprehension(s, e, imported)
	case *syntax.Subquery:
		if s.Body, _, r.err = r.parts(e.Query, imported); e.Count {
			s.Kind = plan.Count
		}
	}
	planned.Number, r.query.Subqueries = len(r.query.Subqueries), append(r.query.Subqueries, s)
	return planned
}

func (b *binder) patternPredicate(s *plan.Subquery, e *syntax.PatternPredicate, imported scope) (err error) {
	syntax.EachChild(e.Path, func(n syntax.Node) {
		name := variableOf(n)
		if _, known := imported[name]; name != "" && !known && err == nil {
			err = syntax.Errorf(n, "the variable %s is not defined; to bring in a new one, write EXISTS {...}", schema.QuoteVariable(name))
		}
	})
	if err == nil {
		s.Body, _, err = b.part([]syntax.Clause{plainMatch(e.Pos, e.Path, nil)}, imported)
	}
	return err
}

func (b *binder) patternComprehension(s *plan.Subquery, e *syntax.PatternComprehension, imported scope) error {
	if expr.UsesOf(e.Result).Aggregates {
		return syntax.Errorf(e.Result, "an aggregate cannot be used inside a pattern comprehension")
	}
	item := &syntax.Return{Pos: e.Pos, Projection: syntax.Projection{Items: []*syntax.Item{{Pos: e.Pos, Expr: e.Result, Alias: "item"}}}}
	body, columns, err := b.part([]syntax.Clause{plainMatch(e.Pos, e.Path, e.Where), item}, imported)
	if err == nil {
		s.Kind, s.Body, s.Item = plan.List, body, columns[0].Variable
	}
	return err
}

func plainMatch(at syntax.Pos, path *syntax.Path, where syntax.Expr) *syntax.Match {
	return &syntax.Match{Pos: at, Mode: schema.Plain, Paths: []*syntax.Path{path}, Where: where}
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
