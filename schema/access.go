package schema

import (
	"fmt"
	"strings"
)

// Access is an access constraint S -> (l, N), or the index of the same shape.
//
// S is the members, or else the value of Property, or else empty. For every tuple
// of S, the table holds the distinct nodes with Label that belong to it.
type Access struct {
	Name     string
	Label    string // empty for nodes of any label
	Members  []Member
	Property string
	// Declared marks a constraint, which refuses writes that pass Limit. An index measures its N instead.
	Declared bool
	Limit    uint64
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
	counted, per := "n", ""
	if a.Property != "" {
		counted = "n." + QuoteName(a.Property)
		per = " PER " + counted
	}
	switch {
	case !a.Declared:
		return fmt.Sprintf("FOR %s ON (%s)", a.star(), counted)
	case a.Property != "" && a.Limit == 1:
		return fmt.Sprintf("FOR %s REQUIRE %s IS UNIQUE", a.star(), counted)
	}
	return fmt.Sprintf("FOR %s REQUIRE count(n) <= %d%s", a.star(), a.Limit, per)
}

func (a Access) hasPaperForm() bool {
	for _, m := range a.Members {
		if m.Label == "" || m.Type != "" || m.Direction != Either {
			return false
		}
	}
	return a.Property == "" && a.Label != ""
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
