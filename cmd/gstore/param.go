package main

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/jsonvalue"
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
	p[name] = paramValue(text)
	return nil
}

func paramValue(text string) any {
	if v, err := jsonvalue.Parse(text); err == nil {
		return v.Go(nil)
	}
	return text
}
