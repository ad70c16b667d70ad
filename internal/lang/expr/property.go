package expr

import (
	"slices"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

const (
	hasProperties = Map | Node | Edge
	hasFields     = hasProperties | Date | DateTime
)

func (c *Compiler) property(e *syntax.Property) (*Expr, error) {
	subject, err := c.compileUnchecked(e.Subject, hasFields, describeRead(e.Name))
	if err != nil {
		return nil, err
	}
	name, at := e.Name, e.Pos
	return foldIfConstant(Any, func(env *Env, row []schema.Value) (schema.Value, error) {
		v, err := subject.run(env, row)
		if err != nil {
			return null, err
		}
		if v, err = env.property(v, name); err != nil {
			return null, withPosition(at, err)
		}
		return v, nil
	}, subject), nil
}

func describeRead(name string) string { return "reading ." + schema.QuoteName(syntax.Shorten(name)) }

func (env *Env) property(v schema.Value, name string) (schema.Value, error) {
	if err := env.checkNotDeleted(v); err != nil {
		return null, err
	}
	switch v.Kind() {
	case schema.KindNode:
		if name != schema.KeyProperty {
			return env.decoded(env.Graph.NodeProperty(v.Node(), name))
		}
		key, err := env.Graph.Key(v.Node())
		return schema.StringValue(key), err
	case schema.KindEdge:
		return env.decoded(env.Graph.EdgeProperty(v.Edge(), name))
	case schema.KindMap, schema.KindNull:
		return v.Map().Get(name), nil
	case schema.KindDate, schema.KindDateTime:
		return component(v, name)
	}
	return null, WrongType(describeRead(name), hasFields, v)
}

// decoded charges for a stored list or map, which reading has built.
func (env *Env) decoded(v schema.Value, err error) (schema.Value, error) {
	if err == nil && v.Kind() >= schema.KindList {
		err = env.hold(env.Size(v))
	}
	return v, err
}

// Properties returns the entries of a map, or the properties of a node or an edge. Any other value has none.
func (env *Env) Properties(v schema.Value) (schema.Fields, error) {
	if err := env.checkNotDeleted(v); err != nil {
		return nil, err
	}
	switch v.Kind() {
	case schema.KindNode:
		return env.Graph.NodeProperties(v.Node())
	case schema.KindEdge:
		return env.Graph.EdgeProperties(v.Edge())
	}
	return v.Map(), nil
}

func (env *Env) checkNotDeleted(v schema.Value) error {
	if v.Kind() == schema.KindNode && env.Graph.NodeDeleted(v.Node()) || v.Kind() == schema.KindEdge && env.Graph.EdgeDeleted(v.Edge()) {
		return failf(schema.ErrNotFound, "this %s has been deleted, so it cannot be read", v.Kind())
	}
	return nil
}

// hasLabels compiles n:A:B. On an edge it tests the type.
func (c *Compiler) hasLabels(e *syntax.HasLabels) (*Expr, error) {
	subject, err := c.Typed(e.Subject, Node|Edge, "a label test")
	if err != nil {
		return nil, err
	}
	labels := e.Labels
	return unaryOp(e.Pos, Bool, subject, func(env *Env, v schema.Value) (schema.Value, error) {
		if v.Kind() == schema.KindEdge {
			name, err := env.Graph.TypeName(v.Edge())
			return schema.BoolValue(!slices.ContainsFunc(labels, func(label string) bool { return label != name })), err
		}
		if err := env.checkNotDeleted(v); err != nil || v.IsNull() {
			return null, err
		}
		for _, label := range labels {
			if has, err := env.Graph.HasLabel(v.Node(), label); err != nil || !has {
				return schema.BoolValue(false), err
			}
		}
		return schema.BoolValue(true), nil
	}), nil
}
