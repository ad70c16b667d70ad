package plan

import (
	"slices"
	"strings"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// Match extends each row by the matches of a pattern, in the plain or the isomorphic mode.
// It says nothing of the order in which the parts are read.
type Match struct {
	At       syntax.Pos
	Mode     schema.Mode
	Nodes    []Node // at most [schema.MaxPatternNodes]
	Edges    []Edge
	Segments []Segment
	Paths    []Path
	Where    []syntax.Expr // all must hold

	// Different and Absent are conditions that a join can honour without enumerating their nodes.
	Different []Difference
	Absent    []Absence

	// Stages has sets of nodes that may be worth matching before the rest, which can then be looked up by their values.
	Stages []schema.NodeSet

	// AfterWrite says that the statement has written by the time that this runs.
	AfterWrite bool
	// Extremes, if set, says that only the first row in each of these orders matters, nulls apart.
	Extremes []syntax.SortKey
	// That holds for each binding of GroupedBy. NeedsAnyRow says that it also matters whether there is a row at all.
	GroupedBy   []string
	NeedsAnyRow bool

	Demand Demand
}

// Node is a node of a pattern.
type Node struct {
	Variable string
	Labels   []string
	// Given says that an earlier step has bound it. Known holds those of its labels that it is then known to have.
	Given bool
	Known []string
}

// AddLabels adds those of some labels that the node lacks.
func (n *Node) AddLabels(labels []string) {
	for _, label := range labels {
		if !slices.Contains(n.Labels, label) {
			n.Labels = append(slices.Clip(n.Labels), label)
		}
	}
}

// Edge is an edge of a pattern. No two of one clause match the same edge.
type Edge struct {
	Variable    string
	Left, Right int              // positions in Match.Nodes
	Direction   schema.Direction // as seen from Left
	Types       []string         // alternatives, sorted; none means any type
	Clause      int
}

// Ends returns the set of the edge's one or two nodes.
func (e *Edge) Ends() schema.NodeSet { return schema.NodeSet(0).With(e.Left).With(e.Right) }

// MayMeet reports whether two edges must differ, and could be the same as far as their types tell.
func (e *Edge) MayMeet(other *Edge) bool {
	return e.Clause == other.Clause && (len(e.Types) == 0 || len(other.Types) == 0 ||
		slices.ContainsFunc(e.Types, func(name string) bool { return slices.Contains(other.Types, name) }))
}

// Path is a named path: a node, and the edges and segments that lead on from it.
type Path struct {
	Variable string
	Start    string
	Parts    []string
}

// Difference is a <> b.
type Difference struct {
	Left, Right int
	Condition   syntax.Expr
}

// Absence is NOT (a)-[:T]->(b).
type Absence struct {
	Edge
	Condition syntax.Expr
}

// NodeOf returns the position of the node that a variable stands for, or -1.
func (m *Match) NodeOf(variable string) int {
	return slices.IndexFunc(m.Nodes, func(n Node) bool { return n.Variable == variable })
}

// Defines returns the variables that the pattern binds.
func (m *Match) Defines() (variables []string) {
	for _, n := range m.Nodes {
		if !n.Given {
			variables = append(variables, n.Variable)
		}
	}
	for _, e := range m.Edges {
		variables = append(variables, e.Variable)
	}
	for i := range m.Segments {
		variables = append(variables, m.Segments[i].Variable)
	}
	for _, p := range m.Paths {
		variables = append(variables, p.Variable)
	}
	return variables
}

// PathsThrough returns the variables whose values hold a segment's edges: its own, and those of named paths.
func (m *Match) PathsThrough(s *Segment) []string {
	variables := []string{s.Variable}
	for _, p := range m.Paths {
		if slices.Contains(p.Parts, s.Variable) {
			variables = append(variables, p.Variable)
		}
	}
	return variables
}

// HasSearch reports whether the pattern has a shortest path.
func (m *Match) HasSearch() bool { return slices.ContainsFunc(m.Segments, Segment.IsSearch) }

// Expressions implements [Step].
func (m *Match) Expressions() []*syntax.Expr {
	places := PlacesOf(m.Where)
	for i := range m.Different {
		places = append(places, &m.Different[i].Condition)
	}
	for i := range m.Absent {
		places = append(places, &m.Absent[i].Condition)
	}
	for i := range m.Segments {
		places = append(places, m.Segments[i].Expressions()...)
	}
	return places
}

func (m *Match) needs(later Demand, pass *demandPass) Demand {
	defined := m.Defines()
	m.Demand = pass.of(later, defined)
	for _, n := range m.Nodes {
		if n.Given {
			pass.use(n.Variable)
		}
	}
	return later.filtered().orderedBy(notReading(defined))
}

func (m *Match) String() string {
	parts := []string{m.patternText()}
	note := func(heading string, items ...string) {
		if len(items) > 0 {
			parts = append(parts, heading+" "+strings.Join(items, ", "))
		}
	}
	if len(m.Where) > 0 {
		parts[0] += " WHERE " + Conjunction(m.Where)
	}
	for _, d := range m.Different {
		note("keep apart", Name(m.Nodes[d.Left].Variable), Name(m.Nodes[d.Right].Variable))
	}
	for _, a := range m.Absent {
		note("without", m.EdgeText(&a.Edge, nil))
	}
	for i := range m.Segments {
		note("along "+Name(m.Segments[i].Variable), m.Segments[i].Notes()...)
	}
	for _, stage := range m.Stages {
		var nodes []string
		for u := range stage.All() {
			nodes = append(nodes, m.Nodes[u].Variable)
		}
		note("perhaps first", Names(nodes))
	}
	if m.Extremes != nil {
		note("only the first by each of", OrderText(m.Extremes))
		for _, v := range m.GroupedBy {
			note("for each", Name(v))
		}
	}
	return strings.Join(parts, "; ")
}

// patternText writes each edge with its two nodes, and then the nodes that have no edge.
func (m *Match) patternText() string {
	var parts []string
	var shown schema.NodeSet
	for i := range m.Edges {
		parts, shown = append(parts, m.EdgeText(&m.Edges[i], nil)), shown|m.Edges[i].Ends()
	}
	for i := range m.Segments {
		s := &m.Segments[i]
		text := m.EdgeText(&s.Edge, &s.Length)
		if s.IsSearch() {
			text = s.Search.String() + "(" + text + ")"
		}
		parts, shown = append(parts, text), shown|s.Ends()
	}
	for u := range (schema.FirstNodes(len(m.Nodes)) &^ shown).All() {
		parts = append(parts, m.NodeText(u))
	}
	return m.Mode.String() + " " + strings.Join(parts, ", ")
}

// NodeText returns a node with its labels, such as (a:Person).
func (m *Match) NodeText(u int) string {
	return syntax.Print(&syntax.NodePattern{Variable: syntax.WrittenName(m.Nodes[u].Variable), Labels: m.Nodes[u].Labels})
}

// EdgeText returns an edge between its nodes. length is nil for a single edge.
func (m *Match) EdgeText(e *Edge, length *syntax.Length) string {
	edge := &syntax.EdgePattern{Variable: syntax.WrittenName(e.Variable), Types: e.Types, Direction: e.Direction, Length: length}
	return m.NodeText(e.Left) + syntax.Print(edge) + m.NodeText(e.Right)
}
