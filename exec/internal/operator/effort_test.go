package operator_test

import (
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/querytest"
)

// clique returns a database in which each of n nodes has an edge to each later one, and one more node has none.
func clique(t testing.TB, n int) *gstore.DB {
	db := querytest.Open(t)
	_, err := db.Exec(t.Context(), `
		UNWIND range(1, $n) AS i CREATE (:N {_key: toString(i), n: i});
		MATCH (a:N), (b:N) WHERE a.n < b.n CREATE (a)-[:T]->(b);
		CREATE ({_key: 'alone'})`, gstore.Params{"n": n})
	require.NoError(t, err)
	return db
}

func TestCancellationEndsWorkThatGivesNoRow(t *testing.T) {
	db := clique(t, 60)
	for _, query := range []string{
		"MATCH ({_key: '1'})-[es*]-({_key: '2'}) WHERE es[0] = es[1] RETURN 1",
		"MATCH p = shortestPath(({_key: '1'})-[*]-({_key: '2'})) WHERE reduce(sum = 0, n IN nodes(p) | sum + n.n) < 0 RETURN 1",
		"MATCH (a)--()--()--()--()--()--(b) WHERE a.n + b.n < 0 RETURN 1",
		"MATCH (a) WHERE EXISTS { (a)-[es*]-() WHERE es[0] = es[1] } RETURN 1",
		"UNWIND range(1, 9999) AS a UNWIND range(1, 9999) AS b UNWIND range(1, 9999) AS c WITH c WHERE c < 0 RETURN 1",
		"UNWIND range(1, 9999) AS a UNWIND range(1, 9999) AS b RETURN a ORDER BY a * b % 7919",
		"UNWIND range(1, 9999) AS a UNWIND range(1, 9999) AS b RETURN a, b, count(*)",
		"MATCH (), (), (), (), (), () WITH rand() AS r WHERE r < 0 RETURN 1",
		"MATCH (), (), (), (), (), () CREATE ()",
	} {
		// A busy machine can delay any one attempt.
		delay := time.Hour
		for attempt := 0; attempt < 5 && delay > 100*time.Millisecond; attempt++ {
			const timeout = 30 * time.Millisecond
			began := time.Now()
			_, err := querytest.Collect(db.Query(t.Context(), query, gstore.Timeout(timeout)))
			delay = time.Since(began) - timeout
			require.ErrorIs(t, err, context.DeadlineExceeded, query)
		}
		assert.Less(t, delay, 100*time.Millisecond, query)
	}
}

func TestWhatNothingReadsIsNotEnumerated(t *testing.T) {
	db := clique(t, 60)
	for query, want := range map[string]int64{
		"MATCH (a:N), (b:N), (c:N) MATCH (d:N), (e:N) WITH a, b OPTIONAL MATCH (f:N), (g:N) RETURN count(a)": 60 * 60 * 60 * 60 * 60 * 60 * 60,
		"MATCH ({_key: '1'})-[*]-(b) RETURN count(DISTINCT b)":                                               60,
		"MATCH ({_key: '1'})-[*]-(b) WITH b SKIP 5 LIMIT 5 RETURN count(*)":                                  5,
		"MATCH (a:N) WHERE NOT (a)-[*]-({_key: 'alone'}) RETURN count(*)":                                    60,
	} {
		assert.Equal(t, [][]any{{want}}, querytest.Query(t, db, query, gstore.MaxReads(10_000)).Rows, query)
	}
}

// repeated returns a format filled in with each number from 1 to n, and with the one before it.
func repeated(n int, format string) string {
	var text strings.Builder
	for i := 1; i <= n; i++ {
		text.WriteString(strings.NewReplacer("#", fmt.Sprint(i), "@", fmt.Sprint(i-1)).Replace(format))
	}
	return text.String()
}

func TestLongStatementsAreLinear(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(256 << 10))
	for name, statement := range map[string]func(n int) string{
		"nodes": func(n int) string { return "CREATE (n0)" + repeated(n, ", (n# {i: #})<-[:T]-(n@)") },
		"creates": func(n int) string {
			return "CREATE (n0)" + repeated(n, " CREATE (n#)") + repeated(n, " CREATE (n#)-[:T]->(n@)")
		},
		"merges": func(n int) string { return repeated(n, "MERGE (n# {_key: '#'}) ") + repeated(n, "SET n#.i = # ") },
		"withs": func(n int) string {
			return "UNWIND [1, 2] AS v0" + repeated(n, " WITH v@ + 1 AS v# ORDER BY v#") + " RETURN 1"
		},
		"stars": func(n int) string { return "WITH 0 AS v0" + repeated(n, " WITH *, v@ + 1 AS v#") + " RETURN *" },
		"matches": func(n int) string {
			return "CREATE (n0) WITH n0" + repeated(n, " MATCH (n0) OPTIONAL MATCH (n@)-->(n#)") + " RETURN 1"
		},
		"unions": func(n int) string { return "RETURN 0 AS v" + repeated(n, " UNION RETURN # AS v") },
		"subqueries": func(n int) string {
			return "WITH 0 AS v0" + repeated(n, " UNWIND [COUNT { RETURN v@ }] AS v#") + " RETURN 1"
		},
	} {
		// Allocation follows the work, and unlike time it does not depend on the machine.
		allocated := func(n int) float64 {
			db, text := querytest.Open(t), statement(n)
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			began := time.Now()
			querytest.Query(t, db, text)
			runtime.ReadMemStats(&after)
			t.Logf("%s × %d took %v", name, n, time.Since(began))
			return float64(after.TotalAlloc - before.TotalAlloc)
		}
		assert.Less(t, allocated(5000)/allocated(500), 20.0, name)
	}
}

func TestExplainNamesEachOperator(t *testing.T) {
	plan, err := clique(t, 3).Explain(t.Context(), `
		UNWIND $keys AS key MATCH p = (a {_key: key})-[:T*1..2]->(b)
		OPTIONAL MATCH (b)-->(c) WHERE COUNT { (c)--() } > 1
		WITH p, count(c) AS n ORDER BY n LIMIT $n
		MERGE (m:M) SET m.n = n RETURN DISTINCT p`)
	require.NoError(t, err)
	assert.Nil(t, plan.Bound)
	assert.Regexp(t, "(?s)"+strings.Join([]string{
		`unwind \$keys as key`, `MATCH \(a\)`, "follow every trail", "make the path p", "optional", `MATCH \(b\)-->\(c\)`, "subquery", "filter COUNT",
		`group, and aggregate count\(c\)`, "sort by n, keeping only the top rows", `limit \$n`, "wait", `MERGE \(m:M\)`, "SET m.n = n", "drop repeated rows",
	}, ".*"), strings.Join(plan.Steps, "\n"))
}

func BenchmarkTwoHops(b *testing.B) {
	statement, err := clique(b, 8).Prepare("MATCH ({_key: $key})-[:T]->()-[:T]->(c) RETURN count(c)")
	require.NoError(b, err)
	params := gstore.Params{"key": "1"}
	b.ReportAllocs()
	for b.Loop() {
		if _, err := statement.Exec(b.Context(), params); err != nil {
			b.Fatal(err)
		}
	}
}
