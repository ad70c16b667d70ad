package operator_test

import (
	"errors"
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

// fallible is a condition that fails for some matches. Where it does, whether it holds is ignored.
type fallible struct {
	text    string
	outcome func(binding) (holds, fails bool)
}

func (d *dice) fallible(g *naiveGraph, c randomClause) fallible {
	a, b := pick(d, c.nodeVariables()...), pick(d, c.nodeVariables()...)
	n := func(row binding, name string) int { return g.nodes[row[name][0]].n }
	// next tells whether an edge leads from a to a node with this n.
	next := func(row binding, n int) bool {
		return slices.ContainsFunc(g.edges, func(e naiveEdge) bool { return e.source == row[a][0] && g.nodes[e.target].n == n })
	}
	choices := []fallible{
		{"6 / @a.n > 3", func(row binding) (bool, bool) { return n(row, a) == 1, n(row, a) == 0 }},
		{"6 / (@a.n - 2) < 0", func(row binding) (bool, bool) { return true, n(row, a) == 2 }},
		{"6 / (@a.n + @b.n) > 2", func(row binding) (bool, bool) { return n(row, a)+n(row, b) <= 2, n(row, a)+n(row, b) == 0 }},
		{"@b.n = 2 / @a.n", func(row binding) (bool, bool) { return n(row, a)*n(row, b) == 2, n(row, a) == 0 }},
		{"@b._key = toString(2 / @a.n)", func(row binding) (bool, bool) { return n(row, a)*row[b][0] == 2, n(row, a) == 0 }},
		{pick(d, "@a.n = 1 / ($two - 2)", "@a._key = 1 / ($two - 2)", "@a.n IN $two"), func(binding) (bool, bool) { return false, true }},
		{"COUNT { (@a)-->(z) WHERE 6 / z.n > 3 } + 0 > 0", func(row binding) (bool, bool) { return next(row, 1), next(row, 0) }},
		{"EXISTS { (@a)-->(z) WHERE 6 / z.n > 3 }", func(row binding) (bool, bool) { return next(row, 1), next(row, 0) && !next(row, 1) }},
	}
	for _, path := range c.paths {
		for _, e := range path.edges {
			text := "1 / " + e.name + ".w = 1"
			if e.varies {
				text = "all(x IN " + e.name + " WHERE 1 / x.w = 1)"
			}
			light := func(id int) bool { return g.edges[id].w == 0 }
			onEdges := fallible{text, func(row binding) (bool, bool) { return true, slices.ContainsFunc(row[e.name], light) }}
			choices = append(choices, onEdges, onEdges)
		}
	}
	chosen := pick(d, choices...)
	chosen.text = strings.NewReplacer("@a", a, "@b", b).Replace(chosen.text)
	return chosen
}

// candidates returns the matches for which all conditions hold, and those for which some fail and the rest hold.
func candidates(rows []binding, conditions []fallible) (clean, failing []binding) {
	for _, row := range rows {
		rejected, failed := false, false
		for _, c := range conditions {
			holds, fails := c.outcome(row)
			rejected, failed = rejected || !holds && !fails, failed || fails
		}
		switch {
		case rejected:
		case failed:
			failing = append(failing, row)
		default:
			clean = append(clean, row)
		}
	}
	return clean, failing
}

func distinctRows(rows []binding, name string) (texts []string) {
	for _, row := range rows {
		texts = append(texts, rowText(row, []string{name}, nil))
	}
	return slices.Compact(slices.Sorted(slices.Values(texts)))
}

// outcome runs a query in each way that does not refuse it, requires the same of all, and returns that.
func outcome(t *testing.T, db *gstore.DB, g *naiveGraph, query string) (rows []string, failed bool) {
	for _, via := range []gstore.Via{gstore.ViaGraph, gstore.ViaAuto, gstore.ViaBounded, gstore.ViaViews} {
		result, err := querytest.Collect(db.Query(t.Context(), query, via, two))
		if errors.Is(err, gstore.ErrRefused) && (via == gstore.ViaBounded || via == gstore.ViaViews) {
			continue
		}
		if err != nil {
			require.ErrorIs(t, err, gstore.ErrEvaluation, "via %s:\n%s;\n%s", via, g, query)
			require.NotRegexp(t, `\b_\.`, err.Error(), "the message must show the user's variable")
			result.Rows = nil
		}
		if via == gstore.ViaGraph {
			rows, failed = sortedRows(result), err != nil
		}
		assert.Equal(t, failed, err != nil, "via %s:\n%s;\n%s", via, g, query)
		assert.True(t, failed || err != nil || slices.Equal(rows, sortedRows(result)), "via %s:\n%s;\n%s", via, g, query)
	}
	return rows, failed
}

func TestAConditionFailsOnlyForWhatAllTheRestAccepts(t *testing.T) {
	spared, raised := 0, 0
	for seed := range *graphs / 6 {
		d := &dice{Rand: rand.New(rand.NewPCG(seed, 2))}
		g := d.graph()
		db := testdb.New(t, g.String()+";"+catalog).DB
		for range 30 {
			c := d.clause()
			c.optional = false
			for i := range c.paths {
				c.paths[i].shortest = false
			}
			rows := g.evaluate([]randomClause{c})
			if g.work > tooMuchWork || len(rows) > 200 {
				continue
			}
			conditions := []fallible{d.fallible(g, c), d.fallible(g, c)}[:pick(d, 1, 1, 2)]
			texts := slices.DeleteFunc([]string{c.where.text, conditions[0].text, conditions[len(conditions)-1].text}[:1+len(conditions)], func(s string) bool { return s == "" })
			d.Shuffle(len(texts), func(i, j int) { texts[i], texts[j] = texts[j], texts[i] })
			c.where.text = strings.Join(texts, " AND ")
			clean, failing := candidates(rows, conditions)
			compareFailures(t, db, g, c.String(), pick(d, c.nodeVariables()...), clean, failing)
			raised, spared = raised+min(1, len(failing)), spared+min(1, len(clean))*(1-min(1, len(failing)))
		}
	}
	assert.Greater(t, min(spared, raised), int(*graphs/4))
}

func compareFailures(t *testing.T, db *gstore.DB, g *naiveGraph, match, name string, clean, failing []binding) {
	want := distinctRows(clean, name)
	check := func(query string, fails bool, right func(rows []string) bool) {
		rows, failed := outcome(t, db, g, query)
		assert.True(t, failed == fails && (failed || right(rows)), "%s;\n%s\nfailed: %v, rows: %v", g, query, failed, rows)
	}
	check(match+" RETURN count(*)", failing != nil, func(rows []string) bool { return rows[0] == fmt.Sprint(len(clean)) })
	check(match+" RETURN 0, "+name+".id", failing != nil, func(rows []string) bool { return len(rows) == len(clean) && slices.Equal(slices.Compact(rows), want) })
	check(match+" RETURN MATCHES", failing != nil, func(rows []string) bool {
		return len(slices.DeleteFunc(rows, func(row string) bool { return !strings.HasPrefix(row, "'"+name+"'") })) == len(want)
	})
	// A match need not be looked at once another has given the same row.
	checkDistinct := func(query string, mustFail bool, want ...string) {
		rows, failed := outcome(t, db, g, query)
		assert.True(t, failed && failing != nil || !failed && !mustFail && slices.Equal(rows, want), "%s;\n%s\nfailed: %v, rows: %v", g, query, failed, rows)
	}
	checkDistinct(match+" RETURN DISTINCT 0, "+name+".id", len(distinctRows(slices.Concat(clean, failing), name)) > len(want), want...)
	checkDistinct("RETURN EXISTS { "+match+" }", failing != nil && clean == nil, fmt.Sprint(clean != nil))
}

func TestAConditionOfASimulationFailsOnlyForWhatIsInIt(t *testing.T) {
	outcomes := map[bool]int{}
	for seed := range *graphs / 4 {
		g := (&dice{Rand: rand.New(rand.NewPCG(seed, 3))}).graph()
		db := testdb.New(t, g.String()+";"+catalog).DB
		for _, pattern := range []string{
			"SIMULATION (a)-[:S]->(b)", "SIMULATION (b:A)-[:T]->(a)-[:S]->()", "SIMULATION (a)-->(b)-->(a)", "DUAL SIMULATION (b)-[:S]->(a)", "DUAL SIMULATION (a:A)-[:T]-(b:B)",
		} {
			guarded := "MATCH " + pattern + " WHERE a.n <= 1 RETURN "
			fails := slices.Contains(sortedRows(querytest.Query(t, db, guarded+"a.n")), "0")
			for _, result := range []string{"MATCHES", "a.id", "b.id", "count(DISTINCT b)"} {
				query := "MATCH " + pattern + " WHERE 6 / a.n > 3 RETURN " + result
				rows, failed := outcome(t, db, g, query)
				if outcomes[failed]++; assert.Equal(t, fails, failed, "%s;\n%s", g, query) && !failed {
					assert.Equal(t, sortedRows(querytest.Query(t, db, guarded+result)), rows, "%s;\n%s", g, query)
				}
			}
		}
	}
	assert.Len(t, outcomes, 2)
}
