package simulation

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/gstore-db/gstore/bench/internal/data"
)

// Pattern is a connected pattern.
type Pattern struct {
	Dual  bool
	Focus int
	Nodes []Node
	Edges []Edge
}

// Node has a label. If it names a property, that must be less than Below.
type Node struct {
	Label    string
	Property string
	Below    int32
}

// Edge joins two nodes, by their positions.
type Edge struct {
	From int
	Type string
	To   int
}

// Cyclic reports whether the edges form a cycle, whichever way they point.
func (p Pattern) Cyclic() bool { return len(p.Edges) >= len(p.Nodes) }

// Text returns the query for gstore.
func (p Pattern) Text() string {
	var parts, conditions []string
	for u, node := range p.Nodes {
		parts, conditions = append(parts, fmt.Sprintf("(n%d:%s)", u, node.Label)), append(conditions, p.condition(u)...)
	}
	for _, e := range p.Edges {
		parts = append(parts, fmt.Sprintf("(n%d)-[:%s]->(n%d)", e.From, e.Type, e.To))
	}
	mode := "SIMULATION"
	if p.Dual {
		mode = "DUAL SIMULATION"
	}
	return fmt.Sprintf("MATCH %s %s%s RETURN count(n%d)", mode, strings.Join(parts, ", "), where(conditions), p.Focus)
}

// condition returns none or one, on the variable n0, n1 and so on.
func (p Pattern) condition(u int) []string {
	if node := p.Nodes[u]; node.Property != "" {
		return []string{fmt.Sprintf("n%d.%s < %d", u, node.Property, node.Below)}
	}
	return nil
}

func where(conditions []string) string {
	if len(conditions) == 0 {
		return ""
	}
	return " WHERE " + strings.Join(conditions, " AND ")
}

func (p Pattern) table(e Edge) string {
	return data.EdgeTable{From: p.Nodes[e.From].Label, Type: e.Type, To: p.Nodes[e.To].Label}.Name()
}

// semiJoin says that each match of from needs a neighbour among the matches of to.
type semiJoin struct {
	edge, from, to int
	table          string
	near, far      string // the columns for from and for to
}

// semiJoins lists those furthest from the focus first.
func (p Pattern) semiJoins() (ordered []semiJoin) {
	var all []semiJoin
	for i, e := range p.Edges {
		if all = append(all, semiJoin{i, e.From, e.To, p.table(e), "src", "dst"}); p.Dual {
			all = append(all, semiJoin{i, e.To, e.From, p.table(e), "dst", "src"})
		}
	}
	visited := make([]bool, len(p.Nodes))
	var visit func(u int)
	visit = func(u int) {
		visited[u] = true
		for _, o := range all {
			if o.from != u {
				continue
			}
			if !visited[o.to] {
				visit(o.to)
			}
			ordered = append(ordered, o)
		}
	}
	visit(p.Focus)
	return ordered
}

// branches returns the semi-joins of u, but for that along the edge by which it was reached.
func (p Pattern) branches(u, reachedBy int) []semiJoin {
	return slices.DeleteFunc(p.semiJoins(), func(o semiJoin) bool { return o.from != u || o.edge == reachedBy })
}

// fixpoint applies semi-joins until none removes a match. It takes one up again only
// after the matches that it relies on have shrunk.
func (p Pattern) fixpoint(ctx context.Context, enforce func(context.Context, semiJoin) (shrunk bool, err error)) error {
	joins := p.semiJoins()
	due := slices.Repeat([]bool{true}, len(joins))
	for i := 0; slices.Contains(due, true); i = (i + 1) % len(due) {
		if !due[i] {
			continue
		}
		due[i] = false
		shrunk, err := enforce(ctx, joins[i])
		if err != nil {
			return err
		}
		for j, o := range joins {
			// A match that had no neighbour along an edge supported nothing along it.
			due[j] = due[j] || shrunk && o.to == joins[i].from && o.edge != joins[i].edge
		}
	}
	return nil
}
