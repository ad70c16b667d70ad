package lower

import (
	"slices"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// isExistence reports whether a conjunct is [NOT] EXISTS {...}, or a bare pattern with or without NOT.
func isExistence(conjunct syntax.Expr) bool {
	inner, _ := withoutNots(conjunct)
	subquery, isSubquery := inner.(*syntax.Subquery)
	_, isBare := inner.(*syntax.PatternPredicate)
	return isBare || isSubquery && !subquery.Count
}

// predicate lowers a conjunct for which isExistence holds.
func (b *Builder) predicate(conjunct syntax.Expr) (schema.Predicate, error) {
	test, negated := withoutNots(conjunct)
	m, err := b.clauseOf(test)
	if err != nil {
		return schema.Predicate{}, err
	}
	focus, err := b.focusOf(m)
	if err != nil {
		return schema.Predicate{}, err
	}
	shared := b.pattern.Nodes[focus]
	inner := NewBuilder(schema.DualSimulation, b.outer)
	inner.pattern.Nodes = []schema.PatternNode{{Name: shared.Name, Labels: slices.Clone(shared.Labels)}}
	inner.elements[shared.Name] = Element{expr.Node, 0}
	nested, err := inner.addWhole(m)
	if err == nil && len(nested) > 0 {
		err = syntax.Unsupportedf(nested[0], "EXISTS inside EXISTS in %s; that works in %s", dualMode, rowModes)
	}
	return schema.Predicate{Negated: negated, Focus: focus, Pattern: inner.Pattern()}, err
}

// clauseOf returns the MATCH that an EXISTS or a bare pattern stands for.
func (b *Builder) clauseOf(test syntax.Expr) (*syntax.Match, error) {
	switch test := test.(type) {
	case *syntax.PatternPredicate:
		for _, v := range variablesOf(test.Path) {
			if _, known := b.typeOf(v.Name); !known {
				return nil, syntax.Errorf(v, "the variable %s is not defined; to bring in a new one, write EXISTS {...}", schema.QuoteVariable(v.Name))
			}
		}
		return &syntax.Match{Pos: test.Pos, Paths: []*syntax.Path{test.Path}}, nil
	case *syntax.Subquery:
		if m := test.Query.SoleMatch(); m != nil && !m.Optional && (m.Mode == schema.Plain || m.Mode == schema.DualSimulation) {
			return m, nil
		}
	}
	return nil, notInMode(test, schema.DualSimulation, "more in EXISTS than a pattern and its WHERE", rowModes)
}

// focusOf returns the one node that the clause of an EXISTS shares with the pattern.
func (b *Builder) focusOf(m *syntax.Match) (int, error) {
	const rule = "in " + dualMode + ", EXISTS must share exactly one node with the outer pattern"
	focus := ""
	for _, path := range m.Paths {
		for _, n := range path.Nodes {
			if focus == "" && b.elements[n.Variable].Type == expr.Node {
				focus = n.Variable
			}
		}
	}
	if focus == "" {
		return 0, syntax.Errorf(m, "%s, and this shares none; that works in %s", rule, rowModes)
	}
	for _, name := range expr.UsesOf(m).Variables {
		if name != focus && b.declares(name) {
			return 0, syntax.Errorf(m, "%s, and this shares both %s and %s; that works in %s",
				rule, schema.QuoteVariable(focus), schema.QuoteVariable(name), rowModes)
		}
	}
	return b.elements[focus].Index, nil
}
