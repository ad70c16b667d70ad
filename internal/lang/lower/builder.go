package lower

import (
	"slices"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// Builder gathers one pattern from the paths and conditions of one or more clauses.
// After an error it must not be used again.
//
// A variable that an earlier clause has bound becomes an element like any other.
// The caller finds it in [Builder.Elements], and holds it to its value.
type Builder struct {
	pattern  schema.Pattern
	outer    Outer
	elements map[string]Element
	// others has the types of the path variables and of the edges that are left out.
	others  map[string]expr.Type
	clauses int
}

// NewBuilder returns a builder with an empty pattern.
func NewBuilder(mode schema.Mode, outer Outer) *Builder {
	return &Builder{pattern: schema.Pattern{Mode: mode}, outer: outer, elements: map[string]Element{}, others: map[string]expr.Type{}}
}

// Elements returns the variables of the pattern's nodes and edges. It includes the
// names that leftovers use for unnamed elements, which the pattern itself does not
// show. Do not change it.
func (b *Builder) Elements() map[string]Element { return b.elements }

// Pattern returns the pattern so far. It changes if the builder is used again.
func (b *Builder) Pattern() *schema.Pattern {
	for i := range b.pattern.Nodes {
		b.pattern.Nodes[i].Labels = withoutRepeats(b.pattern.Nodes[i].Labels)
	}
	return &b.pattern
}

func withoutRepeats(labels []string) []string {
	seen := map[string]bool{}
	return slices.DeleteFunc(labels, func(label string) bool {
		repeated := seen[label]
		seen[label] = true
		return repeated
	})
}

// AddWhere puts what it can of a WHERE, or of one conjunct, into the pattern. It
// returns the conjuncts left over, which it has not checked. A nil where is allowed.
func (b *Builder) AddWhere(where syntax.Expr) (leftovers []syntax.Expr, err error) {
	for _, conjunct := range Conjuncts(where) {
		r, err := classify(conjunct, b.elements, b.outer)
		switch {
		case err != nil:
			return nil, err
		case r == nil:
			leftovers = append(leftovers, conjunct)
		default:
			b.require(r)
		}
	}
	return leftovers, nil
}

func (b *Builder) require(r *requirement) {
	if r.Element.Type == expr.Edge {
		e := &b.pattern.Edges[r.Element.Index]
		e.Conditions = append(e.Conditions, r.Condition)
		return
	}
	n := &b.pattern.Nodes[r.Element.Index]
	if n.Labels = append(n.Labels, r.Labels...); r.Labels == nil {
		n.Conditions = append(n.Conditions, r.Condition)
	}
}

// typeOf returns the type of a variable that is in scope.
func (b *Builder) typeOf(name string) (t expr.Type, known bool) {
	if element, ok := b.elements[name]; ok {
		return element.Type, true
	}
	if t, ok := b.others[name]; ok {
		return t, true
	}
	v, ok := b.outer.Variables[name]
	return v.Type, ok
}

// checkType refuses a variable that is already known to be something else.
func (b *Builder) checkType(at syntax.Node, name string, want expr.Type) error {
	if t, known := b.typeOf(name); known && !t.May(want) {
		return syntax.Errorf(at, "the variable %s is %s, so it cannot stand for %s here", schema.QuoteVariable(name), t, want)
	}
	return nil
}
