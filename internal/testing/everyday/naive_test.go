package everyday

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/schema"
)

// A naive evaluation of queries, by loops over a copy of the graph. It shares only the comparison of values with the planner's code.

type graph struct {
	nodes []*element
	edges []*element
}

// element is a node or an edge. A node has its key among its properties.
type element struct {
	names          []string // its labels, or its type
	properties     map[string]schema.Value
	source, target *element
}

func (e *element) is(name string) bool { return name == "" || slices.Contains(e.names, name) }

func valueOf(t *testing.T, v any) schema.Value {
	value, err := schema.ValueOf(v)
	require.NoError(t, err)
	return value
}

func newElement(t *testing.T, properties map[string]any, names ...string) *element {
	e := &element{names: names, properties: map[string]schema.Value{}}
	for name, v := range properties {
		e.properties[name] = valueOf(t, v)
	}
	return e
}

func copyGraph(t *testing.T, tx *gstore.Tx) *graph {
	g, byKey := &graph{}, map[string]*element{}
	for n, err := range tx.Nodes("") {
		require.NoError(t, err)
		node := newElement(t, n.Properties, n.Labels...)
		node.properties["_key"], byKey[n.Key], g.nodes = schema.StringValue(n.Key), node, append(g.nodes, node)
	}
	for _, node := range g.nodes {
		for e, err := range tx.Edges(node.properties["_key"].Text(), gstore.Outgoing, "R", "S", "U") {
			require.NoError(t, err)
			edge := newElement(t, e.Properties, e.Type)
			edge.source, edge.target, g.edges = node, byKey[e.Target], append(g.edges, edge)
		}
	}
	return g
}

// binding is a match, in which the variables are a, e and b.
type binding struct{ a, e, b *element }

// get returns a property such as a.n.
func (m binding) get(property string) schema.Value {
	if e := map[byte]*element{'a': m.a, 'e': m.e, 'b': m.b}[property[0]]; e != nil {
		return e.properties[property[2:]]
	}
	return schema.Value{}
}

// pattern is the text of a pattern, with its matches.
type pattern struct {
	text    string
	matches func(*graph) []binding
}

func nodeText(variable, label string) string {
	return "(" + strings.TrimSuffix(variable+":"+label, ":") + ")"
}

func nodes(label string) pattern {
	return pattern{nodeText("a", label), func(g *graph) (found []binding) {
		for _, a := range g.nodes {
			if a.is(label) {
				found = append(found, binding{a: a})
			}
		}
		return found
	}}
}

// edges takes an arrow such as <-[e:R]-.
func edges(left, arrow, right string) pattern {
	edgeType := strings.Trim(arrow, "<->[]e:")
	return pattern{nodeText("a", left) + arrow + nodeText("b", right), func(g *graph) (found []binding) {
		for _, e := range g.edges {
			var ways []binding
			if arrow[0] != '<' {
				ways = append(ways, binding{e.source, e, e.target})
			}
			if !strings.HasSuffix(arrow, ">") {
				ways = append(ways, binding{e.target, e, e.source})
			}
			found = append(found, slices.DeleteFunc(slices.Compact(ways), func(m binding) bool { return !e.is(edgeType) || !m.a.is(left) || !m.b.is(right) })...)
		}
		return found
	}}
}

func pairs(left, right string) pattern {
	return pattern{nodeText("a", left) + ", " + nodeText("b", right), func(g *graph) (found []binding) {
		others := nodes(right).matches(g)
		for _, m := range nodes(left).matches(g) {
			for _, other := range others {
				found = append(found, binding{a: m.a, b: other.a})
			}
		}
		return found
	}}
}

// condition is the text of a condition, with the test of whether it is true.
type condition struct {
	text  string
	holds func(*graph, binding) bool
}

func or(x, y condition) condition {
	return condition{"(" + x.text + " OR " + y.text + ")", func(g *graph, m binding) bool { return x.holds(g, m) || y.holds(g, m) }}
}

func and(x, y condition) condition {
	return condition{x.text + " AND " + y.text, func(g *graph, m binding) bool { return x.holds(g, m) && y.holds(g, m) }}
}

func (p pattern) where(c condition) pattern {
	return pattern{p.text + " WHERE " + c.text, func(g *graph) []binding {
		return slices.DeleteFunc(p.matches(g), func(m binding) bool { return !c.holds(g, m) })
	}}
}

// exists asks for a match of p that has the same a.
func exists(p pattern) condition {
	var of *graph
	var found []binding
	return condition{"EXISTS { " + p.text + " }", func(g *graph, m binding) bool {
		if of != g {
			of, found = g, p.matches(g)
		}
		return slices.ContainsFunc(found, func(inner binding) bool { return inner.a == m.a })
	}}
}

// optional is MATCH p OPTIONAL MATCH inner.
func (p pattern) optional(inner pattern) pattern {
	return pattern{p.text + " OPTIONAL MATCH " + inner.text, func(g *graph) (found []binding) {
		all := inner.matches(g)
		for _, m := range p.matches(g) {
			own := slices.DeleteFunc(slices.Clone(all), func(other binding) bool { return other.a != m.a })
			if found = append(found, own...); len(own) == 0 {
				found = append(found, m)
			}
		}
		return found
	}}
}

type row = []schema.Value

// query has all its rows, whatever its limit. They are sorted by as many of their first columns as descending has items.
type query struct {
	text        string
	rows        func(*graph) []row
	columns     []string
	descending  []bool
	skip, limit int // no limit if that is negative
}

func (m binding) row(properties []string) (r row) {
	for _, property := range properties {
		r = append(r, m.get(property))
	}
	return r
}

func (p pattern) returning(properties ...string) query {
	return query{text: "MATCH " + p.text + " RETURN " + strings.Join(properties, ", "), columns: properties, limit: -1, rows: func(g *graph) (rows []row) {
		for _, m := range p.matches(g) {
			rows = append(rows, m.row(properties))
		}
		return rows
	}}
}

// grouped takes totals such as count(*), count(b), min(a.n) and max(e.m).
func (p pattern) grouped(keys []string, totals ...string) query {
	q := p.returning(slices.Concat(keys, totals)...)
	q.rows = func(g *graph) (rows []row) {
		matches := p.matches(g)
		slices.SortStableFunc(matches, func(x, y binding) int { return compareRows(x.row(keys), y.row(keys)) })
		for len(matches) > 0 || len(keys) == 0 && rows == nil {
			var r row
			size := 0
			for ; size < len(matches) && compareRows(matches[0].row(keys), matches[size].row(keys)) == 0; size++ {
				r = matches[0].row(keys)
			}
			for _, call := range totals {
				r = append(r, total(call, matches[:size]))
			}
			rows, matches = append(rows, r), matches[size:]
		}
		return rows
	}
	return q
}

func total(call string, group []binding) schema.Value {
	name, argument, _ := strings.Cut(strings.TrimSuffix(call, ")"), "(")
	if argument == "*" {
		return schema.IntValue(int64(len(group)))
	}
	if name == "count" {
		argument += "._key"
	}
	var values []schema.Value
	for _, m := range group {
		if v := m.get(argument); !v.IsNull() {
			values = append(values, v)
		}
	}
	switch {
	case name == "count":
		return schema.IntValue(int64(len(values)))
	case values == nil:
		return schema.Value{}
	case name == "min":
		return slices.MinFunc(values, schema.Order)
	}
	return slices.MaxFunc(values, schema.Order)
}

func compareRows(x, y row) int { return slices.CompareFunc(x, y, schema.Order) }

// requireRows accepts any choice among the rows that tie.
func (q query) requireRows(t *testing.T, g *graph, answer [][]any, context string) {
	all, keys := q.rows(g), len(q.descending)
	slices.SortStableFunc(all, func(x, y row) int {
		for i, descending := range q.descending {
			if order := schema.Order(x[i], y[i]); order != 0 && descending {
				return -order
			} else if order != 0 {
				return order
			}
		}
		return 0
	})
	want := slices.Clone(all[min(q.skip, len(all)):])
	if q.limit >= 0 {
		want = want[:min(q.limit, len(want))]
	}
	require.Len(t, answer, len(want), context)
	for i, values := range answer {
		got := valueOf(t, values).List()
		if compareRows(want[i][:keys], got[:keys]) != 0 {
			require.Failf(t, "wrong order", "row %d is %.200v and not like %.200v: %s", i, got, want[i], context)
		}
		at := slices.IndexFunc(all, func(r row) bool { return compareRows(r, got) == 0 })
		if at < 0 {
			require.Failf(t, "wrong row", "row %d is %.200v, where %.200v would do: %s", i, got, want[i], context)
		}
		all = slices.Delete(all, at, at+1)
	}
}
