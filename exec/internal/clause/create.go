package clause

import (
	"cmp"
	"slices"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

func (c *compiler) create(clauses []*syntax.Create) error {
	w := &writer{m: c.machine}
	for _, clause := range clauses {
		for _, path := range clause.Paths {
			effects, err := c.creation(path, "CREATE")
			if err != nil {
				return err
			}
			w.effects = append(w.effects, effects...)
		}
		w.written = append(w.written, clause)
	}
	c.add(w)
	return nil
}

// creation declares the new variables of a path, and returns the writes that make it for a keyword, CREATE or MERGE.
func (c *compiler) creation(path *syntax.Path, keyword string) (effects []effect, err error) {
	nodes := make([]int, len(path.Nodes))
	for i, n := range path.Nodes {
		if v, bound := c.scope[n.Variable]; bound {
			if nodes[i], err = v.Slot, c.checkExisting(n, v, len(path.Edges) > 0, keyword); err != nil {
				return nil, err
			}
			continue
		}
		made := &newNode{labels: slices.Compact(slices.Sorted(slices.Values(n.Labels)))}
		if made.newElement, err = c.newElement(n, n.Properties, expr.Node, keyword); err != nil {
			return nil, err
		}
		nodes[i], effects = made.slot, append(effects, made)
	}
	maker := &pathMaker{m: c.machine, start: nodes[0]}
	for i, e := range path.Edges {
		made := &newEdge{source: nodes[i], edgeType: e.Types[0], target: nodes[i+1]}
		if e.Direction == schema.Incoming {
			made.source, made.target = made.target, made.source
		}
		if made.newElement, err = c.newElement(e, e.Properties, expr.Edge, keyword); err != nil {
			return nil, err
		}
		maker.edges, effects = append(maker.edges, made.slot), append(effects, made)
	}
	if _, bound := c.scope[path.Variable]; bound {
		return nil, alreadyBound(path, path.Variable, "it cannot name this path")
	}
	if path.Variable != "" {
		maker.slot, effects = c.declare(path.Variable, expr.Path), append(effects, maker)
	}
	return effects, nil
}

// checkExisting checks a node that is bound already. It may only be the end of a new edge.
func (c *compiler) checkExisting(n *syntax.NodePattern, v expr.Variable, isEnd bool, keyword string) error {
	switch c.read(v.Slot); {
	case !v.Type.May(expr.Node):
		return syntax.Errorf(n, "the variable %s is %s, so it cannot stand for a node here", schema.QuoteVariable(n.Variable), v.Type)
	case isDescribed(n):
		return alreadyBound(n, n.Variable, keyword+" cannot give it labels or properties; use SET")
	case !isEnd:
		return alreadyBound(n, n.Variable, keyword+" cannot make it")
	}
	return nil
}

func (p *pathMaker) apply(*machine) error { return p.build() }

// newElement is what making a node and making an edge share.
type newElement struct {
	at         syntax.Pos
	slot       int
	properties *expr.Expr // nil if it has none
	merges     bool
}

func (c *compiler) newElement(element syntax.Node, properties syntax.Expr, t expr.Type, keyword string) (e newElement, err error) {
	name := variableOf(element)
	if _, bound := c.scope[name]; bound {
		return e, alreadyBound(element, name, keyword+" cannot make it")
	}
	if properties != nil {
		e.properties, err = c.expressions(c.scope).Typed(properties, expr.Map, keyword)
	}
	e.at, e.slot, e.merges = element.Position(), c.declare(name, t), keyword == "MERGE"
	return e, err
}

func (e *newElement) fields(m *machine) (schema.Fields, error) {
	if e.properties == nil {
		return nil, nil
	}
	v, err := m.eval(e.properties)
	for _, field := range v.Map() {
		if e.merges && field.Value.IsNull() {
			return nil, failf(e.at, expr.ErrArgument, "MERGE cannot match or set %s, as its value is null", schema.QuoteName(field.Name))
		}
	}
	return v.Map(), cmp.Or(err, m.tickFor(v.Map()))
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

func (n *newNode) apply(m *machine) error {
	fields, err := n.fields(m)
	if err != nil {
		return err
	}
	record := schema.NodeRecord{Labels: n.labels, Properties: fields}
	switch key := fields.Get(schema.KeyProperty); key.Kind() {
	case schema.KindString:
		record.Key, record.Properties = key.Text(), fields.With(schema.KeyProperty, schema.Value{})
	case schema.KindNull:
		if record.Key, err = m.Tx.NewKey(); err != nil {
			return placed(n.at, err)
		}
	default:
		return failf(n.at, expr.ErrType, "%s needs a string, not %s", schema.KeyProperty, expr.TypeOf(key))
	}
	id, err := m.Tx.CreateNode(record)
	if err != nil {
		return placed(n.at, err)
	}
	m.row[n.slot] = schema.NodeValue(id)
	m.changes.NodesCreated++
	m.changes.LabelsAdded += int64(len(n.labels))
	m.changes.PropertiesSet += present(record.Properties)
	return nil
}

type newEdge struct {
	newElement
	source, target int // slots
	edgeType       string
}

func (e *newEdge) apply(m *machine) error {
	source, target := m.row[e.source], m.row[e.target]
	for _, end := range [...]schema.Value{source, target} {
		if end.Kind() != schema.KindNode {
			return failf(e.at, expr.ErrType, "a new edge needs a node at each end, not %s", expr.TypeOf(end))
		}
	}
	fields, err := e.fields(m)
	if err != nil {
		return err
	}
	id, err := m.Tx.CreateEdge(source.Node(), e.edgeType, target.Node(), fields)
	if err != nil {
		return placed(e.at, err)
	}
	m.row[e.slot] = schema.EdgeValue(id)
	m.changes.EdgesCreated++
	m.changes.PropertiesSet += present(fields)
	return nil
}
