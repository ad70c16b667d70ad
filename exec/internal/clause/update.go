package clause

import (
	"cmp"
	"slices"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// change is one item of SET or REMOVE. A null subject is left alone.
type change struct {
	*syntax.Change
	removes bool
	subject *expr.Expr
	value   *expr.Expr // nil if it has none
	// joined are the items after it that give the same element other properties. All share one write.
	joined []*change
}

func (c *compiler) update(clause syntax.Clause, items []*syntax.Change, removes bool) error {
	effects, err := c.changesOf(items, removes)
	c.add(&writer{m: c.machine, effects: effects, written: []syntax.Clause{clause}})
	return err
}

func (c *compiler) changesOf(items []*syntax.Change, removes bool) (effects []effect, err error) {
	ec, keyword := c.expressions(c.scope), "SET"
	if removes {
		keyword = "REMOVE"
	}
	var lead *change
	var assigned map[string]bool // by lead and those joined to it
	for _, item := range items {
		made, subjects, values := &change{Change: item, removes: removes}, expr.Node|expr.Edge, expr.Map|expr.Node|expr.Edge
		switch item.Kind {
		case syntax.ChangeLabels:
			subjects = expr.Node
		case syntax.ChangeProperty:
			values = expr.Storable
		}
		if made.subject, err = ec.Typed(item.Subject, subjects, keyword); err == nil && item.Value != nil {
			made.value, err = ec.Typed(item.Value, values, keyword)
		}
		if err != nil {
			return nil, err
		}
		if lead != nil && mayJoin(lead.Change, item, assigned) {
			lead.joined = append(lead.joined, made)
		} else {
			effects, lead, assigned = append(effects, made), made, map[string]bool{}
		}
		assigned[item.Property] = true
	}
	return effects, nil
}

// mayJoin reports whether item sets another property of lead's variable, to a value that
// cannot depend on those assigned so far.
func mayJoin(lead, item *syntax.Change, assigned map[string]bool) bool {
	first, _ := lead.Subject.(*syntax.Variable)
	this, _ := item.Subject.(*syntax.Variable)
	independent := lead.Kind == syntax.ChangeProperty && item.Kind == syntax.ChangeProperty &&
		first != nil && this != nil && first.Name == this.Name && !assigned[item.Property]
	if independent && item.Value != nil {
		syntax.Inspect(item.Value, func(n syntax.Node) bool {
			switch n := n.(type) {
			case *syntax.Literal, *syntax.Parameter, *syntax.Variable, *syntax.List, *syntax.Unary, *syntax.Arithmetic:
			case *syntax.Property:
				independent = independent && !assigned[n.Name]
			default:
				independent = false
			}
			return independent
		})
	}
	return independent
}

func (c *change) apply(m *machine) error {
	subject, err := m.eval(c.subject)
	if err != nil || subject.IsNull() {
		return err
	}
	old, err := m.Env.Properties(subject)
	if err != nil {
		return placed(c.Pos, err)
	}
	given, err := c.fields(m)
	if err := cmp.Or(err, m.tickFor(old), m.tickFor(given)); err != nil {
		return err
	}
	if c.Kind == syntax.ChangeLabels {
		return placed(c.Pos, m.Tx.UpdateNode(subject.Node(), c.labels(m, subject.Node()), old))
	}
	if subject.Kind() == schema.KindEdge {
		return placed(c.Pos, m.Tx.UpdateEdge(subject.Edge(), c.properties(m, old, given)))
	}
	node := m.Tx.Node(subject.Node())
	if i := slices.IndexFunc(given, func(f schema.Field) bool { return f.Name == schema.KeyProperty }); i >= 0 {
		if key := given[i].Value; key.Kind() != schema.KindString || key.Text() != node.Key() {
			return failf(c.Pos, schema.ErrConstraint, "the key of node %q cannot be changed", node.Key())
		}
		given = given.With(schema.KeyProperty, schema.Value{})
	}
	return placed(c.Pos, m.Tx.UpdateNode(subject.Node(), node.Labels(), c.properties(m, old, given)))
}

// labels returns the labels that a node has after the change.
func (c *change) labels(m *machine, node uint32) []string {
	labels := slices.Clone(m.Tx.Node(node).Labels())
	before := len(labels)
	if c.removes {
		labels = slices.DeleteFunc(labels, func(label string) bool { return slices.Contains(c.Labels, label) })
		m.changes.LabelsRemoved += int64(before - len(labels))
		return labels
	}
	labels = append(labels, c.Labels...)
	slices.Sort(labels)
	labels = slices.Compact(labels)
	m.changes.LabelsAdded += int64(len(labels) - before)
	return labels
}

// fields returns the properties that the change gives. Null removes one.
func (c *change) fields(m *machine) (_ schema.Fields, err error) {
	var v schema.Value
	if c.value != nil {
		if v, err = m.eval(c.value); err != nil {
			return nil, err
		}
	}
	if c.Kind == syntax.ChangeProperty {
		fields := append(make(schema.Fields, 0, 1+len(c.joined)), schema.Field{Name: c.Property, Value: v})
		for _, other := range c.joined {
			more, err := other.fields(m)
			if err != nil {
				return nil, err
			}
			fields = append(fields, more...)
		}
		return schema.SortFields(fields), nil
	}
	fields, err := m.Env.Properties(v)
	return fields, placed(c.Pos, err)
}

// properties returns the properties that an element has after the change.
func (c *change) properties(m *machine, old, given schema.Fields) schema.Fields {
	fields := given
	if c.Kind != syntax.ReplaceProperties {
		fields = schema.SortFields(slices.Concat(old, given))
	}
	m.changes.PropertiesSet += present(given)
	for _, field := range old {
		if fields.Get(field.Name).IsNull() {
			m.changes.PropertiesSet++
		}
	}
	return fields
}
