package operator_test

import (
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/querytest"
)

var graphs = flag.Uint64("graphs", 100, "how many random graphs to query")

const catalog = `
	CREATE INDEX () -> (A, *); CREATE INDEX (A) -> (A, *); CREATE CONSTRAINT (B) -> (A, 9); CREATE INDEX (A) -> (B, *);
	CREATE INDEX FOR ()-[:S]->(n) ON (n); CREATE INDEX FOR ()<-[:S]-(n) ON (n); CREATE INDEX FOR ()-[:T]->(n) ON (n);
	CREATE VIEW s AS MATCH ()-[:S]->(); CREATE VIEW t AS MATCH (:A)-[:T]->(); CREATE VIEW b AS MATCH (:B)`

// query returns a query that reads some of the variables of its clauses, and its rows.
func (d *dice) query(g *naiveGraph) (text string, rows []string) {
	var (
		clauses []randomClause
		names   []string
		items   = []string{"0"}
		isList  = map[string]bool{}
	)
	for range 1 + d.IntN(3) {
		c := d.clause()
		clauses, names = append(clauses, c), append(names, c.variables()...)
		text += c.String() + pick(d, "\n", "\n", "\n", "\nWITH *\n", "\nWITH * ORDER BY "+names[0]+"\n")
		for _, path := range c.paths {
			for _, e := range path.edges {
				isList[e.name] = e.varies
			}
		}
	}
	slices.Sort(names)
	names = slices.DeleteFunc(slices.Compact(names), func(string) bool { return d.IntN(3) > 0 })
	for _, name := range names {
		if isList[name] {
			items = append(items, "[x IN "+name+" | x.id]")
		} else {
			items = append(items, name+".id")
		}
	}
	for _, row := range g.evaluate(clauses) {
		rows = append(rows, rowText(row, names, isList))
	}
	if slices.Sort(rows); d.IntN(3) == 0 {
		return text + "RETURN DISTINCT " + strings.Join(items, ", "), slices.Compact(rows)
	}
	return text + "RETURN " + strings.Join(items, ", "), rows
}

func rowText(row binding, names []string, isList map[string]bool) string {
	text := "0"
	for _, name := range names {
		switch value := row[name]; {
		case value == nil:
			text += " | null"
		case isList[name]:
			text += " | " + strings.ReplaceAll(fmt.Sprint(value), " ", ", ")
		default:
			text += fmt.Sprint(" | ", value[0])
		}
	}
	return text
}

func TestRandomQueriesEqualNaiveEvaluation(t *testing.T) {
	answered := map[gstore.Via]int{}
	for seed := range *graphs {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			d := &dice{Rand: rand.New(rand.NewPCG(seed, 0))}
			g, db := d.graph(), querytest.Open(t)
			_, err := db.Exec(t.Context(), g.String()+";"+catalog)
			require.NoError(t, err)
			for range 40 {
				if query, want := d.query(g); g.work <= tooMuchWork {
					compareWays(t, db, g.String()+";\n"+query, query, want, answered)
				}
			}
		})
	}
	t.Log("queries answered by each way:", answered)
	require.Len(t, answered, 4)
}

// compareWays runs a query in each way that does not refuse it.
func compareWays(t *testing.T, db *gstore.DB, script, query string, want []string, answered map[gstore.Via]int) {
	for _, via := range []gstore.Via{gstore.ViaGraph, gstore.ViaAuto, gstore.ViaBounded, gstore.ViaViews} {
		result, err := querytest.Collect(db.Query(t.Context(), query, via))
		if errors.Is(err, gstore.ErrRefused) && (via == gstore.ViaBounded || via == gstore.ViaViews) {
			continue
		}
		message := fmt.Sprintf("via %s:\n%s", via, script)
		require.NoError(t, err, message)
		got := slices.Sorted(slices.Values(querytest.Notation{}.Rows(result.Rows)))
		require.Equal(t, want, got, message)
		reads := result.Stats.Reads
		if bound := result.Stats.Bound; bound != nil {
			require.LessOrEqual(t, reads.Nodes, bound.Nodes, message)
			require.LessOrEqual(t, reads.Edges, bound.Edges, message)
		}
		if via == gstore.ViaViews {
			require.Zero(t, reads.Nodes+reads.Edges, message)
		}
		answered[via]++
	}
}
