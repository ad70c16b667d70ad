package plan

import (
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// NormalForm returns an equal condition in which NOT stands as far inside as null logic allows, AND and
// OR are flat, there are no chains of comparisons, and the quantifiers are all(), any() and single().
// It is for recognising conditions. Views know theirs by the text that was written.
func (q *Query) NormalForm(condition syntax.Expr) syntax.Expr { return q.normalForm(condition, false) }

func (q *Query) normalForm(e syntax.Expr, negated bool) syntax.Expr {
	switch e := e.(type) {
	case *syntax.Unary:
		if e.Op == syntax.Not {
			return q.normalForm(e.Operand, !negated)
		}
	case *syntax.Logical:
		if e.Op != syntax.Xor {
			return q.normalJunction(e.Pos, e.Op, e.Operands, negated)
		}
	case *syntax.Quantifier:
		if e.Op != syntax.Single {
			return normalQuantifier(*e, negated)
		}
	case *syntax.Comparison:
		if len(e.Ops) > 1 {
			links := make([]syntax.Expr, len(e.Ops))
			for i, op := range e.Ops {
				links[i] = syntax.Compare(e.Operands[i], op, e.Operands[i+1])
			}
			return q.normalJunction(e.Pos, syntax.And, links, negated)
		}
		if inner, isNegation, ok := q.comparedWithBoolean(e); ok {
			return q.normalForm(inner, negated != isNegation)
		}
	}
	if !negated {
		return e
	}
	if left, op, right := syntax.SidesOf(e); left != nil {
		if opposite, ok := syntax.Opposite(op); ok {
			return syntax.Compare(left, opposite, right)
		}
	}
	return syntax.Negation(e)
}

func (q *Query) normalJunction(at syntax.Pos, op syntax.Operator, operands []syntax.Expr, negated bool) syntax.Expr {
	junction := &syntax.Logical{Pos: at, Op: syntax.Or}
	if (op == syntax.And) != negated {
		junction.Op = syntax.And
	}
	for _, operand := range operands {
		junction.Operands = append(junction.Operands, OperandsOf(q.normalForm(operand, negated), junction.Op)...)
	}
	return junction
}

func normalQuantifier(e syntax.Quantifier, negated bool) syntax.Expr {
	if e.Op == syntax.None {
		e.Op, negated = syntax.Any, !negated
	}
	if negated {
		e.Op, e.Where = syntax.All+syntax.Any-e.Op, syntax.Negation(e.Where)
	}
	return &e
}

// comparedWithBoolean recognises c = true, c <> false and their like, where c is a condition.
func (q *Query) comparedWithBoolean(e *syntax.Comparison) (inner syntax.Expr, isNegation, ok bool) {
	for i, operand := range e.Operands {
		literal, isLiteral := e.Operands[1-i].(*syntax.Literal)
		if isLiteral && literal.Value.Kind() == schema.KindBool && e.Ops[0] <= schema.OpNotEqual && q.isTruth(operand) {
			return operand, literal.Value.Bool() != (e.Ops[0] == schema.OpEqual), true
		}
	}
	return nil, false, false
}

// OperandsOf returns what op, AND or OR, joins in e. If e is no such junction, that is e alone.
func OperandsOf(e syntax.Expr, op syntax.Operator) []syntax.Expr {
	if junction, ok := e.(*syntax.Logical); ok && junction.Op == op {
		return junction.Operands
	}
	return []syntax.Expr{e}
}

// Orientations returns a single comparison as it is written and, if it has one, with its sides exchanged.
func Orientations(e syntax.Expr) (sides []Sides) {
	left, op, right := syntax.SidesOf(e)
	if left == nil {
		return nil
	}
	if mirrored, ok := syntax.Mirror(op); ok {
		return []Sides{{left, op, right}, {right, mirrored, left}}
	}
	return []Sides{{left, op, right}}
}

// Sides is a comparison taken apart. The null tests have no right side.
type Sides struct {
	Left  syntax.Expr
	Op    schema.Op
	Right syntax.Expr
}
