package expr

import (
	"slices"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// item computes a value that goes into a list or a map, and charges for it alone.
func (e *Expr) item(env *Env, row []schema.Value) (schema.Value, error) {
	v, err := e.Eval(env, row)
	if err != nil {
		return null, err
	}
	return v, env.holdItem(v)
}

func (c *Compiler) list(e *syntax.List) (*Expr, error) {
	items, err := compileEach(e.Items, c.Compile)
	if err != nil {
		return nil, err
	}
	at := e.Pos
	return foldIfConstant(List, func(env *Env, row []schema.Value) (schema.Value, error) {
		values := make([]schema.Value, len(items))
		for i, item := range items {
			var err error
			if values[i], err = item.item(env, row); err != nil {
				return null, withPosition(at, err)
			}
		}
		return schema.ListValue(values), nil
	}, items...), nil
}

func (c *Compiler) mapLiteral(e *syntax.Map) (*Expr, error) {
	// Sorting the keys now, each with its position, saves sorting for every row.
	layout, values := make([]schema.Field, len(e.Entries)), make([]*Expr, len(e.Entries))
	for i, entry := range e.Entries {
		var err error
		if values[i], err = c.Compile(entry.Value); err != nil {
			return nil, err
		}
		layout[i] = schema.Field{Name: entry.Key, Value: schema.IntValue(int64(i))}
	}
	sorted, at := schema.SortFields(layout), e.Pos
	return foldIfConstant(Map, func(env *Env, row []schema.Value) (schema.Value, error) {
		fields := slices.Clone(sorted)
		for i, field := range sorted {
			var err error
			if fields[i].Value, err = values[field.Value.Int()].item(env, row); err != nil {
				return null, withPosition(at, err)
			}
		}
		return schema.MapValue(fields), nil
	}, values...), nil
}

func (c *Compiler) mapProjection(e *syntax.MapProjection) (*Expr, error) {
	subject, err := c.Typed(e.Subject, hasProperties, "a map projection")
	if err != nil {
		return nil, err
	}
	written := &syntax.Map{Pos: e.Pos, Entries: slices.Clone(e.Entries)}
	for i, entry := range written.Entries {
		if entry.Value == nil {
			written.Entries[i].Value = &syntax.Property{Pos: e.Pos, Subject: e.Subject, Name: entry.Key}
		}
	}
	entries, err := c.mapLiteral(written)
	if err != nil {
		return nil, err
	}
	return New(Map, func(env *Env, row []schema.Value) (schema.Value, error) {
		v, err := subject.run(env, row)
		if err != nil || v.IsNull() {
			return null, err
		}
		chosen, err := entries.run(env, row)
		if err != nil || !e.All {
			return chosen, err
		}
		all, err := env.Properties(v)
		if err == nil {
			err = env.hold(env.Size(schema.MapValue(all)))
		}
		if err != nil {
			return null, withPosition(e.Pos, err)
		}
		return schema.MapValue(schema.SortFields(slices.Concat(all, chosen.Map()))), nil
	}), nil
}

func (c *Compiler) index(e *syntax.Index) (*Expr, error) {
	subject, err := c.Typed(e.Subject, List|hasProperties, "a subscript")
	if err != nil {
		return nil, err
	}
	index, err := c.compileUnchecked(e.Index, indexType(subject.Type), "a subscript")
	if err != nil {
		return nil, err
	}
	return binaryOp(e.Pos, Any, subject, index, func(env *Env, v, index schema.Value) (schema.Value, error) {
		switch want := indexType(TypeOf(v)); {
		case v.IsNull() || index.IsNull():
			return null, nil
		case TypeOf(index) != want:
			return null, WrongType("a subscript of "+TypeOf(v).String(), want, index)
		case want == String:
			env.Stop(len(index.Text()) / bytesPerUnit)
			return env.property(v, index.Text())
		}
		return itemAt(v.List(), index.Int()), nil
	}), nil
}

func indexType(subject Type) Type {
	switch {
	case subject == List:
		return Int
	case !subject.May(List):
		return String
	}
	return Int | String
}

// itemAt counts a negative position from the end, and gives null beyond either end.
func itemAt(items []schema.Value, i int64) schema.Value {
	if i < 0 {
		i += int64(len(items))
	}
	if i < 0 || i >= int64(len(items)) {
		return null
	}
	return items[i]
}

func (c *Compiler) slice(e *syntax.Slice) (*Expr, error) {
	const pastAnyEnd = 1<<63 - 1
	subject, err := c.Typed(e.Subject, List, "a slice")
	if err != nil {
		return nil, err
	}
	bound := func(e syntax.Expr) (*Expr, error) { return c.Typed(e, Int, "the end of a slice") }
	from, err := optional(e.From, schema.IntValue(0), bound)
	if err != nil {
		return nil, err
	}
	to, err := optional(e.To, schema.IntValue(pastAnyEnd), bound)
	if err != nil {
		return nil, err
	}
	f := &function{result: List, apply: sublist}
	return f.compile(e.Pos, []*Expr{subject, from, to}), nil
}

func sublist(env *Env, args []schema.Value) (schema.Value, error) {
	items := args[0].List()
	clamp := func(i int64) int64 {
		if i < 0 {
			return max(0, i+int64(len(items)))
		}
		return min(i, int64(len(items)))
	}
	from := clamp(args[1].Int())
	return env.listPart(items, int(from), int(max(from, clamp(args[2].Int()))))
}
