package lower

import (
	"slices"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// Element is a node or an edge of a pattern.
type Element struct {
	Type  expr.Type // expr.Node or expr.Edge
	Index int       // in Pattern.Nodes or Pattern.Edges
}

// Outer is what the clauses before a pattern have bound. The zero Outer has nothing.
type Outer struct {
	Variables map[string]expr.Variable
	// Hoist, if set, is offered each operand that a property is compared with and that
	// reads only parameters and those variables. It may return the name of a hidden
	// parameter, which the caller then sets to the operand's value for each row.
	Hoist func(operand syntax.Expr) (param string, ok bool)
}

func (o Outer) binds(name string) bool {
	_, ok := o.Variables[name]
	return ok
}

// requirement is what one conjunct asks of one element: labels, or else a condition.
type requirement struct {
	Element   Element
	Labels    []string
	Condition schema.Condition
}

// classify returns what a conjunct asks of one of the elements. It returns nil if the
// conjunct reads none or several, holds a pattern, or is not deterministic.
func classify(conjunct syntax.Expr, elements map[string]Element, outer Outer) (*requirement, error) {
	c := classifier{elements, outer}
	if r := c.labels(conjunct); r != nil {
		return r, nil
	}
	if r := c.comparison(conjunct); r != nil {
		return r, nil
	}
	if r := c.membership(conjunct); r != nil {
		return r, nil
	}
	uses := expr.UsesOf(conjunct)
	if len(uses.Variables) != 1 || !isPlain(uses) {
		return nil, nil
	}
	element, ok := elements[uses.Variables[0]]
	if !ok {
		return nil, nil
	}
	return expression(conjunct, uses.Variables[0], element)
}

// Condition returns a conjunct as a condition on one of the elements, if a pattern can hold it.
func Condition(conjunct syntax.Expr, elements map[string]Element, outer Outer) (on Element, condition schema.Condition, ok bool) {
	r, err := classify(conjunct, elements, outer)
	if err != nil || r == nil || r.Labels != nil {
		return on, condition, false
	}
	return r.Element, r.Condition, true
}

// isPlain reports whether an expression follows from its variables and parameters alone.
func isPlain(uses expr.Uses) bool { return uses.Deterministic() && !uses.Patterns }

func expression(conjunct syntax.Expr, variable string, element Element) (*requirement, error) {
	// Compiling it now reports its faults at their place in the query.
	if _, err := expr.CompileTest(conjunct, variable, element.Type); err != nil {
		return nil, err
	}
	return &requirement{Element: element, Condition: schema.Condition{Expression: syntax.PrintRenamed(conjunct, swapSelf(variable))}}, nil
}

// swapSelf exchanges a name with [schema.Self]. Unlike a renaming, an exchange
// cannot make one variable hide another.
func swapSelf(variable string) func(string) string {
	return func(name string) string {
		switch {
		case name == variable:
			return schema.Self
		case syntax.WrittenName(name) == schema.Self:
			return variable
		}
		return name
	}
}

type classifier struct {
	elements map[string]Element
	outer    Outer
}

func (c classifier) element(e syntax.Expr) (Element, bool) {
	v, ok := e.(*syntax.Variable)
	if !ok {
		return Element{}, false
	}
	element, ok := c.elements[v.Name]
	return element, ok
}

func (c classifier) labels(conjunct syntax.Expr) *requirement {
	if test, ok := conjunct.(*syntax.HasLabels); ok {
		if element, _ := c.element(test.Subject); element.Type == expr.Node {
			return &requirement{Element: element, Labels: test.Labels}
		}
	}
	return nil
}

func (c classifier) comparison(conjunct syntax.Expr) *requirement {
	inner, negated := withoutNots(conjunct)
	left, op, right := syntax.SidesOf(inner)
	opposite, negatable := syntax.Opposite(op)
	if left == nil || negated && !negatable {
		return nil
	}
	if negated {
		op = opposite
	}
	r := c.propertyTest(left, op, right)
	if mirror, ok := syntax.Mirror(op); r == nil && ok {
		return c.propertyTest(right, mirror, left)
	}
	return r
}

// membership reads n.k = a OR n.k = b as n.k IN [a, b], which can be looked up. It takes
// only operands that cannot fail, as OR may never come to the second.
func (c classifier) membership(conjunct syntax.Expr) *requirement {
	junction, ok := conjunct.(*syntax.Logical)
	if !ok || junction.Op != syntax.Or {
		return nil
	}
	var subject syntax.Expr
	values := &syntax.List{Pos: junction.Pos}
	for _, alternative := range junction.Operands {
		left, op, right := syntax.SidesOf(alternative)
		if isAtom(left) {
			left, right = right, left
		}
		property, ok := left.(*syntax.Property)
		if !ok || op != schema.OpEqual || !isAtom(right) {
			return nil
		}
		if first, ok := subject.(*syntax.Property); ok && (first.Name != property.Name || syntax.NameOf(first.Subject) != syntax.NameOf(property.Subject)) {
			return nil
		}
		subject, values.Items = property, append(values.Items, right)
	}
	return c.propertyTest(subject, schema.OpIn, values)
}

func isAtom(e syntax.Expr) bool {
	switch e.(type) {
	case *syntax.Literal, *syntax.Parameter, *syntax.Variable:
		return true
	}
	return false
}

func (c classifier) propertyTest(subject syntax.Expr, op schema.Op, operand syntax.Expr) *requirement {
	r := &requirement{Condition: schema.Condition{Op: op}}
	var ok bool
	switch e := subject.(type) {
	case *syntax.Property:
		r.Element, ok = c.element(e.Subject)
		r.Condition.Property = e.Name
	case *syntax.Call:
		if e.Name == "elementId" && len(e.Args) == 1 && !e.Distinct {
			r.Element, _ = c.element(e.Args[0])
			r.Condition.Property, ok = schema.KeyProperty, r.Element.Type == expr.Node
		}
	}
	if !ok || operand != nil && !c.setOperand(&r.Condition, operand) {
		return nil
	}
	return r
}

// setOperand reports whether the operand is a constant or can be a parameter.
func (c classifier) setOperand(condition *schema.Condition, operand syntax.Expr) (ok bool) {
	if parameter, ok := operand.(*syntax.Parameter); ok {
		condition.Param = parameter.Name
		return true
	}
	uses := expr.UsesOf(operand)
	if uses.Random || uses.Patterns || uses.Aggregates || slices.ContainsFunc(uses.Variables, func(name string) bool { return !c.outer.binds(name) }) {
		return false
	}
	// Whoever compiles the conjunct as a whole reports a faulty operand.
	compiler := expr.Compiler{Variables: c.outer.Variables, NewSlot: func() int { return 0 }}
	compiled, err := compiler.Compile(operand)
	if err != nil || condition.Op == schema.OpIn && !compiled.Type.May(expr.List) {
		return false
	}
	if condition.Value, ok = compiled.Constant(); !ok && c.outer.Hoist != nil {
		condition.Param, ok = c.outer.Hoist(operand)
	}
	return ok
}
