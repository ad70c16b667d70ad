package everyday

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

func items(t *testing.T) *testdb.DB {
	return testdb.New(t, `CREATE (kind:Kind {_key: 'kind'}) WITH kind UNWIND range(1, 1000) AS i CREATE (:Item {k: i, other: i})-[:OF]->(kind)`,
		"CREATE INDEX FOR (n:Item) ON (n.k)")
}

func TestExplainEstimatesRowsAndSaysScanOfWhatScans(t *testing.T) {
	db := items(t)
	for _, c := range []struct {
		query string
		rows  int64 // of its first step
		scans bool
	}{
		{"MATCH (n:Item) RETURN n", 1000, true},
		{"MATCH (n) RETURN n", 1001, true},
		{"MATCH (n:Item) WHERE n.other > 990 RETURN n", 300, true},
		{"MATCH (n:Item) RETURN n.k ORDER BY n.k", 1000, true},
		{"MATCH (n:Item) WHERE n.k > 990 RETURN n", 10, false},
		{"MATCH (n:Item {k: 5}) RETURN n", 1, false},
		{"MATCH (n:Item) RETURN n ORDER BY n.k LIMIT 3", 1000, false},
		{"MATCH (n:Item) RETURN count(n)", 1000, false},
	} {
		plan, err := db.Explain(t.Context(), c.query)
		require.NoError(t, err)
		assert.InEpsilon(t, c.rows, plan.Operators[0].EstimatedRows, 0.2, c.query)
		assert.Equal(t, c.scans, strings.Contains(plan.String(), "scan"), c.query)
		assert.Equal(t, c.scans, db.Ask(c.query).Reads.Nodes >= 1000, c.query)
		assert.Nil(t, plan.Operators[0].Actual)
	}
}

func TestExplainAdvisesAQueryWithAListParameter(t *testing.T) {
	plan, err := items(t).Explain(t.Context(), "MATCH (n:Item) WHERE n.other IN $some RETURN n", gstore.Params{"some": []int{1, 2}})
	require.NoError(t, err)
	require.Contains(t, fmt.Sprint(plan.Advice), "other")
}

func TestAProfileAccountsForAllTheWorkOfItsQuery(t *testing.T) {
	db := items(t)
	for _, query := range []string{
		"MATCH (n:Item) WHERE n.other % 100 = 0 RETURN n.k ORDER BY n.other",
		"MATCH (n:Item) OPTIONAL MATCH (n)-[:OF]->(kind) RETURN n.k, count(kind) ORDER BY n.k LIMIT 3",
		"MATCH (a:Item), (b:Item) WHERE a.other = b.other + 990 RETURN a.k",
		"MATCH (n:Item) WHERE n.k < 4 RETURN COUNT { (n)-->() }",
	} {
		answer := ask(t, db.DB, query)
		plan, err := db.Profile(t.Context(), query)
		require.NoError(t, err)
		var work int64
		var last *gstore.Actual
		for i, op := range plan.Operators {
			// The figures of a step include those of the steps inside it.
			if require.NotNil(t, op.Actual, "step %d of %s", i, query); op.Depth == 0 {
				work, last = work+op.Actual.Work, op.Actual
			}
		}
		assert.Equal(t, answer.Work, *plan.Work, query)
		// No step is shown for handing out a row, or for asking whether one of its conditions has failed.
		assert.InDelta(t, answer.Work-last.Rows, work, float64(last.Rows), query)
		assert.Len(t, answer.rows, int(last.Rows), query)

		statement := ask(t, db.DB, "PROFILE "+query)
		assert.Contains(t, statement.rows, []any{fmt.Sprint("work: ", answer.Work)})
		assert.Equal(t, answer.Reads, statement.Reads, query)
	}
}

func TestAProfileWritesAndAnExplanationDoesNot(t *testing.T) {
	db := items(t)
	const write, count = "MATCH (n:Item) WHERE n.k <= 3 CREATE (:Copy)", "MATCH (c:Copy) RETURN count(c)"
	ask(t, db.DB, "EXPLAIN "+write)
	require.Equal(t, []string{"0"}, db.Ask(count).Rows)
	require.Equal(t, int64(3), ask(t, db.DB, "PROFILE "+write).Changes.NodesCreated)
	plan, err := db.Profile(t.Context(), write)
	require.NoError(t, err)
	require.Equal(t, int64(3), plan.Operators[0].Actual.Rows)
	require.Equal(t, []string{"6"}, db.Ask(count).Rows)

	_, err = db.Profile(t.Context(), "UNWIND [1, 0] AS i CREATE (:Copy {k: 1 / i})")
	require.ErrorIs(t, err, gstore.ErrEvaluation)
	require.Error(t, db.View(t.Context(), func(tx *gstore.Tx) error {
		_, err := collect(tx.Query(t.Context(), "PROFILE "+write))
		return err
	}))
	require.Equal(t, []string{"6"}, db.Ask(count).Rows)
}

func TestMaxWorkStopsJustWhatPassesItInEveryWay(t *testing.T) {
	db := items(t)
	db.MustExec("CREATE INDEX () -> (Item, *)", "CREATE INDEX () -> (Kind, *)", "CREATE VIEW kinds AS MATCH (n:Item)-[:OF]->(k:Kind)")
	for _, query := range []string{"MATCH (n:Item)-[:OF]->(k:Kind) RETURN n.other", "UNWIND range(1, 1000) AS i RETURN sum(i)"} {
		for _, via := range []gstore.Via{gstore.ViaAuto, gstore.ViaGraph, gstore.ViaViews, gstore.ViaBounded} {
			r := ask(t, db.DB, query, via)
			require.GreaterOrEqual(t, r.Work, r.reads()+1000)
			require.Equal(t, r.rows, ask(t, db.DB, query, via, gstore.MaxWork(r.Work)).rows)
			_, err := db.Try(query, via, gstore.MaxWork(r.Work-1))
			require.ErrorIs(t, err, gstore.ErrRefused, "%s via %s", query, via)
		}
	}
	_, err := db.Exec(t.Context(), "MATCH (n:Item) SET n.other = 0", gstore.MaxWork(1500))
	require.ErrorIs(t, err, gstore.ErrRefused)
	require.Equal(t, []string{"0"}, db.Ask("MATCH (n:Item {other: 0}) RETURN count(n)").Rows)
}
