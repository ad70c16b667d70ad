package operator

import (
	"cmp"
	"slices"

	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// update is the items of one SET or REMOVE. None of them sees what another writes.
type update struct {
	changes []*change
	memory  account
}

// change is one write to one element: an item, or a run of items that give one variable different properties.
// A null subject is left alone.
type change struct {
	*syntax.Change
	removes bool
	subject *expr.Expr
	// values has one for each of names, or else the one map. It is nil where a property is removed.
	values []*expr.Expr
	names  []string

	element schema.Value
	given   schema.Fields
}

func (b *builder) update(items []syntax.Change, removes bool) []effect {
	u := &update{}
	var named map[string]bool // by the last change
	for i := range items {
		item := &items[i]
		keyword, subjects, values := plan.TypesOfChange(item.Kind, removes)
		if len(u.changes) == 0 || !u.changes[len(u.changes)-1].isContinuedBy(item) || named[item.Property] {
			subject := b.compiled(b.compiler().Typed(item.Subject, subjects, keyword))
			u.changes, named = append(u.changes, &change{Change: item, removes: removes, subject: subject}), map[string]bool{}
		}
		c := u.changes[len(u.changes)-1]
		var value *expr.Expr
		if item.Value != nil {
			value = b.compiled(b.compiler().Typed(item.Value, values, keyword))
		}
		c.values, c.names, named[item.Property] = append(c.values, value), append(c.names, item.Property), true
	}
	if len(items) == 0 {
		return nil
	}
	return []effect{u}
}

func (c *change) isContinuedBy(item *syntax.Change) bool {
	variable := syntax.NameOf(c.Subject)
	return c.Kind == syntax.ChangeProperty && item.Kind == syntax.ChangeProperty && variable != "" && variable == syntax.NameOf(item.Subject)
}

func (u *update) apply(x *execution) (err error) {
	for i := 0; i < len(u.changes) && err == nil; i++ {
		if err = u.changes[i].evaluate(x); err == nil && len(u.changes) > 1 {
			err = u.memory.charge(x, x.Env.Size(schema.MapValue(u.changes[i].given)))
		}
	}
	for _, c := range u.changes {
		if err == nil && !c.element.IsNull() {
			err = cmp.Or(x.work(physical.WriteWork), c.write(x))
		}
		c.given = nil
	}
	u.memory.releaseAll(x)
	return err
}

// evaluate finds the element, and the properties that the change gives it. Null removes one.
func (c *change) evaluate(x *execution) (err error) {
	if c.element, err = x.eval(c.subject); err != nil || c.element.IsNull() || c.Kind == syntax.ChangeLabels {
		return err
	}
	fields := make(schema.Fields, len(c.values))
	for i, value := range c.values {
		if fields[i].Name = c.names[i]; value != nil {
			if fields[i].Value, err = x.eval(value); err != nil {
				return err
			}
		}
	}
	if c.Kind == syntax.ChangeProperty {
		c.given = schema.SortFields(fields)
		return nil
	}
	c.given, err = x.Env.Properties(fields[0].Value)
	return placed(c.Pos, err)
}

func (c *change) write(x *execution) error {
	old, err := x.Env.Properties(c.element)
	if err != nil {
		return placed(c.Pos, err)
	}
	if err := cmp.Or(x.tickFor(old), x.tickFor(c.given)); err != nil {
		return err
	}
	if c.element.Kind() == schema.KindEdge {
		return placed(c.Pos, x.Tx.UpdateEdge(c.element.Edge(), c.properties(x, old)))
	}
	id := c.element.Node()
	node := x.Tx.Node(id)
	if c.Kind == syntax.ChangeLabels {
		return x.wrote(id, placed(c.Pos, x.Tx.UpdateNode(id, c.labels(x, node.Labels()), old)))
	}
	if i := slices.IndexFunc(c.given, func(f schema.Field) bool { return f.Name == schema.KeyProperty }); i >= 0 {
		if key := c.given[i].Value; key.Kind() != schema.KindString || key.Text() != node.Key() {
			return failf(c.Pos, schema.ErrConstraint, "the key of node %q cannot be changed", node.Key())
		}
		c.given = c.given.With(schema.KeyProperty, schema.Value{})
	}
	return x.wrote(id, placed(c.Pos, x.Tx.UpdateNode(id, node.Labels(), c.properties(x, old))))
}

// labels returns the labels that a node has after the change.
func (c *change) labels(x *execution, old []string) []string {
	if c.removes {
		labels := slices.DeleteFunc(slices.Clone(old), func(label string) bool { return slices.Contains(c.Labels, label) })
		x.changes.LabelsRemoved += int64(len(old) - len(labels))
		return labels
	}
	labels := slices.Concat(old, c.Labels)
	slices.Sort(labels)
	labels = slices.Compact(labels)
	x.changes.LabelsAdded += int64(len(labels) - len(old))
	return labels
}

// properties returns the properties that an element has after the change.
func (c *change) properties(x *execution, old schema.Fields) schema.Fields {
	fields := c.given
	if c.Kind != syntax.ReplaceProperties {
		fields = schema.SortFields(slices.Concat(old, c.given))
	}
	x.changes.PropertiesSet += present(c.given)
	for _, field := range old {
		if fields.Get(field.Name).IsNull() {
			x.changes.PropertiesSet++
		}
	}
	return fields
}
