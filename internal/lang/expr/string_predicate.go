package expr

import (
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// The tests of one string against another, such as STARTS WITH.

type stringTest func(env *Env, text, operand string) (bool, error)

var stringTests = map[syntax.Operator]stringTest{
	syntax.StartsWith: infallible((*Env).hasPrefix),
	syntax.EndsWith:   infallible((*Env).hasSuffix),
	syntax.Contains:   infallible((*Env).contains),
}

func infallible(test func(env *Env, text, part string) bool) stringTest {
	return func(env *Env, text, part string) (bool, error) { return test(env, text, part), nil }
}

func (c *Compiler) binary(e *syntax.Binary) (*Expr, error) {
	left, err := c.Compile(e.Left)
	if err != nil {
		return nil, err
	}
	if e.Op == syntax.In {
		list, err := c.Typed(e.Right, List, "IN")
		if err != nil {
			return nil, err
		}
		return binaryOp(e.Pos, Bool, left, list, membership(list)), nil
	}
	right, err := c.Compile(e.Right)
	if err != nil {
		return nil, err
	}
	test := stringTests[e.Op]
	if e.Op == syntax.MatchesRegexp {
		if test, err = regexpTest(right); err != nil {
			return nil, syntax.Errorf(e.Right, "%v", err)
		}
	}
	return binaryOp(e.Pos, Bool, left, right, func(env *Env, a, b schema.Value) (schema.Value, error) {
		if a.Kind() != schema.KindString || b.Kind() != schema.KindString {
			return null, nil
		}
		holds, err := test(env, a.Text(), b.Text())
		return schema.BoolValue(holds), err
	}), nil
}
