package syntax

import "github.com/gstore-db/gstore/schema"

// Compare returns the tree of any comparison. The null tests have no right side.
func Compare(left Expr, op schema.Op, right Expr) Expr {
	at := left.Position()
	switch op {
	case schema.OpIn:
		return &Binary{Pos: at, Op: In, Left: left, Right: right}
	case schema.OpIsNull, schema.OpIsNotNull:
		return &IsNull{Pos: at, Operand: left, Negated: op == schema.OpIsNotNull}
	}
	return &Comparison{Pos: at, Operands: []Expr{left, right}, Ops: []schema.Op{op}}
}

// SidesOf undoes [Compare]. The left side is nil if e is no single comparison.
func SidesOf(e Expr) (left Expr, op schema.Op, right Expr) {
	switch e := e.(type) {
	case *Comparison:
		if len(e.Ops) == 1 {
			return e.Operands[0], e.Ops[0], e.Operands[1]
		}
	case *Binary:
		if e.Op == In {
			return e.Left, schema.OpIn, e.Right
		}
	case *IsNull:
		if e.Negated {
			return e.Operand, schema.OpIsNotNull, nil
		}
		return e.Operand, schema.OpIsNull, nil
	}
	return nil, 0, nil
}

// Mirror returns the comparison that holds with the sides exchanged, if there is one.
func Mirror(op schema.Op) (mirrored schema.Op, ok bool) {
	switch op {
	case schema.OpLess:
		return schema.OpGreater, true
	case schema.OpLessOrEqual:
		return schema.OpGreaterOrEqual, true
	case schema.OpGreater:
		return schema.OpLess, true
	case schema.OpGreaterOrEqual:
		return schema.OpLessOrEqual, true
	}
	return op, op == schema.OpEqual || op == schema.OpNotEqual
}

// Opposite returns the comparison that NOT makes of op, if there is one. The inequalities have none: with NaN, NOT a < b is not a >= b.
func Opposite(op schema.Op) (opposite schema.Op, ok bool) {
	switch op {
	case schema.OpEqual:
		return schema.OpNotEqual, true
	case schema.OpNotEqual:
		return schema.OpEqual, true
	case schema.OpIsNull:
		return schema.OpIsNotNull, true
	case schema.OpIsNotNull:
		return schema.OpIsNull, true
	}
	return op, false
}

// Equal returns a = b.
func Equal(a, b Expr) Expr { return Compare(a, schema.OpEqual, b) }

// Negation returns NOT e.
func Negation(e Expr) Expr { return &Unary{Pos: e.Position(), Op: Not, Operand: e} }

// KeyOf returns the key of the node that a variable stands for.
func KeyOf(variable string) Expr {
	return &Property{Subject: &Variable{Name: variable}, Name: schema.KeyProperty}
}

// NameOf returns the name of the variable that e is, or else the empty name, which nothing has.
func NameOf(e Expr) string {
	if v, ok := e.(*Variable); ok {
		return v.Name
	}
	return ""
}

// ArgumentOf returns the one argument of e if that calls the named function, and otherwise nil.
func ArgumentOf(e Expr, function string) Expr {
	if call, ok := e.(*Call); ok && call.Name == function && len(call.Args) == 1 && !call.Distinct {
		return call.Args[0]
	}
	return nil
}
