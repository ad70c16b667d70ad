package acceptance

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

func advise(t *testing.T, db *testdb.DB, queries []string, budget int64, options ...gstore.QueryOption) gstore.Advice {
	t.Helper()
	advice, err := db.Advise(t.Context(), strings.NewReader(strings.Join(queries, "\n;")), gstore.AdviseOptions{Budget: budget}, options...)
	require.NoError(t, err)
	require.LessOrEqual(t, advice.Bytes, advice.Budget)
	require.Len(t, advice.Queries, len(queries))
	require.NotContains(t, strings.Join(advice.Statements, ""), "CONSTRAINT")
	return advice
}

// shop has 3,000 items, which have sold to 30 buyers.
func shop(t *testing.T) *testdb.DB {
	return testdb.New(t,
		"UNWIND range(0, 29) AS i CREATE (:Buyer {_key: 'b' + toString(i)})",
		`UNWIND range(0, 2999) AS i MATCH (b {_key: 'b' + toString(i % 30)})
		 CREATE (b)-[:BOUGHT {ref: i, at: i * 7 % 3001}]->(:Item {code: i, kind: i % 5, price: i * 13 % 3001})`)
}

func TestExplainAndAdviseAgreeOnEachKindOfIndex(t *testing.T) {
	t.Parallel()
	db := shop(t)
	for query, want := range map[string]string{
		"MATCH (i:Item {code: $n}) RETURN i.price":                                        "FOR (n:Item) ON (n.code)",
		"MATCH (i:Item) RETURN max(i.price)":                                              "FOR (n:Item) ON (n.price)",
		"MATCH (i:Item {kind: $n}) RETURN i.code ORDER BY i.price DESC LIMIT 3":           "FOR (n:Item) ON (n.kind, n.price)",
		"MATCH ()-[e:BOUGHT {ref: $n}]->(i) RETURN i.code":                                "FOR ()-[e:BOUGHT]-() ON (e.ref)",
		"MATCH (:Buyer {_key: 'b1'})-[e:BOUGHT]->(i:Item) RETURN i ORDER BY e.at LIMIT 3": "FOR (:Buyer)-[e:BOUGHT]->(n:Item) ON (n) ORDER BY e.at",
		"MATCH (:Buyer {_key: 'b1'})-[:BOUGHT]->(i:Item) RETURN i.code":                   "FOR (:Buyer)-[:BOUGHT]->(n:Item) ON (n)",
	} {
		plan, err := db.Explain(t.Context(), query, gstore.Params{"n": 2})
		require.NoError(t, err)
		require.Len(t, plan.Advice, 1, query)
		require.Contains(t, plan.Advice[0], want+" /*")
		advice := advise(t, db, []string{query}, 0, gstore.Params{"n": 2})
		require.Equal(t, plan.Advice, advice.Statements, query)
		require.True(t, advice.Queries[0].BoundedAfter, query)
	}
}

func TestNoLargeLabelIsOfferedAsABound(t *testing.T) {
	t.Parallel()
	db := shop(t)
	for query, statements := range map[string]int{"MATCH (i:Item) RETURN i.code": 0, "MATCH (b:Buyer) RETURN b": 1} {
		plan, err := db.Explain(t.Context(), query)
		require.NoError(t, err)
		require.Len(t, plan.Advice, statements, query)
		require.Len(t, advise(t, db, []string{query}, 0).Statements, statements, query)
	}
}

func TestATightBudgetGoesToWhatSavesTheMostAndItsFiguresHold(t *testing.T) {
	t.Parallel()
	db := shop(t)
	const byCode, byPrice = "MATCH (i:Item {code: 5}) RETURN i.kind", "MATCH (i:Item {price: 13}) RETURN i.kind"
	queries := []string{byCode, byPrice, byPrice}
	roomy := advise(t, db, queries, 0)
	require.Len(t, roomy.Statements, 2)

	advice := advise(t, db, queries, roomy.Bytes*2/3)
	require.Contains(t, advice.Statements[0], "ON (n.price)")
	require.Equal(t, []int{2, 3}, advice.Proposals[0].Serves)
	require.NotContains(t, strings.Join(advice.Statements, ""), "ON (n.code)")
	require.Equal(t, *advice.Queries[1].WorkBefore, db.Ask(byPrice).Work)
	db.MustExec(advice.Statements...)
	require.Equal(t, *advice.Queries[1].WorkAfter, db.Ask(byPrice).Work)
}

func TestNoQueryStopsTheAdviser(t *testing.T) {
	t.Parallel()
	const endless = "MATCH (a:Item), (b:Item), (c:Item) WHERE a.code * b.code + c.code = -%d RETURN count(*)"
	queries := []string{
		"MATCH (i:Item {code: 5}) SET i.sold = true",
		"MATCH (i:Item {price: $unknown}) RETURN i",
		"MATCH ()-[e:BOUGHT {ref: 7}]->(i) RETURN i",
		"RETURN 1 / 0",
		"SHOW INDEXES",
		fmt.Sprintf(endless, 1), fmt.Sprintf(endless, 2),
	}
	db := shop(t)
	advice := advise(t, db, queries, 0, gstore.MaxWork(50_000))
	require.Len(t, advice.Statements, 3)
	for i, note := range []string{"it writes", "$unknown has no value", "", "zero", "no query", "too dear", "too dear"} {
		require.Contains(t, advice.Queries[i].Note, note)
		require.Equal(t, note == "", advice.Queries[i].WorkAfter != nil, queries[i])
	}
	require.Empty(t, db.Ask("MATCH (i:Item {sold: true}) RETURN i").Rows)

	hurried := advise(t, db, []string{queries[0], queries[5]}, 0, gstore.Timeout(time.Millisecond))
	require.Len(t, hurried.Statements, 1)

	ctx, cancel := context.WithCancel(t.Context())
	_, err := db.Advise(ctx, strings.NewReader(queries[2]), gstore.AdviseOptions{}, gstore.OnProgress(func(gstore.Progress) { cancel() }))
	require.ErrorIs(t, err, context.Canceled)
}

func TestDearQueriesDoNotCrowdOutTheViewsOfOthers(t *testing.T) {
	t.Parallel()
	queries := []string{"MATCH (m:Movie)-[:CAST]->(a:Actor) WHERE m.minutes > 170 AND a.born < 1910 RETURN m.title"}
	for hops := range 5 {
		queries = append(queries, fmt.Sprintf("MATCH p = (:Award)-[*%d]-() RETURN count(DISTINCT p)", 5+hops))
	}
	advice, err := films(t).AdviseViews(t.Context(), strings.NewReader(strings.Join(queries, ";")), gstore.AdviseOptions{}, gstore.MaxWork(100_000))
	require.NoError(t, err)
	require.Len(t, advice.Views, 1)
	require.Equal(t, []int{1}, advice.Views[0].Serves)
}

func TestHeadroomRaisesOnlyFragileConstraints(t *testing.T) {
	t.Parallel()
	db := shop(t)
	found := discover(t, db, gstore.DiscoverOptions{Headroom: 1.1})
	limits := map[bool][]int64{}
	for _, f := range found.Findings {
		limits[f.Fragile] = append(limits[f.Fragile], f.Limit)
	}
	require.ElementsMatch(t, []int64{1, 1, 1, 1}, limits[false])
	require.ElementsMatch(t, []int64{33, 660, 110, 110}, limits[true])
	db.MustExec(found.Statements...)
	db.MustExec("MATCH (b {_key: 'b1'}) CREATE (b)-[:BOUGHT]->(:Item {kind: 1}), (:Buyer)")
}
