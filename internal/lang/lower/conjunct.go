package lower

import (
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// conjunctsOf returns the conditions that must all hold for where to hold. It splits
// AND, and chains such as 1 < n.x < 5. A nil where has none.
func conjunctsOf(where syntax.Expr) []syntax.Expr { return appendConjuncts(nil, where) }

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
				conjuncts = append(conjuncts, compare(e.Operands[i], op, e.Operands[i+1]))
			}
			return conjuncts
		}
	}
	return append(conjuncts, e)
}

// compare returns the tree of any comparison. The null tests have no right side.
func compare(left syntax.Expr, op schema.Op, right syntax.Expr) syntax.Expr {
	at := left.Position()
	switch op {
	case schema.OpIn:
		return &syntax.Binary{Pos: at, Op: syntax.In, Left: left, Right: right}
	case schema.OpIsNull, schema.OpIsNotNull:
		return &syntax.IsNull{Pos: at, Operand: left, Negated: op == schema.OpIsNotNull}
	}
	return &syntax.Comparison{Pos: at, Operands: []syntax.Expr{left, right}, Ops: []schema.Op{op}}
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
