package main

import (
	"errors"
	"regexp"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/files/jsonvalue"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
)

// params is the value of --param.
type params gstore.Params

// paramFlag adds --param, and returns the map that it fills.
func paramFlag(cmd *cobra.Command) gstore.Params {
	values := gstore.Params{}
	cmd.Flags().VarP(params(values), "param", "p", "the value of $NAME: JSON or a literal, and otherwise text (repeatable)")
	return values
}

func (params) String() string { return "" }
func (params) Type() string   { return "NAME=VALUE" }

func (p params) Set(assignment string) error {
	name, text, ok := strings.Cut(assignment, "=")
	if name = strings.TrimPrefix(strings.TrimSpace(name), "$"); !ok || name == "" {
		return errors.New("write NAME=VALUE, as in year=2012")
	}
	value, err := paramValue(text)
	if err == nil {
		p[name] = value
	}
	return err
}

// literalStart leaves numbers to JSON, so that 007 and 0x1F stay text.
var literalStart = regexp.MustCompile(`(?i)^\s*(['"\[{]|date(time)?\(|(true|false|null)\s*$)`)

func paramValue(text string) (any, error) {
	if v, err := jsonvalue.Parse(text); err == nil && text != "NaN" && text != "Infinity" {
		return v.Go(nil), nil
	}
	tree := parseLiteral(text)
	if tree == nil {
		return text, nil
	}
	compiled, err := new(expr.Compiler).Compile(tree)
	if err != nil {
		return nil, err
	}
	v, err := compiled.Eval(&expr.Env{Budget: expr.Unlimited{}}, nil)
	return v.Go(nil), err
}

// parseLiteral returns nil unless text is a value as a query would write it, with nothing to compute.
func parseLiteral(text string) syntax.Expr {
	tree, err := syntax.ParseExpr(text)
	if err != nil || !literalStart.MatchString(text) {
		return nil
	}
	literal := true
	syntax.Inspect(tree, func(n syntax.Node) bool {
		switch n := n.(type) {
		case *syntax.Literal, *syntax.List, *syntax.Map:
		case *syntax.Call:
			literal = literal && (n.Name == "date" || n.Name == "datetime")
		default:
			literal = false
		}
		return literal
	})
	if !literal {
		return nil
	}
	return tree
}
