package expr

import (
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// unaryOp compiles an operator from what it does to its operand's value.
func unaryOp(at syntax.Pos, t Type, operand *Expr, apply func(*Env, schema.Value) (schema.Value, error)) *Expr {
	return foldIfConstant(t, func(env *Env, row []schema.Value) (schema.Value, error) {
		v, err := operand.run(env, row)
		if err != nil {
			return null, err
		}
		if v, err = apply(env, v); err != nil {
			return null, withPosition(at, err)
		}
		return v, nil
	}, operand)
}

type operation func(env *Env, a, b schema.Value) (schema.Value, error)

// binaryOp compiles an operator from what it does to its operands' values.
func binaryOp(at syntax.Pos, t Type, left, right *Expr, apply operation) *Expr {
	return foldIfConstant(t, func(env *Env, row []schema.Value) (schema.Value, error) {
		a, err := left.run(env, row)
		if err != nil {
			return null, err
		}
		b, err := right.run(env, row)
		if err != nil {
			return null, err
		}
		if a, err = apply(env, a, b); err != nil {
			return null, withPosition(at, err)
		}
		return a, nil
	}, left, right)
}
