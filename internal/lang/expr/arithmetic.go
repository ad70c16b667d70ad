package expr

import (
	"fmt"
	"math"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

func (c *Compiler) sign(e *syntax.Unary) (*Expr, error) {
	operand, err := c.Typed(e.Operand, Number, "a sign")
	if err != nil || e.Op == syntax.Add {
		return operand, err
	}
	return unaryOp(e.Pos, operand.Type, operand, func(_ *Env, v schema.Value) (schema.Value, error) { return negate(v) }), nil
}

func negate(v schema.Value) (schema.Value, error) {
	switch v.Kind() {
	case schema.KindInt:
		return integerOp(syntax.Subtract, 0, v.Int())
	case schema.KindFloat:
		return schema.FloatValue(-v.Float()), nil
	}
	return null, nil
}

func (c *Compiler) arithmetic(e *syntax.Arithmetic) (*Expr, error) {
	first, err := c.Compile(e.First)
	if err != nil {
		return nil, err
	}
	t, operands := first.Type, []*Expr{first}
	for _, step := range e.Steps {
		operand, err := c.Compile(step.Operand)
		if err != nil {
			return nil, err
		}
		result := resultType(step.Op, t, operand.Type)
		if result == 0 && t != 0 && operand.Type != 0 {
			return nil, syntax.Errorf(step, "%s", cannotApply(step.Op, t, operand.Type))
		}
		t, operands = result, append(operands, operand)
	}
	steps := e.Steps
	return foldIfConstant(t, func(env *Env, row []schema.Value) (schema.Value, error) {
		v, err := first.run(env, row)
		if err != nil {
			return null, err
		}
		var joined concatenation
		for i := range steps {
			operand, err := operands[i+1].run(env, row)
			if err != nil {
				return null, err
			}
			if v.IsNumber() && operand.IsNumber() {
				v, err = numberOp(steps[i].Op, v, operand)
			} else {
				v, err = joined.apply(env, steps[i].Op, v, operand)
			}
			if err != nil {
				return null, withPosition(steps[i].Pos, err)
			}
		}
		return v, nil
	}, operands...), nil
}

// resultType returns what op can give. It is 0 if no pair of the kinds allows op.
func resultType(op syntax.Operator, a, b Type) Type {
	var t Type
	if a&Number != 0 && b&Number != 0 {
		if t = (a | b) & Float; op == syntax.Power {
			t = Float
		} else {
			t |= a & b & Int
		}
	}
	if op == syntax.Add && a != 0 && b != 0 {
		t |= (a | b) & List
		if a&String != 0 && b&(String|Number) != 0 || a&Number != 0 && b&String != 0 {
			t |= String
		}
	}
	return t
}

func cannotApply(op syntax.Operator, a, b Type) string {
	return fmt.Sprintf("%s cannot be applied to %s and %s", op, a, b)
}

func numberOp(op syntax.Operator, a, b schema.Value) (schema.Value, error) {
	if a.Kind() == schema.KindInt && b.Kind() == schema.KindInt && op != syntax.Power {
		return integerOp(op, a.Int(), b.Int())
	}
	return schema.FloatValue(floatOp(op, a.Float(), b.Float())), nil
}

func floatOp(op syntax.Operator, x, y float64) float64 {
	switch op {
	case syntax.Add:
		x += y
	case syntax.Subtract:
		x -= y
	case syntax.Multiply:
		x *= y
	case syntax.Divide:
		x /= y
	case syntax.Modulo:
		x = math.Mod(x, y)
	default:
		x = math.Pow(x, y)
	}
	return x
}

func integerOp(op syntax.Operator, a, b int64) (schema.Value, error) {
	var result int64
	fits := true
	switch {
	case op == syntax.Add:
		result = a + b
		fits = result > a == (b > 0)
	case op == syntax.Subtract:
		result = a - b
		fits = result < a == (b > 0)
	case op == syntax.Multiply:
		result = a * b
		fits = a == 0 || result/a == b && (a != -1 || b != math.MinInt64)
	case b == 0:
		return null, failf(ErrArithmetic, "%d %s 0 divides by zero", a, op)
	case op == syntax.Divide:
		result = a / b
		fits = a != math.MinInt64 || b != -1
	default:
		result = a % b
	}
	if !fits {
		return null, failf(ErrArithmetic, "%d %s %d does not fit a 64-bit integer", a, op, b)
	}
	return schema.IntValue(result), nil
}
