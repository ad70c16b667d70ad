package lower

import (
	"errors"
	"fmt"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// treeOf returns a condition as an expression on [schema.Self].
func treeOf(c schema.Condition) (syntax.Expr, error) {
	if c.Expression != "" {
		return syntax.ParseExpr(c.Expression)
	}
	return compare(&syntax.Property{Subject: &syntax.Variable{Name: schema.Self}, Name: c.Property}, c.Op, operandOf(c)), nil
}

func operandOf(c schema.Condition) syntax.Expr {
	if c.Param != "" {
		return &syntax.Parameter{Name: c.Param}
	}
	return &syntax.Literal{Value: c.Value}
}

// Compile returns one test of a node or an edge, which holds if all the conditions do.
// Like a compiled expression, it may be shared between goroutines.
func Compile(conditions []schema.Condition) (expr.Test, error) {
	tests := make([]expr.Test, len(conditions))
	for i, c := range conditions {
		tree, err := treeOf(c)
		if err == nil {
			tests[i], err = expr.CompileTest(tree, schema.Self, expr.Node|expr.Edge)
		}
		if err != nil {
			return nil, fmt.Errorf("in the condition %s: %w", quoted(c), err)
		}
	}
	return func(env *expr.Env, element schema.Value) (bool, error) {
		for i, test := range tests {
			if holds, err := test(env, element); err != nil {
				return false, blame(conditions[i], err)
			} else if !holds {
				return false, nil
			}
		}
		return true, nil
	}, nil
}

// blame names the condition in place of a position, which would not be one in the user's query.
func blame(c schema.Condition, err error) error {
	if e, ok := errors.AsType[*expr.Error](err); ok {
		return &expr.Error{Class: e.Class, Message: fmt.Sprintf("in the condition %s: %s", quoted(c), e.Message)}
	}
	return err
}

// quoted returns a condition for a message. It does not know the element's variable.
func quoted(c schema.Condition) string { return syntax.Shorten(ConditionText("_", c)) }

// ConditionText returns a condition on a variable as query text that can stand beside AND.
func ConditionText(variable string, c schema.Condition) string {
	tree, err := treeOf(c)
	if err != nil {
		return c.Expression // whoever parses or compiles it reports the fault
	}
	text := syntax.PrintRenamed(tree, swapSelf(variable))
	if _, isLogical := tree.(*syntax.Logical); isLogical {
		return "(" + text + ")"
	}
	return text
}
