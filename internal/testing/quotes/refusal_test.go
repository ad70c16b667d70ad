package quotes

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

func years(t *testing.T) *testdb.DB {
	return testdb.New(t, "UNWIND range(1, 135) AS i CREATE (:Year {_key: 'y' + i, value: i})", "CREATE INDEX FOR (y:Year) ON (y)")
}

func TestARefusalNamesTheDearStepAndARemedy(t *testing.T) {
	db := years(t)
	db.MustExec("MATCH (a:Year), (b:Year) WHERE a.value < 9 AND b.value < 9 CREATE (a)-[:NEAR]->(b)")
	for query, parts := range map[string][]string{
		"MATCH (a:Year), (b:Year), (c:Year), (d:Year) WHERE a.value * b.value = c.value + d.value RETURN count(*)": {"(a:Year)", "narrower start"},
		"MATCH ({_key: 'y1'})-[:NEAR*]->(b) RETURN count(*)":                                                       {"more than can be counted", "follow every trail", "greatest length"},
		"RETURN size([i IN range(1, 1000) | size(range(i, 1000))])":                                                {"compute size(", "shorter lists"},
		"UNWIND range(1, 1000) AS i UNWIND range(1, 1000) AS j CREATE (:New)":                                      {"CREATE (:New)", "unwind range(1, 1000)", "shorter list"},
	} {
		_, err := db.Try(query, gstore.MaxQuote(100_000))
		require.ErrorIs(t, err, gstore.ErrRefused, query)
		for _, part := range parts {
			require.ErrorContains(t, err, part)
		}
	}
	require.Equal(t, []string{"0"}, db.Ask("MATCH (n:New) RETURN count(*)").Rows)
}

func TestASmallQueryIsQuotedExactlyUnderEveryVia(t *testing.T) {
	db := years(t)
	db.MustExec("CREATE VIEW every AS MATCH (y:Year)")
	const query = "MATCH (y:Year) WHERE y.value > $least RETURN y"
	params := gstore.Params{"least": 100}
	for _, via := range vias {
		plan, err := db.Explain(t.Context(), query, via, params)
		require.NoError(t, err)
		answer := db.Ask(query, via, params, gstore.MaxQuote(*plan.Quote))
		require.Len(t, answer.Rows, 35)
		require.Equal(t, *plan.Quote, answer.Work, "quoting adds nothing to the work")
		_, err = db.Try(query, via, params, gstore.MaxQuote(*plan.Quote-1))
		require.ErrorIs(t, err, gstore.ErrRefused)
	}
	plan, err := db.Explain(t.Context(), query)
	require.NoError(t, err)
	require.Nil(t, plan.Quote, "a parameter has no value")
}

func TestTheSizesOfValuesOutliveTheProcess(t *testing.T) {
	db := years(t)
	const query = "MATCH (y:Year) WHERE rand() < 2 AND y.note =~ '.*x.*' RETURN count(*)"
	before := quoteOf(t, db, query)
	db.MustExec("MATCH (y:Year) SET y.note = reduce(s = 'a', i IN range(1, 12) | s + s)")
	db.Reopen()
	work := db.Ask(query).Work
	require.Greater(t, work, 10*before)
	require.InDelta(t, 5.5, float64(quoteOf(t, db, query))/float64(work), 4.5)
}
