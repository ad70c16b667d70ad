package lower

import (
	"maps"
	"slices"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// Parse lowers the text of one MATCH clause, such as a view's definition. RETURN MATCHES may follow it.
func Parse(text string) (*schema.Pattern, error) {
	m, err := syntax.ParseMatch(text)
	if err != nil {
		return nil, err
	}
	return Match(m, Outer{})
}

// Match lowers a clause that a pattern can hold whole, and refuses any other. It
// takes no notice of OPTIONAL. Earlier clauses may give operands to compare with,
// through outer, but no node or edge.
func Match(m *syntax.Match, outer Outer) (*schema.Pattern, error) {
	b := NewBuilder(m.Mode, outer)
	tests, err := b.addWhole(m)
	if err != nil {
		return nil, err
	}
	// Predicates come last, as their focus takes all its labels with it.
	p := b.Pattern()
	for _, test := range tests {
		predicate, err := b.predicate(test)
		if err != nil {
			return nil, err
		}
		p.Predicates = append(p.Predicates, predicate)
	}
	return p, nil
}

// addWhole adds all of a clause but its [NOT] EXISTS, which it returns.
func (b *Builder) addWhole(m *syntax.Match) (tests []syntax.Expr, err error) {
	_, leftovers, err := b.AddPaths(m.Paths)
	if err != nil {
		return nil, err
	}
	for _, path := range m.Paths {
		if at, feature := beyondPatterns(path); at != nil {
			return nil, tooRich(at, b.pattern.Mode, feature)
		}
		for _, use := range variablesOf(path) {
			if b.outer.binds(use.Name) {
				return nil, syntax.Unsupportedf(use, "%s on %s, which an earlier clause has bound", b.pattern.Mode, schema.QuoteVariable(use.Name))
			}
		}
	}
	if len(leftovers) > 0 {
		return nil, b.refusal(leftovers[0])
	}
	for _, conjunct := range Conjuncts(m.Where) {
		rest, err := b.AddWhere(conjunct)
		switch {
		case err != nil:
			return nil, err
		case len(rest) == 0:
		case b.pattern.Mode == schema.DualSimulation && isExistence(conjunct):
			tests = append(tests, conjunct)
		default:
			if err := b.addGuard(conjunct); err != nil {
				return nil, err
			}
		}
	}
	return tests, nil
}

// variablesOf returns the variables of a path's nodes and edges.
func variablesOf(path *syntax.Path) []*syntax.Variable {
	var variables []*syntax.Variable
	for _, n := range path.Nodes {
		variables = append(variables, &syntax.Variable{Pos: n.Pos, Name: n.Variable})
	}
	for _, e := range path.Edges {
		variables = append(variables, &syntax.Variable{Pos: e.Pos, Name: e.Variable})
	}
	return slices.DeleteFunc(variables, func(v *syntax.Variable) bool { return v.Name == "" })
}

// addGuard adds a leftover that reads no variable, such as $enabled, and refuses any
// other. In every mode, nothing matches once one node has no match, so any node can bear it.
func (b *Builder) addGuard(conjunct syntax.Expr) error {
	if uses := expr.UsesOf(conjunct); len(uses.Variables) > 0 || !isPlain(uses) {
		return b.refusal(conjunct)
	}
	r, err := expression(conjunct, schema.Self, Element{expr.Node, 0})
	if err == nil && r.Condition.Expression != "true" {
		b.require(r)
	}
	return err
}

// refusal says why a pattern cannot hold a conjunct.
func (b *Builder) refusal(conjunct syntax.Expr) error {
	uses, mode := expr.UsesOf(conjunct), b.pattern.Mode
	switch {
	case uses.Patterns && mode == schema.DualSimulation:
		return notInMode(conjunct, mode, "a pattern in a condition other than [NOT] EXISTS joined by AND", rowModes)
	case uses.Patterns && mode == schema.Simulation:
		return notInMode(conjunct, mode, "EXISTS or any other pattern in a condition", allButSimulation)
	case uses.Patterns:
		return syntax.Errorf(conjunct, "a view, or a pattern compared with views, can have EXISTS only in %s", dualMode)
	}
	for _, name := range uses.Variables {
		if _, known := b.typeOf(name); !known {
			return expr.Undefined(firstUse(conjunct, name), name, slices.Collect(maps.Keys(b.elements)))
		}
	}
	if !uses.Deterministic() {
		return tooRich(conjunct, mode, "a condition that reads the clock or a random value")
	}
	if slices.ContainsFunc(uses.Variables, b.outer.binds) {
		return tooRich(conjunct, mode, "a condition on an earlier clause's variable, other than comparing a property with it")
	}
	return tooRich(conjunct, mode, "a condition across two variables")
}

func firstUse(e syntax.Expr, name string) syntax.Node {
	var first syntax.Node = e
	found := false
	syntax.Inspect(e, func(n syntax.Node) bool {
		if v, ok := n.(*syntax.Variable); ok && v.Name == name && !found {
			first, found = v, true
		}
		return !found
	})
	return first
}
