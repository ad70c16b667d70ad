package bind

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/lang/syntax"
)

func (b *binder) match(clause *syntax.Match) error {
	if !clause.Optional {
		_, err := b.pattern(clause)
		return err
	}
	optional, outer := &plan.Optional{}, b.block
	body, err := b.nest(b.scope, func() (err error) {
		optional.Defines, err = b.pattern(clause)
		outer.simulated = append(outer.simulated, b.simulated...)
		return err
	})
	for _, variable := range optional.Defines {
		delete(b.query.NeverNull, variable)
	}
	optional.Body = body
	b.add(optional)
	return err
}

// pattern adds the step for a clause, whether or not that is optional, and returns the variables that it defines.
func (b *binder) pattern(clause *syntax.Match) (defined []string, err error) {
	if clause.Mode.Simulates() {
		return b.simulation(clause)
	}
	shape := lower.NewBuilder(clause.Mode, lower.Outer{Variables: b.earlier(clause)})
	placements, err := shape.AddShape(clause.Paths)
	if err != nil {
		return nil, err
	}
	m := &plan.Match{At: clause.Pos, Mode: clause.Mode}
	for _, n := range shape.Pattern().Nodes {
		variable, given := b.scope[n.Name]
		if b.mentioned[variable] = true; !given {
			variable = b.declareElement(n.Name, expr.Node)
		}
		m.Nodes = append(m.Nodes, plan.Node{Variable: variable, Labels: n.Labels, Given: given})
	}
	edges := make([][]string, len(clause.Paths))
	for i, path := range clause.Paths {
		edges[i] = b.addEdges(m, path, placements[i].Nodes)
	}
	// A property map may read a variable that is written after it.
	for i, path := range clause.Paths {
		if err := b.addPropertyMaps(m, path, placements[i].Nodes, edges[i]); err != nil {
			return nil, err
		}
	}
	where, err := b.names().conjuncts(clause.Where)
	m.Where = append(m.Where, where...)
	b.add(m)
	return m.Defines(), err
}

// earlier returns the variables of earlier clauses that a clause names.
func (b *binder) earlier(clause *syntax.Match) map[string]expr.Variable {
	variables := map[string]expr.Variable{}
	for _, name := range expr.UsesOf(clause).Variables {
		if unique, ok := b.scope[name]; ok {
			variables[name] = b.query.Variables[unique]
		}
	}
	return variables
}

func (r *resolver) conjuncts(where syntax.Expr) (conjuncts []syntax.Expr, err error) {
	for _, conjunct := range lower.Conjuncts(where) {
		if conjunct, err = r.typed(conjunct, expr.Bool, "a condition"); err != nil {
			return nil, err
		}
		conjuncts = append(conjuncts, conjunct)
	}
	return conjuncts, nil
}

// addEdges adds the edges, the segments and the name of a path, and returns the variable of each of its edges.
func (b *binder) addEdges(m *plan.Match, path *syntax.Path, nodes []int) (variables []string) {
	for i, e := range path.Edges {
		edge := plan.Edge{Variable: b.declareEdge(m, e), Left: nodes[i], Right: nodes[i+1], Direction: e.Direction, Types: sortedSet(e.Types)}
		switch variables = append(variables, edge.Variable); {
		case e.Length != nil:
			m.Segments = append(m.Segments, plan.Segment{Edge: edge, At: e.Pos, Length: *e.Length, Search: path.Search})
		case path.Search != syntax.EveryPath:
			m.Segments = append(m.Segments, plan.Segment{Edge: edge, At: e.Pos, Length: syntax.Length{Min: 1, Max: 1}, Search: path.Search, Single: true})
		default:
			m.Edges = append(m.Edges, edge)
		}
	}
	if path.Variable != "" {
		m.Paths = append(m.Paths, plan.Path{Variable: b.declareElement(path.Variable, expr.Path), Start: m.Nodes[nodes[0]].Variable, Parts: variables})
	}
	return variables
}

func sortedSet(names []string) []string { return slices.Compact(slices.Sorted(slices.Values(names))) }

// declareEdge returns a new variable for an edge or a list of edges. If an earlier clause
// has bound its name, what is matched must equal that value.
func (b *binder) declareEdge(m *plan.Match, e *syntax.EdgePattern) string {
	t := expr.Edge
	if e.Length != nil {
		t = expr.List
	}
	earlier, given := b.scope[e.Variable]
	variable := b.declareElement(e.Variable, t)
	if given {
		b.scope[e.Variable], b.mentioned[earlier] = earlier, true
		m.Where = append(m.Where, syntax.Equal(&syntax.Variable{Pos: e.Pos, Name: variable}, &syntax.Variable{Pos: e.Pos, Name: earlier}))
	}
	return variable
}

func (b *binder) addPropertyMaps(m *plan.Match, path *syntax.Path, nodes []int, edges []string) error {
	for i, n := range path.Nodes {
		tests, err := b.propertyTests(m.Nodes[nodes[i]].Variable, n.Properties)
		if m.Where = append(m.Where, tests...); err != nil {
			return err
		}
	}
	for i, e := range path.Edges {
		subject := edges[i]
		if e.Length != nil && e.Properties != nil {
			subject = b.query.Declare("edge", expr.Edge)
		}
		tests, err := b.propertyTests(subject, e.Properties)
		if err != nil {
			return err
		}
		for _, test := range tests {
			if e.Length != nil {
				each := syntax.Iteration{Variable: subject, List: &syntax.Variable{Pos: e.Pos, Name: edges[i]}}
				test = &syntax.Quantifier{Pos: test.Position(), Op: syntax.All, Iteration: each, Where: test}
			}
			m.Where = append(m.Where, test)
		}
	}
	return nil
}

// propertyTests returns the entries of a property map as comparisons.
func (b *binder) propertyTests(subject string, properties syntax.Expr) (tests []syntax.Expr, err error) {
	for _, entry := range lower.Entries(properties) {
		value, _, err := b.names().expression(entry.Value)
		if err != nil {
			return nil, err
		}
		tests = append(tests, lower.PropertyTest(subject, entry.Key, value))
	}
	return tests, nil
}

// returnMatches follows the one MATCH of its statement.
func (b *binder) returnMatches(clause *syntax.ReturnMatches) ([]plan.Column, error) {
	b.scope = scope{
		"variable": b.query.Declare("variable", expr.String), "node": b.query.Declare("node", expr.Node), "target": b.query.Declare("target", expr.Node),
	}
	participants := &plan.Participants{Name: b.scope["variable"], Node: b.scope["node"], Target: b.scope["target"]}
	switch step := b.pipeline.Steps[0].(type) {
	case *plan.Match:
		participants.Elements = namedElements(step)
	case *plan.Simulation:
		b.simulations = slices.DeleteFunc(b.simulations, func(s *plan.Simulation) bool { return s == step })
	}
	b.add(participants)
	keyOf := func(name string) *syntax.Item { return &syntax.Item{Expr: syntax.KeyOf(name), Alias: name} }
	items := []*syntax.Item{{Expr: &syntax.Variable{Name: "variable"}}, keyOf("node"), keyOf("target")}
	return b.result(&syntax.Return{Pos: clause.Pos, Projection: syntax.Projection{Items: items, Paging: clause.Paging}})
}

func namedElements(m *plan.Match) (elements []plan.NamedElement) {
	add := func(e plan.NamedElement, variable string) {
		if e.Name = syntax.WrittenName(variable); e.Name != "" {
			elements = append(elements, e)
		}
	}
	addEdges := func(e *plan.Edge) {
		add(plan.NamedElement{Node: m.Nodes[e.Left].Variable, Edges: e.Variable, Direction: e.Direction}, e.Variable)
	}
	for _, n := range m.Nodes {
		add(plan.NamedElement{Node: n.Variable}, n.Variable)
	}
	for i := range m.Edges {
		addEdges(&m.Edges[i])
	}
	for i := range m.Segments {
		addEdges(&m.Segments[i].Edge)
	}
	return elements
}
