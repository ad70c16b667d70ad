package parquet

import (
	"cmp"
	"errors"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/gstore-db/gstore/internal/files/cell"
	"github.com/gstore-db/gstore/schema"
)

// schemaNode is a column, or a group of columns. A row is a flat list of values for each
// leaf, and their two levels tell how deep each is defined and where it repeats.
type schemaNode struct {
	name                   string
	optional, repeated     bool
	definition, repetition int // the levels of a value that reaches this node
	firstLeaf, endLeaf     int
	children               []*schemaNode
	isList, isMap          bool
	scalar                 converter // of a leaf
}

func newSchemaNode(c *parquet.Column, definition, repetition int, leaves *int) *schemaNode {
	n := &schemaNode{name: c.Name(), optional: c.Optional(), repeated: c.Repeated(), definition: definition, repetition: repetition, firstLeaf: *leaves}
	if n.optional || n.repeated {
		n.definition++
	}
	if n.repeated {
		n.repetition++
	}
	if c.Leaf() {
		n.scalar = converterOf(c.Type())
		*leaves++
	}
	for _, child := range c.Columns() {
		n.children = append(n.children, newSchemaNode(child, n.definition, n.repetition, leaves))
	}
	if logical := c.Type().LogicalType(); logical != nil && len(n.children) == 1 && n.children[0].repeated {
		_, n.isList = logical.Value.(*format.ListType)
		_, n.isMap = logical.Value.(*format.MapType)
		n.isMap = n.isMap && len(n.children[0].children) == 2
	}
	n.endLeaf = *leaves
	return n
}

func (n *schemaNode) typeName() string {
	if n.repeated || n.isList {
		return "list"
	}
	return cmp.Or(n.scalar.name, "map")
}

// assembler builds the values of one row.
type assembler struct {
	leaves [][]parquet.Value // what is left of each
	err    error             // for the first value that cannot be held
}

func (a *assembler) start(row parquet.Row) {
	clear(a.leaves)
	row.Range(func(leaf int, values []parquet.Value) bool {
		a.leaves[leaf] = values
		return true
	})
}

// skipIfAbsent consumes the place holders of a node that is null or empty.
func (a *assembler) skipIfAbsent(n *schemaNode) bool {
	if n.firstLeaf < n.endLeaf && a.leaves[n.firstLeaf][0].DefinitionLevel() >= n.definition {
		return false
	}
	for leaf := n.firstLeaf; leaf < n.endLeaf; leaf++ {
		a.leaves[leaf] = a.leaves[leaf][1:]
	}
	return true
}

// repeat calls read for each occurrence of a repeated node.
func (a *assembler) repeat(n *schemaNode, read func()) {
	for more := !a.skipIfAbsent(n); more; {
		read()
		rest := a.leaves[n.firstLeaf]
		more = len(rest) > 0 && rest[0].RepetitionLevel() == n.repetition
	}
}

func (a *assembler) field(n *schemaNode) schema.Value {
	switch {
	case n.repeated:
		return a.list(n, func() schema.Value { return a.present(n) })
	case n.optional && a.skipIfAbsent(n):
		return schema.Value{}
	}
	return a.present(n)
}

func (a *assembler) list(n *schemaNode, item func() schema.Value) schema.Value {
	var items []schema.Value
	a.repeat(n, func() { items = append(items, item()) })
	return schema.ListValue(items)
}

// present reads one occurrence of a node that is not null.
func (a *assembler) present(n *schemaNode) schema.Value {
	switch {
	case n.scalar.convert != nil:
		v, err := n.scalar.convert(a.leaves[n.firstLeaf][0])
		a.leaves[n.firstLeaf], a.err = a.leaves[n.firstLeaf][1:], cmp.Or(a.err, err)
		return v
	case n.isMap:
		return a.entries(n.children[0])
	case n.isList:
		// The repeated group only wraps the item, except in the layouts of old writers.
		if inner := n.children[0]; len(inner.children) == 1 && inner.name != "array" && !strings.HasSuffix(inner.name, "_tuple") {
			return a.list(inner, func() schema.Value { return a.field(inner.children[0]) })
		}
		return a.field(n.children[0])
	}
	fields := make([]schema.Field, len(n.children))
	for i, child := range n.children {
		fields[i] = schema.Field{Name: child.name, Value: a.field(child)}
	}
	return a.mapOf(fields)
}

func (a *assembler) entries(entry *schemaNode) schema.Value {
	var fields []schema.Field
	a.repeat(entry, func() {
		name := cell.PlainText(a.field(entry.children[0]))
		fields = append(fields, schema.Field{Name: name, Value: a.field(entry.children[1])})
	})
	return a.mapOf(fields)
}

func (a *assembler) mapOf(fields []schema.Field) schema.Value {
	sorted := schema.SortFields(fields)
	if len(sorted) < len(fields) && a.err == nil {
		a.err = errors.New("a map has the same key twice")
	}
	return schema.MapValue(sorted)
}
