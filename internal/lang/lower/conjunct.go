package lower

import (
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
)

// Conjuncts returns the conditions that must all hold for where to hold. It splits
// AND, and chains such as 1 < n.x < 5. A nil where has none.
func Conjuncts(where syntax.Expr) []syntax.Expr { return appendConjuncts(nil, where) }

func appendConjuncts(conjuncts []syntax.Expr, e syntax.Expr) []syntax.Expr {
	switch e := e.(type) {
	case nil:
		return conjuncts
	case *syntax.Logical:
		if e.Op == syntax.And {
			for _, operand := range e.Operands {
				conjuncts = appendConjuncts(conjuncts, operand)
			}
			return conjuncts
		}
	case *syntax.Comparison:
		// Splitting evaluates the inner operands twice.
		if len(e.Ops) > 1 && !expr.UsesOf(e).Random {
			for i, op := range e.Ops {
				conjuncts = append(conjuncts, syntax.Compare(e.Operands[i], op, e.Operands[i+1]))
			}
			return conjuncts
		}
	}
	return append(conjuncts, e)
}

// withoutNots returns what stands under any number of NOTs, and whether that number is odd.
func withoutNots(e syntax.Expr) (inner syntax.Expr, negated bool) {
	for {
		not, ok := e.(*syntax.Unary)
		if !ok || not.Op != syntax.Not {
			return e, negated
		}
		e, negated = not.Operand, !negated
	}
}
