package expr

import (
	"slices"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

func (c *Compiler) unary(e *syntax.Unary) (*Expr, error) {
	if e.Op != syntax.Not {
		return c.sign(e)
	}
	operand, err := c.Typed(e.Operand, Bool, "NOT")
	if err != nil {
		return nil, err
	}
	return unaryOp(e.Pos, Bool, operand, func(_ *Env, v schema.Value) (schema.Value, error) {
		return boolOrNull(!v.Bool(), v.IsNull()), nil
	}), nil
}

// boolOrNull returns b, or null if it is unknown.
func boolOrNull(b, unknown bool) schema.Value {
	if unknown {
		return null
	}
	return schema.BoolValue(b)
}

func (c *Compiler) logical(e *syntax.Logical) (*Expr, error) {
	operands, err := compileEach(e.Operands, func(operand syntax.Expr) (*Expr, error) { return c.Typed(operand, Bool, e.Op.String()) })
	if err != nil {
		return nil, err
	}
	// One true operand decides OR, and one false operand decides AND.
	isXor, decisive := e.Op == syntax.Xor, e.Op == syntax.Or
	return foldIfConstant(Bool, func(env *Env, row []schema.Value) (schema.Value, error) {
		result, unknown := !isXor && !decisive, false
		for _, operand := range operands {
			switch v, err := operand.Eval(env, row); {
			case err != nil:
				return null, err
			case v.IsNull():
				unknown = true
			case isXor:
				result = result != v.Bool()
			case v.Bool() == decisive:
				return v, nil
			}
		}
		return boolOrNull(result, unknown), nil
	}, operands...), nil
}

func (c *Compiler) comparison(e *syntax.Comparison) (*Expr, error) {
	operands, err := compileEach(e.Operands, c.Compile)
	if err != nil {
		return nil, err
	}
	ops := e.Ops
	return foldIfConstant(Bool, func(env *Env, row []schema.Value) (schema.Value, error) {
		left, err := operands[0].run(env, row)
		if err != nil {
			return null, err
		}
		unknown := false
		for i, op := range ops {
			right, err := operands[i+1].run(env, row)
			if err != nil {
				return null, err
			}
			v := env.Compare(op, left, right)
			if !v.IsNull() && !v.Bool() {
				return v, nil
			}
			left, unknown = right, unknown || v.IsNull()
		}
		return boolOrNull(true, unknown), nil
	}, operands...), nil
}

func (c *Compiler) isNull(e *syntax.IsNull) (*Expr, error) {
	operand, err := c.Compile(e.Operand)
	if err != nil {
		return nil, err
	}
	return unaryOp(e.Pos, Bool, operand, func(_ *Env, v schema.Value) (schema.Value, error) {
		return schema.BoolValue(v.IsNull() != e.Negated), nil
	}), nil
}

// optional compiles e, or gives the constant absent where there is none.
func optional(e syntax.Expr, absent schema.Value, compile func(syntax.Expr) (*Expr, error)) (*Expr, error) {
	if e == nil {
		return constant(absent), nil
	}
	return compile(e)
}

// caseExpr compiles CASE. With no subject, it compares each condition with true.
func (c *Compiler) caseExpr(e *syntax.Case) (*Expr, error) {
	subject, err := optional(e.Subject, schema.BoolValue(true), c.Compile)
	if err != nil {
		return nil, err
	}
	compileWhen := c.Compile
	if e.Subject == nil {
		compileWhen = c.Condition
	}
	var t Type
	whens, thens := make([]*Expr, len(e.Branches)), make([]*Expr, len(e.Branches))
	for i, branch := range e.Branches {
		if whens[i], err = compileWhen(branch.When); err != nil {
			return nil, err
		}
		if thens[i], err = c.Compile(branch.Then); err != nil {
			return nil, err
		}
		t |= thens[i].Type
	}
	otherwise, err := optional(e.Else, null, c.Compile)
	if err != nil {
		return nil, err
	}
	return foldIfConstant(t|otherwise.Type, func(env *Env, row []schema.Value) (schema.Value, error) {
		v, err := subject.run(env, row)
		if err != nil {
			return null, err
		}
		for i, when := range whens {
			candidate, err := when.Eval(env, row)
			if err != nil {
				return null, err
			}
			if env.Compare(schema.OpEqual, v, candidate).Bool() {
				return thens[i].run(env, row)
			}
		}
		return otherwise.run(env, row)
	}, slices.Concat(whens, thens, []*Expr{subject, otherwise})...), nil
}
