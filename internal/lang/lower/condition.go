package lower

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// treeOf returns a condition as an expression on [schema.Self].
func treeOf(c schema.Condition) (syntax.Expr, error) {
	if c.Expression != "" {
		return syntax.ParseExpr(c.Expression)
	}
	return syntax.Compare(&syntax.Property{Subject: &syntax.Variable{Name: schema.Self}, Name: c.Property}, c.Op, operandOf(c)), nil
}

func operandOf(c schema.Condition) syntax.Expr {
	if c.Param != "" {
		return &syntax.Parameter{Name: c.Param}
	}
	return &syntax.Literal{Value: c.Value}
}

// PriceConditions adds the work of testing some conditions on an element, so many times.
func PriceConditions(p *expr.Pricer, conditions []schema.Condition, times float64) {
	p.Variables[schema.Self] = expr.Element(expr.Node | expr.Edge)
	for _, c := range conditions {
		if tree, err := treeOf(c); err == nil { // otherwise nothing runs
			p.Price(tree, times)
		}
	}
}

// Compile returns one test of a node or an edge, which holds if all the conditions do. It gives an error of
// evaluation only if no other condition rules the element out. Like a compiled expression, it may be shared between goroutines.
func Compile(variable string, conditions []schema.Condition) (expr.Test, error) {
	tests, texts := make([]expr.Test, len(conditions)), make([]func() string, len(conditions))
	for i, c := range conditions {
		// A condition may fail for each of many elements, and printing it parses it.
		texts[i] = sync.OnceValue(func() string { return syntax.Shorten(ConditionText(cmp.Or(variable, "_"), c)) })
		tree, err := treeOf(c)
		if err == nil {
			tests[i], err = expr.CompileTest(tree, schema.Self, expr.Node|expr.Edge)
		}
		if err != nil {
			return nil, fmt.Errorf("%s%s: %w", blamePrefix, texts[i](), err)
		}
	}
	return func(env *expr.Env, element schema.Value) (bool, error) {
		var failure error
		for i, test := range tests {
			// A position would be one in the text of the condition, and not in the user's query.
			switch holds, err := test(env, element); {
			case err == nil && !holds:
				return false, nil
			case err != nil && !errors.Is(err, schema.ErrEvaluation):
				return false, Blame(syntax.Pos{}, texts[i](), err)
			case err != nil && failure == nil:
				failure = Blame(syntax.Pos{}, texts[i](), err)
			}
		}
		return failure == nil, failure
	}, nil
}

// CompileBatch returns the same test for a batch that has the elements in slot 0, or nil if a condition does not parse.
func CompileBatch(conditions []schema.Condition) *expr.BatchFilter {
	trees := make([]syntax.Expr, len(conditions))
	for i, c := range conditions {
		var err error
		if trees[i], err = treeOf(c); err != nil {
			return nil
		}
	}
	return expr.NewBatchFilter(trees, map[string]expr.Variable{schema.Self: {}})
}

// Blame names, in an error of evaluation, the condition that met it.
func Blame(at syntax.Pos, condition string, err error) error {
	if e, ok := errors.AsType[*expr.Error](err); ok && !strings.HasPrefix(e.Message, blamePrefix) {
		return &expr.Error{Pos: at, Class: e.Class, Message: blamePrefix + condition + ": " + e.Message}
	}
	return err
}

const blamePrefix = "in the condition "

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
