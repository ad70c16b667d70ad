package syntax

import (
	"github.com/gstore-db/gstore/schema"
)

func tooDeep(at Node) error {
	return limitf(at, "nesting may be at most %d deep", schema.MaxNesting)
}

// checkTree checks what shows only in a finished tree: how deep each
// expression lies, and that a bare pattern stands only for a truth value.
func checkTree(root Node) error {
	var (
		err   error
		depth int
		// tested holds the bare patterns whose parent takes a truth value.
		tested = map[Node]bool{root: true}
		visit  func(Node)
	)
	visit = func(n Node) {
		_, isExpr := n.(Expr)
		_, isPattern := n.(*PatternPredicate)
		switch {
		case err != nil:
			return
		case isExpr && depth > schema.MaxNesting:
			err = tooDeep(n)
		case isPattern && !tested[n]:
			err = Errorf(n, "a pattern can stand only as a condition; use EXISTS {...}, COUNT {...} or a pattern comprehension")
		}
		for _, condition := range conditionsOf(n) {
			if _, ok := condition.(*PatternPredicate); ok {
				tested[condition] = true
			}
		}
		outer := depth
		if isExpr {
			depth++
		}
		EachChild(n, visit)
		depth = outer
	}
	visit(root)
	return err
}

// conditionsOf returns the children of n that are read as truth values. Some may be nil.
func conditionsOf(n Node) []Expr {
	switch n := n.(type) {
	case *Match:
		return []Expr{n.Where}
	case *With:
		return []Expr{n.Where}
	case *ListComprehension:
		return []Expr{n.Where}
	case *PatternComprehension:
		return []Expr{n.Where}
	case *Quantifier:
		return []Expr{n.Where}
	case *Logical:
		return n.Operands
	case *Unary:
		if n.Op == Not {
			return []Expr{n.Operand}
		}
	case *Case:
		if n.Subject == nil {
			conditions := make([]Expr, 0, len(n.Branches))
			for _, b := range n.Branches {
				conditions = append(conditions, b.When)
			}
			return conditions
		}
	}
	return nil
}
