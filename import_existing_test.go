package gstore_test

import (
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

const leastBudget = 16 << 20

// members has people with the numbers from start to end, who each know two with lower ones.
func members(start, end int) []gstore.Source {
	nodes, edges := []byte("id,labels,age\n"), []byte("source,target,type,since\n")
	for i := start; i < end; i++ {
		nodes = fmt.Appendf(nodes, "m%d,Member,%d\n", i, i%70)
		edges = fmt.Appendf(edges, "m%d,m%d,MET,%d\nm%[1]d,m%[4]d,MET,\n", i, i*7919%(i/2+1), i, i/3)
	}
	return []gstore.Source{textSource("nodes.csv", string(nodes)), textSource("edges.csv", string(edges))}
}

func membersDB(t *testing.T, n int, statements ...string) *testdb.DB {
	db := testdb.Import(t, members(0, n)...)
	db.MustExec(statements...)
	return db
}

func countOf(t *testing.T, db *testdb.DB, query string) (n int) {
	rows, err := db.Query(t.Context(), query)
	require.NoError(t, err)
	defer rows.Close()
	require.True(t, rows.Next())
	require.NoError(t, rows.Scan(&n))
	return n
}

// The database is checked when the test ends, which compares each index and view with a rebuild.
func TestImportIntoADatabaseHoldsLessThanItsBudgetAndIsSeenOnlyWhole(t *testing.T) {
	const added = 80_000
	for _, stored := range []int{0, 30_000} {
		db := membersDB(t, stored, `CREATE INDEX FOR (m:Member) ON (m.age); CREATE CONSTRAINT (Member) -> (Member, 100000);
			CREATE VIEW met AS MATCH (a:Member)-[:MET]->(b:Member)`)
		sources := members(stored, stored+added)
		before, most, reports := liveHeap(), int64(0), 0
		summary, err := db.Import(t.Context(), gstore.ImportOptions{Memory: leastBudget, Progress: func(p gstore.Progress) {
			if reports++; reports%32 == 0 || p.Stage == "saving" {
				most = max(most, liveHeap()-before)
				assert.Equal(t, 2*stored, countOf(t, db, "MATCH ()-[e]->() RETURN count(e)"))
			}
		}}, sources...)
		runtime.KeepAlive(sources)
		require.NoError(t, err)
		assert.Less(t, most, int64(leastBudget))
		assert.Equal(t, map[string]int64{"Member": added}, summary.Labels)
		assert.Equal(t, map[string]int64{"MET": 2 * added}, summary.Types)
		assert.Equal(t, 2*(stored+added), countOf(t, db, "MATCH ()-[e]->() RETURN count(e)"))
	}
}

func TestLargeAndSmallImportsKeepEveryKindOfIndexAndView(t *testing.T) {
	db := membersDB(t, 500, `CREATE (:Club {_key: 'club', name: 'chess'});
		MATCH (c:Club), (m:Member {age: 3}) CREATE (m)-[:IN]->(c);
		CREATE INDEX FOR (c:Club) ON (c.name); CREATE INDEX FOR (m:Member) ON (m.age);
		CREATE INDEX (Club, Member) -> (Member, *); CREATE INDEX (Member) -> (Club, *);
		CREATE INDEX FOR (m:Member) ON (m.age, m.name); CREATE INDEX FOR ()-[e:MET]-() ON (e.since);
		CREATE INDEX FOR ()-[:MET]-(m:Member) ON (m) ORDER BY m.age;
		CREATE INDEX FOR (:Member)-[e:MET]->(m:Member) ON (m) ORDER BY e.since;
		CREATE VIEW either AS MATCH (a:Member {age: 5})--(b);
		CREATE VIEW lonely AS MATCH DUAL SIMULATION (a:Member)-[:MET]->(b) WHERE NOT EXISTS { (a)<-[:MET]-(:Member) };
		CREATE DEFERRED VIEW later AS MATCH (a)-[:MET]->(b);
		CREATE DEFERRED VIEW clubs AS MATCH (a:Club)-[:IN]->(c:Club)`)
	var built []string
	options := gstore.ImportOptions{Memory: leastBudget, Progress: func(p gstore.Progress) { built = append(built, p.Stage) }}
	_, err := db.Import(t.Context(), options, members(500, 10_000)...)
	require.NoError(t, err)
	assert.Contains(t, built, "building index index_2")
	assert.NotContains(t, built, "building index index_1", "no club was added")
	contents, err := db.Contents(t.Context())
	require.NoError(t, err)
	require.Len(t, contents.Views, 4)
	for _, v := range contents.Views {
		assert.Equal(t, v.Name == "later", v.Stale, v.Name)
	}
	require.NoError(t, db.Check(t.Context()))

	built = nil
	_, err = db.Import(t.Context(), options, members(10_000, 10_020)...)
	require.NoError(t, err)
	assert.NotContains(t, built, "building index index_2", "a small import updates it")
}

func TestALargeImportThatBreaksAConstraintChangesNothing(t *testing.T) {
	for _, constraint := range []string{"() -> (Member, 1000)", "(Member) -> (Member, 600)", "FOR (m:Member) REQUIRE m.code IS UNIQUE"} {
		db := membersDB(t, 500, "CREATE CONSTRAINT "+constraint, "MATCH (m {_key: 'm1'}) SET m.code = 7")
		_, err := db.Import(t.Context(), gstore.ImportOptions{Memory: leastBudget}, append(members(500, 10_000),
			textSource("twin.csv", "id,labels,code\ntwin,Member,7\n"), starOf("m0", 1000))...)
		require.ErrorIs(t, err, gstore.ErrConstraint, constraint)
		require.ErrorContains(t, err, "would be")
		assert.Equal(t, 500, countOf(t, db, "MATCH (n) RETURN count(n)"))
		db.MustExec("CREATE (:Member)")
	}
}

func starOf(hub string, n int) gstore.Source {
	var text strings.Builder
	text.WriteString("source,target\n")
	for i := range n {
		fmt.Fprintf(&text, "%s,m%d\n", hub, i)
	}
	return textSource("star.csv", text.String())
}

func TestASmallImportCostsTheSameInALargerDatabase(t *testing.T) {
	allocated := func(stored int) float64 {
		db := membersDB(t, stored, "CREATE INDEX FOR (m:Member) ON (m.age); CREATE VIEW met AS MATCH (a:Member)-[:MET]->(b:Member)")
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := db.Import(t.Context(), gstore.ImportOptions{Memory: leastBudget}, members(stored, stored+10)...)
		require.NoError(t, err)
		runtime.ReadMemStats(&after)
		return float64(after.TotalAlloc - before.TotalAlloc)
	}
	assert.Less(t, allocated(50_000), 1.5*allocated(1000))
}
