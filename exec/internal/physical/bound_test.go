package physical_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/querytest"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

// hub has a node with 300 neighbours, each of which leads back to it and on to the next: 900 edges in all.
func hub(t *testing.T, more ...string) *testdb.DB {
	return testdb.New(t, append([]string{
		"CREATE (h:N {_key: 'hub'}) WITH h UNWIND range(0, 299) AS i CREATE (h)-[:T]->(:N {_key: toString(i), i: i})-[:T]->(h)",
		"UNWIND range(0, 299) AS i MATCH (a {_key: toString(i)}), (b {_key: toString((i + 1) % 300)}) CREATE (a)-[:T]->(b)",
		"CREATE INDEX FOR (:N)-[:T]->(n:N) ON (n)",
	}, more...)...)
}

// boundOf runs a query within its bound, and returns that.
func boundOf(t *testing.T, db *testdb.DB, query string) gstore.Bound {
	t.Helper()
	stats := querytest.Query(t, db.DB, query, gstore.ViaBounded).Stats
	require.LessOrEqual(t, stats.Reads.Nodes, stats.Bound.Nodes, query)
	require.LessOrEqual(t, stats.Reads.Edges, stats.Bound.Edges, query)
	return *stats.Bound
}

const fromHub = "MATCH (h:N {_key: 'hub'})"

func TestBoundsOnASkewedGraph(t *testing.T) {
	db := hub(t)
	// The 300 longest lists are the hub's and 299 others.
	const second = 300 + 2*299
	for query, edges := range map[string]int64{
		"-[:T]->(:N)-[:T]->(:N)-[:T]->(c:N) RETURN DISTINCT c":                           300 + second + 900,
		"-[:T]->()-[:T]->()-[:T]->(c) RETURN DISTINCT c":                                 300 + second + 900,
		"-[:T*1..3]->(c) RETURN DISTINCT c":                                              900,
		"-[:T*1..3]->(c) RETURN count(*)":                                                900,
		"-[:T]->(a) WITH a ORDER BY a.i MATCH (a)-[:T]->(b) RETURN a, b":                 300 + second,
		"-[:T]->(a) WITH collect(a) AS l UNWIND l AS a MATCH (a)-[:T]->(b) RETURN a, b":  300 + second,
		"-[:T]->(a) WITH collect(a) AS l RETURN [a IN l | [(a)-[:T]->(b) | b.i]]":        300 + second,
		"-[:T]->(a)-[:T]->(b) WITH DISTINCT b OPTIONAL MATCH (b)-[:T]->(c) RETURN b, c":  300 + second + 900,
		"-[:T]->(a)-[:T]->(b) WITH a, b ORDER BY a.i MATCH (b)-[:T]->(c) RETURN a, b, c": 300 + second + 900,
		"-[:T]->(a:N) RETURN a LIMIT 5":                                                  5,
		" WHERE (h)-[:T]->(:N) RETURN h":                                                 1,
	} {
		bound := boundOf(t, db, fromHub+query)
		require.Equal(t, edges, bound.Edges, query)
		require.Equal(t, gstore.HoldsNow, bound.Holds, query)
	}
}

// Random graphs seldom bring these rules to their limits.
func TestBoundsThatAreNearlyReached(t *testing.T) {
	db := testdb.New(t,
		`CREATE (a {_key: 'a'}), (b {_key: 'b'}), (c {_key: 'c'}), (d {_key: 'd'}), (a)-[:U]->(b), (a)-[:U]->(c), (b)-[:S]->(d), (c)-[:S]->(d),
			(d)-[:V]->(a), (d)-[:V]->(b), (d)-[:V]->(c), (a)-[:TWIN]->(d), (a)-[:TWIN]->(d), (a)-[:TWIN]->(d), (a)-[:P]->(a)`,
		"UNWIND range(1, 16) AS i CREATE (:A {few: i <= 4})", "MATCH (x:A {few: false}), (y:A {few: false}) CREATE (x)-[:DENSE]->(y)",
		"CREATE INDEX FOR (n:A) ON (n.few)", "CREATE INDEX FOR ()-[:U]->(n) ON (n)", "CREATE INDEX FOR ()-[:S]->(n) ON (n)",
		"CREATE INDEX FOR ()-[:V]->(n) ON (n)", "CREATE INDEX FOR ()-[:TWIN]->(n) ON (n)", "CREATE INDEX FOR ()-[:P]->(n) ON (n)")
	const oneRead = ", EXISTS { (x)-[:P]->() }"
	for _, query := range []string{
		"MATCH (x:A {few: true})-[:NONE|P]-(y:A {few: true}) RETURN x, y",
		"MATCH (x:A {few: false})-[:DENSE]->(y:A {few: false}) RETURN x, y",
		"MATCH ({_key: 'a'})-[e:TWIN]->(x)<-[:TWIN]-({_key: 'a'}) RETURN e" + oneRead,
		"MATCH (x) WHERE x._key IN ['a', 'b', 'c', 'd'] OPTIONAL MATCH (x)-[:U]->(y) RETURN y" + oneRead,
		"MATCH ({_key: 'a'})-[:U]->(b) WITH collect(b) AS l UNWIND [1, 2, 3] AS i UNWIND l AS x RETURN i" + oneRead,
		"MATCH (x)-[:S]->(d) WHERE x._key IN ['b', 'c'] WITH DISTINCT x, d MATCH (d)-[:V]->(w) RETURN x, w",
		"MATCH (x {_key: 'd'})-[:V]->(y) WITH collect(y) AS l MATCH (x) WHERE x IN l RETURN x" + oneRead,
		"MATCH (y {_key: 'a'}) UNWIND [1, 2] AS i WITH i, [y, y][..2] AS l MATCH (x) WHERE x IN l MATCH (x)-[:U]->(z) RETURN i, z",
		"MATCH ({_key: 'a'})-[:U]->(b) WITH collect(b) AS l UNWIND l + l AS x RETURN x" + oneRead,
		"MATCH (x) WHERE x._key IN ['b', 'c'] MATCH shortestPath((x)-[:S*1..2]->(d)) WITH x, d ORDER BY x._key MATCH (d)-[:V]->(w) RETURN x, w",
		"MATCH (x) WHERE x._key IN ['a', 'b'] OPTIONAL MATCH (x)-[:U]->(y) WITH DISTINCT y MATCH (z {_key: 'a'}) RETURN y, z",
	} {
		boundOf(t, db, query)
	}
}

func TestABoundThatAlwaysHoldsTakesNothingFromTheData(t *testing.T) {
	db := hub(t, "CREATE CONSTRAINT FOR (:N)-[:T]->(n:N) REQUIRE count(n) <= 300")
	require.Equal(t, gstore.Bound{Nodes: 90_301, Edges: 90_300, Holds: gstore.HoldsAlways}, boundOf(t, db, fromHub+"-[:T]->(:N)-[:T]->(b:N) RETURN b"))
	require.Equal(t, gstore.Bound{Nodes: 90_301, Edges: 90_300, Holds: gstore.HoldsAlways},
		boundOf(t, db, fromHub+"-[:T]->(a:N) WITH collect(DISTINCT a) AS l UNWIND l AS a MATCH (a:N)-[:T]->(b:N) RETURN b"))
}

func TestOneParallelEdgeAddsLittleToABound(t *testing.T) {
	db, query := hub(t), fromHub+"-[:T*1..2]->(a) WITH a ORDER BY a.i WITH a SKIP 0 WHERE (a)-[:T]->() RETURN a"
	before := boundOf(t, db, query)
	db.MustExec(fromHub + ", (a {_key: '7'}) CREATE (h)-[:T]->(a)")
	after := boundOf(t, db, query)
	require.Greater(t, after.Edges, before.Edges)
	require.Less(t, after.Edges, 2*before.Edges)
}

func TestAPreparedStatementDropsWhatATableNoLongerProves(t *testing.T) {
	db := testdb.New(t, "CREATE (:N {_key: 'a'})-[:T]->(:N {i: 2})-[:U]->(:M {i: 2}), (:Other)",
		"CREATE INDEX FOR (:N)-[:T]->(n:N) ON (n)", "CREATE INDEX FOR (:N)-[:U]->(m:M) ON (m) ORDER BY m.i")
	for _, c := range []struct{ query, write, before, after string }{
		{"MATCH (:N {_key: 'a'})-[:T]->(b:N)-[:U]->(m:M) RETURN m.i ORDER BY m.i LIMIT 1", "CREATE (a)-[:T]->(:N {i: 3})-[:U]->(:M {i: 1})", "[[2]]", "[[1]]"},
		{"MATCH (:N {_key: 'a'})-[:T]->(b) RETURN sum(b.i)", "CREATE (a)-[:T]->(:Other {i: 10})", "[[5]]", "[[15]]"},
		{"MATCH (:N {_key: 'a'})-[:T]->()-[:U]->(m:M) RETURN m.i LIMIT 9", "MATCH (m:M {i: 1}) REMOVE m:M", "[[2] [1]]", "[[2]]"},
	} {
		s, err := db.Prepare(c.query)
		require.NoError(t, err)
		rows := func() string {
			result, err := querytest.Collect(s.Query(t.Context()))
			require.NoError(t, err)
			return fmt.Sprint(result.Rows)
		}
		require.Equal(t, c.before, rows())
		db.MustExec("MATCH (a {_key: 'a'}) " + c.write)
		require.Equal(t, c.after, rows())
	}
}

func TestAPreparedLimitTestsALabelOnceATableHasAnException(t *testing.T) {
	db := hub(t)
	s, err := db.Prepare(fromHub + "-[:T]->(a:N) RETURN a.i LIMIT 1")
	require.NoError(t, err)
	for i := range int64(2) {
		result, err := querytest.Collect(s.Query(t.Context()))
		require.NoError(t, err)
		require.Equal(t, [][]any{{i}}, result.Rows)
		db.MustExec("MATCH (a {_key: '0'}) REMOVE a:N")
	}
}

func TestAPreparedSeekMergesListsOnceThereMayBeSeveral(t *testing.T) {
	db := hub(t, "CREATE INDEX FOR (:N)-[:T]->(n:N) ON (n) ORDER BY n.i")
	s, err := db.Prepare("MATCH (a:N)-[:T]->(b:N) WHERE a._key IN $keys RETURN b.i ORDER BY b.i LIMIT 2")
	require.NoError(t, err)
	for i, want := range []string{"[[6] [<nil>]]", "[[6] [201]]"} {
		result, err := querytest.Collect(s.Query(t.Context(), gstore.Params{"keys": []string{"5", "200"}[:1+i]}))
		require.NoError(t, err)
		require.Equal(t, want, fmt.Sprint(result.Rows))
	}
}

func TestALookUpInAViewIsBounded(t *testing.T) {
	db := hub(t, "CREATE VIEW back AS MATCH (:N)<-[:T]-(:N)")
	query := "MATCH (:N {_key: '7'})<-[:T]-(a:N) RETURN a.i"
	result := querytest.Query(t, db.DB, query, gstore.ViaBounded)
	require.Len(t, result.Rows, 2)
	require.EqualValues(t, 1, result.Stats.Reads.Nodes+result.Stats.Reads.Edges)
	require.Less(t, result.Stats.Reads.View, int64(10))
	plan, err := db.Explain(t.Context(), query)
	require.NoError(t, err)
	require.Equal(t, &gstore.Bound{Nodes: 1, Holds: gstore.HoldsNow}, plan.Bound)
	_, err = querytest.Collect(db.Query(t.Context(), "MATCH (:N)<-[:T]-(a:N) RETURN a.i", gstore.ViaBounded))
	require.ErrorIs(t, err, gstore.ErrRefused)
}

func TestExplainSaysWhatABoundRestsOnOrLacks(t *testing.T) {
	db := hub(t, "CREATE (:Small)-[:UP]->(:Small)-[:UP]->()", "CREATE INDEX () -> (Small, *)", "CREATE INDEX FOR ()-[:UP]->(n) ON (n)")
	for query, note := range map[string]string{
		"MATCH (s:Small) RETURN s":                          "the size of the label Small, and will grow",
		fromHub + "-[:UP*0..]->(a) RETURN a":                "the longest chain",
		fromHub + "-[:T]->(a)<-[:T]-(b)-[:T]->(c) RETURN c": "the edge (a)<-[:T]-(b), from (a)",
		"MATCH (a:N)-[:T]->(b:N {i: 3}) RETURN a":           "the node (b:N)",
		fromHub + "-[:T*]->(a) RETURN DISTINCT a":           "the variable-length edge (:N)-[:T]->()",
		fromHub + "-[:T]->(a) RETURN a":                     "",
	} {
		plan, err := db.Explain(t.Context(), query)
		require.NoError(t, err)
		require.Len(t, plan.BoundNotes, min(1, len(note)), query)
		require.Contains(t, strings.Join(plan.BoundNotes, ""), note, query)
		require.Contains(t, plan.String(), note, query)
	}
}
