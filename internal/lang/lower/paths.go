package lower

import (
	"fmt"
	"slices"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// Placement gives the position in the pattern of each node and edge of one path.
type Placement struct {
	Nodes, Edges []int
}

// LeftOut is the position of a variable-length edge, and of the edge of a shortest
// path. The pattern has its two ends; the edge and its properties are the caller's.
const LeftOut = -1

// declares reports whether the paths so far have used a variable.
func (b *Builder) declares(name string) bool {
	_, isElement := b.elements[name]
	_, isOther := b.others[name]
	return isElement || isOther
}

// AddShape adds the paths of one clause without their property maps. Its edges get the next
// [schema.PatternEdge.Clause]. It checks their variables and what the mode allows.
func (b *Builder) AddShape(paths []*syntax.Path) (placements []Placement, err error) {
	placements = make([]Placement, len(paths))
	for i, path := range paths {
		if placements[i], err = b.addPath(path); err != nil {
			return nil, err
		}
	}
	b.clauses++
	return placements, nil
}

// AddPaths is AddShape with the property maps. The leftovers are the entries of those that the
// pattern cannot hold, as comparisons.
func (b *Builder) AddPaths(paths []*syntax.Path) (placements []Placement, leftovers []syntax.Expr, err error) {
	if placements, err = b.AddShape(paths); err != nil {
		return nil, nil, err
	}
	// A property map may read a variable that is written after it.
	for _, m := range propertyMaps(paths, placements) {
		rest, err := b.addProperties(m)
		if err != nil {
			return nil, nil, err
		}
		leftovers = append(leftovers, rest...)
	}
	return placements, leftovers, nil
}

func (b *Builder) addPath(path *syntax.Path) (Placement, error) {
	placed := Placement{make([]int, len(path.Nodes)), make([]int, len(path.Edges))}
	err := checkMode(b.pattern.Mode, path)
	for i := 0; err == nil && i < len(path.Nodes); i++ {
		if placed.Nodes[i], err = b.addNode(path.Nodes[i]); err == nil && i > 0 {
			placed.Edges[i-1], err = b.addEdge(path.Edges[i-1], path.Search, placed.Nodes[i-1], placed.Nodes[i])
		}
	}
	if err != nil || path.Variable == "" {
		return placed, err
	}
	if _, known := b.typeOf(path.Variable); known {
		return placed, syntax.Errorf(path, "the variable %s is already bound, so it cannot name this path", schema.QuoteVariable(path.Variable))
	}
	b.others[path.Variable] = expr.Path
	return placed, nil
}

func (b *Builder) addNode(n *syntax.NodePattern) (int, error) {
	if err := b.checkType(n, n.Variable, expr.Node); err != nil {
		return 0, err
	}
	element, has := b.elements[n.Variable]
	if !has {
		if len(b.pattern.Nodes) == schema.MaxPatternNodes {
			return 0, syntax.TooManyNodes(n)
		}
		element = Element{expr.Node, len(b.pattern.Nodes)}
		b.pattern.Nodes = append(b.pattern.Nodes, schema.PatternNode{Name: n.Variable})
		if n.Variable != "" {
			b.elements[n.Variable] = element
		}
	}
	node := &b.pattern.Nodes[element.Index]
	node.Labels = append(node.Labels, n.Labels...)
	return element.Index, nil
}

func (b *Builder) addEdge(e *syntax.EdgePattern, search syntax.Search, left, right int) (int, error) {
	t := expr.Edge
	if e.Length != nil {
		t = expr.List
	}
	if err := b.checkType(e, e.Variable, t); err != nil {
		return 0, err
	}
	if b.declares(e.Variable) {
		return 0, syntax.Errorf(e, "the variable %s stands for two edges of one pattern", schema.QuoteVariable(e.Variable))
	}
	if e.Length != nil || search != syntax.EveryPath {
		if e.Variable != "" {
			b.others[e.Variable] = t
		}
		return LeftOut, nil
	}
	edge := schema.PatternEdge{
		Name: e.Variable, Left: left, Right: right, Direction: e.Direction,
		Types: slices.Compact(slices.Sorted(slices.Values(e.Types))), Clause: b.clauses,
	}
	if e.AtLeast > 1 {
		edge.AtLeast = e.AtLeast
	}
	if e.Variable != "" {
		b.elements[e.Variable] = Element{expr.Edge, len(b.pattern.Edges)}
	}
	b.pattern.Edges = append(b.pattern.Edges, edge)
	return len(b.pattern.Edges) - 1, nil
}

// propertyMap is the {key: value} written in an element.
type propertyMap struct {
	*syntax.Map
	element  Element
	variable string
}

func propertyMaps(paths []*syntax.Path, placements []Placement) []propertyMap {
	var found []propertyMap
	add := func(properties syntax.Expr, element Element, variable string) {
		if m, ok := properties.(*syntax.Map); ok && element.Index != LeftOut {
			found = append(found, propertyMap{m, element, variable})
		}
	}
	for i, path := range paths {
		for j, n := range path.Nodes {
			add(n.Properties, Element{expr.Node, placements[i].Nodes[j]}, n.Variable)
		}
		for j, e := range path.Edges {
			add(e.Properties, Element{expr.Edge, placements[i].Edges[j]}, e.Variable)
		}
	}
	return found
}

func (b *Builder) addProperties(m propertyMap) (leftovers []syntax.Expr, err error) {
	subject := m.variable
	if subject == "" {
		subject = fmt.Sprintf("unnamed@%d", m.Offset())
		b.elements[subject] = m.element
	}
	for _, entry := range Entries(m.Map) {
		rest, err := b.AddWhere(PropertyTest(subject, entry.Key, entry.Value))
		if err != nil {
			return nil, err
		}
		leftovers = append(leftovers, rest...)
	}
	if m.variable == "" && len(leftovers) == 0 {
		delete(b.elements, subject)
	}
	return leftovers, nil
}

// Entries returns the entries that count in the property map of an element: of those with one key, the last.
func Entries(properties syntax.Expr) (entries []syntax.Entry) {
	m, ok := properties.(*syntax.Map)
	if !ok {
		return nil
	}
	last := map[string]int{}
	for i, entry := range m.Entries {
		last[entry.Key] = i
	}
	for i, entry := range m.Entries {
		if last[entry.Key] == i {
			entries = append(entries, entry)
		}
	}
	return entries
}

// PropertyTest returns what an entry of a property map asks of a variable.
func PropertyTest(variable, key string, value syntax.Expr) syntax.Expr {
	at := value.Position()
	return syntax.Equal(&syntax.Property{Pos: at, Subject: &syntax.Variable{Pos: at, Name: variable}, Name: key}, value)
}
