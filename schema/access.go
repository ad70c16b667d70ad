package schema

import (
	"cmp"
	"fmt"
	"strings"
)

// Access is an access constraint S -> (l, N), or the index of the same shape.
//
// S is the members, or else the value of Property, or the values of Properties, or else empty.
// For every tuple of S, the table holds the distinct nodes with Label that belong to it, or
// the edges of Type.
type Access struct {
	Name     string
	Label    string // empty for nodes of any label
	Members  []Member
	Property string
	// Declared marks a constraint, which refuses writes that pass Limit. An index measures its N instead.
	Declared bool
	Limit    uint64

	// Properties names several properties of nodes or, with Type, one or more of edges.
	Properties []string
	Type       string
	// OrderBy keeps the rows of an index with one member, which has a type, in the order of some
	// properties: those of the counted node or, with OrderByEdge, those of the edge to it.
	OrderBy     []string
	OrderByEdge bool
}

// Member is one place in S: a neighbour of the counted node.
type Member struct {
	Label     string    // empty for any label
	Type      string    // empty for any type
	Direction Direction // as seen from the counted node
}

// String returns the statement that creates a.
func (a Access) String() string {
	head := "CREATE INDEX "
	if a.Declared {
		head = "CREATE CONSTRAINT "
	}
	if a.Name != "" {
		head += QuoteVariable(a.Name) + " "
	}
	return head + a.Definition()
}

// Definition returns what follows the name in that statement.
func (a Access) Definition() string {
	if a.hasPaperForm() {
		limit := "*"
		if a.Declared {
			limit = fmt.Sprint(a.Limit)
		}
		members := join(a.Members, ", ", func(m Member) string { return QuoteName(m.Label) })
		return fmt.Sprintf("(%s) -> (%s, %s)", members, QuoteName(a.Label), limit)
	}
	pattern, counted, names := a.star(), "n", a.Properties
	if a.Type != "" {
		pattern, counted = "()-[e:"+QuoteName(a.Type)+"]-()", "e"
	}
	if a.Property != "" {
		names = []string{a.Property}
	}
	values := propertyList(counted, names)
	if !a.Declared {
		return fmt.Sprintf("FOR %s ON (%s)%s", pattern, cmp.Or(values, counted), a.orderClause())
	}
	if len(names) > 1 {
		values = "(" + values + ")"
	}
	switch {
	case values == "":
		return fmt.Sprintf("FOR %s REQUIRE count(%s) <= %d%s", pattern, counted, a.Limit, a.orderClause())
	case a.Limit == 1:
		return fmt.Sprintf("FOR %s REQUIRE %s IS UNIQUE", pattern, values)
	}
	return fmt.Sprintf("FOR %s REQUIRE count(%s) <= %d PER %s", pattern, counted, a.Limit, values)
}

func propertyList(variable string, names []string) string {
	return join(names, ", ", func(name string) string { return variable + "." + QuoteName(name) })
}

func (a Access) orderClause() string {
	switch {
	case len(a.OrderBy) == 0:
		return ""
	case a.OrderByEdge:
		return " ORDER BY " + propertyList("e", a.OrderBy)
	}
	return " ORDER BY " + propertyList("n", a.OrderBy)
}

func (a Access) hasPaperForm() bool {
	for _, m := range a.Members {
		if m.Label == "" || m.Type != "" || m.Direction != Either {
			return false
		}
	}
	return a.Property == "" && len(a.Properties)+len(a.OrderBy) == 0 && a.Label != ""
}

func (a Access) star() string {
	node := func(name, label string) string {
		if label != "" {
			label = ":" + QuoteName(label)
		}
		return "(" + name + label + ")"
	}
	var b strings.Builder
	if len(a.Members) == 0 {
		return node("n", a.Label)
	}
	for i, m := range a.Members {
		edgeType := ""
		if m.Type != "" {
			edgeType = ":" + QuoteName(m.Type)
		}
		if a.OrderByEdge {
			edgeType = "e" + edgeType
		}
		switch i {
		case 0:
			b.WriteString(node("", m.Label) + arrow(m.Direction.Reverse(), edgeType) + node("n", a.Label))
		case 1:
			b.WriteString(arrow(m.Direction, edgeType) + node("", m.Label))
		default:
			b.WriteString(", (n)" + arrow(m.Direction, edgeType) + node("", m.Label))
		}
	}
	return b.String()
}

// arrow draws an edge around what stands between its brackets.
func arrow(d Direction, inside string) string {
	line := "--"
	if inside != "" {
		line = "-[" + inside + "]-"
	}
	switch d {
	case Outgoing:
		return line + ">"
	case Incoming:
		return "<" + line
	default:
		return line
	}
}
