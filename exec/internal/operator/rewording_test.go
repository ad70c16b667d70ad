package operator_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/querytest"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

// club has 600 people, 60 groups in a tree, and 20 tags. The first of each kind is a hub.
const club = `
	UNWIND range(0, 599) AS i CREATE (:P {_key: 'P' + toString(i), id: i, rank: i % 150, kind: i % 7});
	UNWIND range(0, 59) AS i CREATE (:G {_key: 'G' + toString(i), id: i, rank: i % 30, kind: i % 7});
	UNWIND range(0, 19) AS i CREATE (:T {_key: 'T' + toString(i), id: i, rank: i, kind: i % 7});
	MATCH (a:P) UNWIND [(a.id * 7 + 1) % 600, CASE a.id % 2 WHEN 0 THEN 0 ELSE a.id * a.id % 600 END] AS i
		MATCH (b {_key: 'P' + toString(i)}) CREATE (a)-[:KNOWS]->(b);
	MATCH (a:P) MATCH (b {_key: 'G' + toString(a.id % 60 * sign(a.id % 7))}) CREATE (a)-[:IN]->(b);
	MATCH (a:G) WHERE a.id > 0 MATCH (b {_key: 'G' + toString((a.id - 1) / 3)}) CREATE (a)-[:UNDER]->(b);
	MATCH (a:P) MATCH (b {_key: 'T' + toString(a.id % 20 * sign(a.id % 3))}) CREATE (a)-[:LIKES]->(b);
	CREATE INDEX FOR (p:P) ON (p.rank); CREATE INDEX FOR (g:G) ON (g.rank)`

type clubEdge struct {
	source, target string // a variable is its label in lower case, and a number
	edgeType       string
	length         string
}

// comparison is a test of one variable's property against any of some values.
type comparison struct {
	variable, property, op string
	values                 []string
}

// meaning is a query that has yet to be worded.
type meaning struct {
	variables   []string
	links       []clubEdge
	comparisons []comparison
	// result is what is returned. With none, the query asks whether there is a match.
	result string
}

func labelOf(variable string) string { return strings.ToUpper(variable[:1]) }

func (d *dice) meaning() (m meaning) {
	m.variables = []string{pick(d, "p0", "p0", "g0")}
	for size := 1 + d.IntN(3); len(m.links) < size; {
		e := pick(d,
			clubEdge{"p", "p", "KNOWS", pick(d, "", "", "*1..2")}, clubEdge{"p", "g", "IN", ""},
			clubEdge{"g", "g", "UNDER", pick(d, "", "*", "*0..")}, clubEdge{"p", "t", "LIKES", ""})
		old, fresh := &e.source, &e.target
		if d.IntN(2) == 0 {
			old, fresh = fresh, old
		}
		if v := pick(d, m.variables...); v[:1] == *old {
			*old, *fresh = v, fmt.Sprint(*fresh, len(m.variables))
			m.variables, m.links = append(m.variables, *fresh), append(m.links, e)
		}
	}
	for i := range 1 + d.IntN(3) {
		v, other, n := pick(d, m.variables...), pick(d, m.variables...), pick(d, 0, 1, 2, 5, 8, 13)
		key := func(n int) string { return fmt.Sprintf("'%s%d'", labelOf(v), n) }
		choices := []comparison{
			{v, "_key", "=", []string{key(n)}}, {v, "_key", "=", []string{key(n), key(n + 3)}},
			{v, "rank", "=", []string{fmt.Sprint(n)}}, {v, "rank", "=", []string{fmt.Sprint(n), "4"}}, {v, "rank", "<", []string{"3"}},
			{v, "kind", "=", []string{fmt.Sprint(n % 7)}}, {v, "kind", "<", []string{"4"}}, {v, "kind", "=", []string{other + ".kind"}}, {v, "rank", "=", []string{other + ".rank"}},
		}
		// The first is selective, to keep the answers small.
		m.comparisons = append(m.comparisons, pick(d, choices[:min(len(choices), 5+9*i)]...))
	}
	v := pick(d, m.variables...)
	m.result = pick(d, "", "count(*)", v+".id", "DISTINCT "+v+".id", v+".id AS id ORDER BY id LIMIT 3")
	return m
}

// wording is one way to write a meaning.
type wording struct {
	*dice
	meaning
	bound, where []string
}

func shuffled[T any](d *dice, items []T) []T {
	items = slices.Clone(items)
	d.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	return items
}

func (d *dice) word(m meaning) string {
	w := &wording{dice: d, meaning: m}
	w.links, w.comparisons = shuffled(d, m.links), shuffled(d, m.comparisons)
	var text string
	var parts []string
	if d.IntN(4) == 0 {
		text = w.clause([]string{w.node(pick(d, m.variables...))}, false)
	}
	for i, e := range w.links {
		parts = append(parts, w.edge(e))
		// Only edges of one clause must differ, so those of one type stay together.
		parted := slices.ContainsFunc(w.links[:i+1], func(early clubEdge) bool {
			return slices.ContainsFunc(w.links[i+1:], func(late clubEdge) bool { return early.edgeType == late.edgeType })
		})
		if isLast := i == len(w.links)-1; isLast || !parted && d.IntN(2) == 0 {
			text, parts = text+w.clause(parts, isLast), nil
		}
	}
	if m.result != "" {
		return text + "RETURN " + m.result
	}
	return fmt.Sprintf(pick(d, "%sRETURN count(*) > 0", "%sWITH count(*) AS n RETURN 1 <= n", "RETURN EXISTS { %sRETURN 1 }", "RETURN COUNT { %sRETURN 1 } > 0"), text)
}

func (w *wording) edge(e clubEdge) string {
	if w.IntN(2) == 0 {
		return w.node(e.target) + "<-[:" + e.edgeType + e.length + "]-" + w.node(e.source)
	}
	return w.node(e.source) + "-[:" + e.edgeType + e.length + "]->" + w.node(e.target)
}

func (w *wording) node(v string) string {
	text := v + ":" + labelOf(v)
	if slices.Contains(w.bound, v) {
		text = pick(w.dice, v, v, text)
	} else if w.bound = append(w.bound, v); w.IntN(3) == 0 {
		text, w.where = v, append(w.where, text)
	}
	i := slices.IndexFunc(w.comparisons, func(c comparison) bool { return c.variable == v && c.op == "=" && len(c.values) == 1 && w.canTest(c) })
	if i >= 0 && w.IntN(2) == 0 {
		text += fmt.Sprintf(" {%s: %s}", w.comparisons[i].property, w.comparisons[i].values[0])
		w.comparisons = slices.Delete(w.comparisons, i, i+1)
	}
	return "(" + text + ")"
}

func (w *wording) canTest(c comparison) bool {
	other, _, isProperty := strings.Cut(c.values[0], ".")
	return slices.Contains(w.bound, c.variable) && (!isProperty || slices.Contains(w.bound, other))
}

func (w *wording) condition(c comparison) string {
	subject := c.variable + "." + c.property
	if c.op == "=" && w.IntN(2+len(c.values)%2*2) == 0 {
		return subject + " IN [" + strings.Join(c.values, ", ") + "]"
	}
	var alternatives []string
	for _, v := range c.values {
		alternatives = append(alternatives, pick(w.dice, subject+" "+c.op+" "+v, v+" "+strings.ReplaceAll(c.op, "<", ">")+" "+subject))
	}
	return "(" + strings.Join(alternatives, " OR ") + ")"
}

func (w *wording) clause(parts []string, isLast bool) string {
	w.comparisons = slices.DeleteFunc(w.comparisons, func(c comparison) bool {
		due := w.canTest(c) && (isLast || w.IntN(3) > 0)
		if due {
			w.where = append(w.where, w.condition(c))
		}
		return due
	})
	where := func(conditions []string) string {
		if len(conditions) == 0 {
			return "\n"
		}
		return " WHERE " + strings.Join(conditions, " AND ") + "\n"
	}
	conditions, text := shuffled(w.dice, w.where), "MATCH "+strings.Join(parts, ", ")
	if w.where = nil; w.IntN(2) == 0 {
		return text + where(conditions)
	}
	early := w.IntN(len(conditions) + 1)
	return text + where(conditions[:early]) + "WITH " + pick(w.dice, "*", strings.Join(w.bound, ", ")) + where(conditions[early:])
}

func TestWordingChangesNeitherRowsNorCost(t *testing.T) {
	const mostTimes, constant = 10, 200
	db, answered := testdb.New(t, club).DB, uint64(0)
	for seed := range 2 * *graphs {
		d := &dice{Rand: rand.New(rand.NewPCG(seed, 4))}
		m := d.meaning()
		var first []string
		byWork := map[int64]string{}
		least, most := int64(1<<62), int64(0)
		for i := range 8 {
			query := d.word(m)
			result := querytest.Query(t, db, query, gstore.MaxWork(50_000_000))
			if i == 0 {
				first = sortedRows(result)
			}
			require.Equal(t, first, sortedRows(result), "seed %d:\n%s\n\n%s", seed, query, byWork[least])
			work := result.Stats.Work
			byWork[work], least, most = query, min(least, work), max(most, work)
		}
		if most > mostTimes*least+constant {
			t.Errorf("seed %d: work %d for\n%s\nbut %d for\n%s", seed, most, byWork[most], least, byWork[least])
		}
		if len(first) > 0 && first[0] != "0" && first[0] != "false" {
			answered++
		}
	}
	assert.Greater(t, 2*answered, *graphs)
}
