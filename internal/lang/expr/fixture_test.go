package expr

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// tinyGraph has (ann:Person:Admin)-[:KNOWS {since: 2001}]->(bob:Person), and a deleted node 2.
type tinyGraph struct{}

var knows = schema.EdgeID{Source: 0, Target: 1}

func (tinyGraph) Key(node uint32) (string, error) { return []string{"ann", "bob"}[node], nil }
func (tinyGraph) Labels(node uint32) ([]string, error) {
	return []string{"Admin", "Person"}[node:], nil
}
func (tinyGraph) TypeName(schema.EdgeID) (string, error) { return "KNOWS", nil }
func (tinyGraph) NodeDeleted(node uint32) bool           { return node == 2 }
func (tinyGraph) EdgeDeleted(e schema.EdgeID) bool       { return e.Target == 2 }

func (g tinyGraph) HasLabel(node uint32, label string) (bool, error) {
	labels, err := g.Labels(node)
	return slices.Contains(labels, label), err
}

var annFields = schema.Fields{{Name: "age", Value: schema.IntValue(40)}, {Name: "name", Value: schema.StringValue("Ann")}}

func (tinyGraph) NodeProperties(node uint32) (schema.Fields, error) { return annFields[2*node:], nil }

func (tinyGraph) EdgeProperties(schema.EdgeID) (schema.Fields, error) {
	return schema.Fields{{Name: "since", Value: schema.IntValue(2001)}}, nil
}

func (g tinyGraph) NodeProperty(node uint32, name string) (schema.Value, error) {
	fields, err := g.NodeProperties(node)
	return fields.Get(name), err
}

func (g tinyGraph) EdgeProperty(e schema.EdgeID, name string) (schema.Value, error) {
	fields, err := g.EdgeProperties(e)
	return fields.Get(name), err
}

var errMemory = errors.New("out of memory")

type meter struct {
	Unlimited
	used, limit int64
	deadline    int64 // in units of work
}

func (m *meter) Release(bytes int64) { m.used -= bytes }

func (m *meter) Charge(bytes int64) error {
	if bytes > m.limit-m.used {
		return errMemory
	}
	m.used += bytes
	return nil
}

func (m *meter) Poll(work int64) (int64, error) {
	switch {
	case m.deadline == 0:
		return UnitsPerPoll, nil
	case work > m.deadline:
		return 0, context.Canceled
	}
	return m.deadline - work, nil
}

// fixture is a scope with the variables a, b, gone, r, goneEdge, p and x. The caller sets x, of any type.
type fixture struct {
	Compiler
	env    *Env
	meter  *meter
	row    []schema.Value
	params schema.Fields
}

func newFixture() *fixture {
	f := &fixture{meter: &meter{limit: 8 << 20}, params: schema.Fields{{Name: "one", Value: schema.IntValue(1)}}}
	f.env = &Env{Graph: tinyGraph{}, Budget: f.meter, Now: time.Date(2024, 2, 29, 12, 0, 0, 0, time.UTC)}
	f.env.Params = func(name string) schema.Value { return f.params.Get(name) }
	f.NewSlot = func() int { f.row = append(f.row, null); return len(f.row) - 1 }
	f.Variables = map[string]Variable{"x": {f.NewSlot(), Any}}
	a, b, r := schema.NodeValue(0), schema.NodeValue(1), schema.EdgeValue(knows)
	for name, v := range map[string]schema.Value{
		"a": a, "b": b, "r": r, "p": schema.PathValue([]schema.Value{a, r, b}),
		"gone": schema.NodeValue(2), "goneEdge": schema.EdgeValue(schema.EdgeID{Target: 2}),
	} {
		f.Variables[name] = Variable{f.NewSlot(), TypeOf(v)}
		f.row[len(f.row)-1] = v
	}
	return f
}

func parse(t *testing.T, text string) syntax.Expr {
	t.Helper()
	e, err := syntax.ParseExpr(text)
	require.NoError(t, err)
	return e
}

func (f *fixture) compile(t *testing.T, text string) *Expr {
	t.Helper()
	e, err := f.Compile(parse(t, text))
	require.NoError(t, err)
	return e
}

func (f *fixture) eval(t *testing.T, text string) (schema.Value, error) {
	t.Helper()
	e := f.compile(t, text)
	v, err := e.Eval(f.env, f.row)
	if err == nil {
		require.True(t, TypeOf(v).May(e.Type), "%s was typed as %s", syntax.Shorten(text), e.Type)
	}
	return v, err
}

func valueOf(t *testing.T, text string) schema.Value {
	t.Helper()
	v, err := newFixture().eval(t, text)
	require.NoError(t, err)
	return v
}
