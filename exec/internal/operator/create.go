package operator

import (
	"cmp"

	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// creation returns the writes that make some elements for a keyword, CREATE or MERGE.
func (b *builder) creation(step *plan.Create, keyword string) (effects []effect) {
	for _, e := range step.Elements {
		if e.Path != nil {
			effects = append(effects, b.pathMaker(e.Path))
			continue
		}
		element := newElement{at: e.At, merges: keyword == "MERGE"}
		if e.Properties != nil {
			element.properties = b.compiled(b.compiler().Typed(e.Properties, expr.Map, keyword))
		}
		if element.slot = b.define(e.Variable); e.Type == "" {
			effects = append(effects, &newNode{element, e.Labels})
		} else {
			ends := b.read(e.Source, e.Target)
			effects = append(effects, &newEdge{element, ends[0], ends[1], e.Type})
		}
	}
	return effects
}

// newElement is what making a node and making an edge share.
type newElement struct {
	at         syntax.Pos
	slot       int
	properties *expr.Expr // nil if it has none
	merges     bool
}

func (e *newElement) fields(x *execution) (schema.Fields, error) {
	if e.properties == nil {
		return nil, cmp.Or(x.work(physical.WriteWork), x.tickFor(nil))
	}
	v, err := x.eval(e.properties)
	for _, field := range v.Map() {
		if e.merges && field.Value.IsNull() {
			return nil, failf(e.at, expr.ErrArgument, "MERGE cannot match or set %s, as its value is null", schema.QuoteName(field.Name))
		}
	}
	return v.Map(), cmp.Or(err, x.work(physical.WriteWork), x.tickFor(v.Map()))
}

// present counts the fields that are stored.
func present(fields schema.Fields) (n int64) {
	for _, field := range fields {
		if !field.Value.IsNull() {
			n++
		}
	}
	return n
}

type newNode struct {
	newElement
	labels []string
}

func (n *newNode) apply(x *execution) error {
	fields, err := n.fields(x)
	if err != nil {
		return err
	}
	record := schema.NodeRecord{Labels: n.labels, Properties: fields}
	switch key := fields.Get(schema.KeyProperty); key.Kind() {
	case schema.KindString:
		record.Key, record.Properties = key.Text(), fields.With(schema.KeyProperty, schema.Value{})
	case schema.KindNull:
		if record.Key, err = x.Tx.NewKey(); err != nil {
			return placed(n.at, err)
		}
	default:
		return failf(n.at, expr.ErrType, "%s needs a string, not %s", schema.KeyProperty, expr.TypeOf(key))
	}
	id, err := x.Tx.CreateNode(record)
	if err != nil {
		return placed(n.at, err)
	}
	x.row[n.slot] = schema.NodeValue(id)
	x.changes.NodesCreated++
	x.changes.LabelsAdded += int64(len(n.labels))
	x.changes.PropertiesSet += present(record.Properties)
	return x.wrote(id, nil)
}

type newEdge struct {
	newElement
	source, target int // slots
	edgeType       string
}

func (e *newEdge) apply(x *execution) error {
	source, target := x.row[e.source], x.row[e.target]
	for _, end := range [...]schema.Value{source, target} {
		if end.Kind() != schema.KindNode {
			return failf(e.at, expr.ErrType, "a new edge needs a node at each end, not %s", expr.TypeOf(end))
		}
	}
	fields, err := e.fields(x)
	if err != nil {
		return err
	}
	id, err := x.Tx.CreateEdge(source.Node(), e.edgeType, target.Node(), fields)
	if err != nil {
		return placed(e.at, err)
	}
	x.row[e.slot] = schema.EdgeValue(id)
	x.changes.EdgesCreated++
	x.changes.PropertiesSet += present(fields)
	return nil
}
