//go:build unix

package durability

import (
	"fmt"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/testing/testdb"
)

// growths are inputs of any size n. The usual size is at the top of what people write.
var growths = []struct {
	name   string
	usual  int
	script func(n int) string
}{
	{"an IN list", 1000, func(n int) string {
		return fmt.Sprintf("UNWIND range(1, %d) AS i CREATE (:N {i: i}); MATCH (n:N) WHERE n.i IN [%s] RETURN count(n)", n, series(n, "%d", ", "))
	}},
	{"an IN list on an index and a view", 1000, func(n int) string {
		return fmt.Sprintf(`UNWIND range(1, %d) AS i CREATE (:N {i: i})-[:T]->(:M); CREATE INDEX FOR (n:N) ON (n.i);
			CREATE VIEW v AS MATCH (n:N)-[:T]->(:M) WHERE n.i IN [%s]; MATCH (n:N)-[:T]->(:M) WHERE n.i IN [%[2]s] RETURN count(n)`, n, series(n, "%d", ", "))
	}},
	{"a script", 200, func(n int) string { return series(n, "CREATE (:N {i: %d})", ";\n") }},
	{"a script in one transaction", 200, func(n int) string {
		return "BEGIN; CREATE (:H {_key: 'h'}); " + series(n, "MATCH (h {_key: 'h'}) CREATE (h)-[:T]->(:N {i: %d})", ";\n") + "; COMMIT"
	}},
	{"clauses", 200, func(n int) string { return "CREATE (h) " + series(n, "CREATE (n%d:N) CREATE (h)-[:T]->(n%[1]d)", "\n") }},
	{"properties", 200, func(n int) string {
		return "CREATE (:N {" + series(n, "p%d: 1", ", ") + "}); MATCH (n:N) RETURN n"
	}},
	{"columns", 200, func(n int) string {
		return "CREATE (:N {" + series(n, "p%d: 1", ", ") + "}); MATCH (n:N) RETURN " + series(n, "n.p%d", ", ")
	}},
	{"assignments", 200, func(n int) string { return "CREATE (:N); MATCH (n:N) SET " + series(n, "n.p%d = 1", ", ") }},
	{"labels", 200, func(n int) string { return "CREATE " + series(n, "(:L%d)", ", ") + "; MATCH (n) RETURN labels(n)" }},
	{"labels on one node", 100, func(n int) string { return "CREATE (" + series(n, ":L%d", "") + "); MATCH (n) RETURN labels(n)" }},
	{"labels, each in a commit", 100, func(n int) string { return series(n, "CREATE (:L%d)", "; ") }},
	{"types", 100, func(n int) string {
		return "CREATE (h), " + series(n, "(h)-[:T%d]->()", ", ") + "; MATCH ()-->() RETURN count(*)"
	}},
	{"views", 30, func(n int) string {
		return "CREATE (:A {i: 0})-[:T]->(:B); " + series(n, "CREATE VIEW v%d AS MATCH (a:A {i: %[1]d})-[:T]->(:B)", "; ") +
			"; CREATE (:A {i: 1})-[:T]->(:B); MATCH (a:A {i: 1})-[:T]->(:B) RETURN a"
	}},
	{"indexes", 30, func(n int) string {
		return "CREATE (:A {p0: 0}); " + series(n, "CREATE INDEX i%d FOR (a:A) ON (a.p%[1]d)", "; ") + "; CREATE (:A {p1: 1})"
	}},
}

func processorTime(t testing.TB) time.Duration {
	var usage syscall.Rusage
	require.NoError(t, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

// cost runs a script in a new database.
func cost(t testing.TB, script string) (bytes float64, took time.Duration) {
	db := testdb.New(t)
	before, began := allocated(), processorTime(t)
	require.NoError(t, errorOf(db.Exec(t.Context(), script)))
	return float64(allocated() - before), processorTime(t) - began
}

// What is linear takes ten times as much at ten times the size, and what is quadratic a hundred.
func TestMemoryIsLinearBelowTheLimits(t *testing.T) {
	for _, g := range growths {
		usual, _ := cost(t, g.script(shortened(g.usual)))
		large, _ := cost(t, g.script(10*shortened(g.usual)))
		assert.Less(t, large/usual, 25.0, g.name)
	}
}

func BenchmarkTenTimesTheSize(b *testing.B) {
	for _, g := range growths {
		b.Run(g.name, func(b *testing.B) {
			var bytes, seconds [2]float64
			for b.Loop() {
				for i, n := range []int{g.usual, 10 * g.usual} {
					allocated, took := cost(b, g.script(n))
					bytes[i], seconds[i] = bytes[i]+allocated, seconds[i]+took.Seconds()
				}
			}
			b.ReportMetric(bytes[1]/bytes[0], "x-bytes")
			b.ReportMetric(seconds[1]/seconds[0], "x-time")
			b.ReportMetric(1000*seconds[1]/float64(b.N), "ms-large")
		})
	}
}
