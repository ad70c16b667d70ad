package acceptance

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/testing/randomized"
	"github.com/gstore-db/gstore/internal/testing/testdb"
	"github.com/gstore-db/gstore/store"
)

// filmWorkload is twenty questions about the films that won awards.
func filmWorkload() (queries []string) {
	const couples = "(:Award)<-[:WON]-(m:Movie)-[:RELEASED]->(y:Year), (m)-[:CAST]->(a:Actor)-[:FROM]->(c:Country), (m)-[:CAST]->(s:Actress)-[:FROM]->(c)"
	for i := range 5 {
		queries = append(queries,
			fmt.Sprintf("MATCH %s WHERE y.value = %d RETURN a.name, s.name", couples, 2010+i),
			fmt.Sprintf("MATCH ISOMORPHIC %s WHERE a.born < %d AND s.born > 1980 RETURN count(DISTINCT m)", couples, 1905+5*i),
			fmt.Sprintf("MATCH (m:Movie)-[:CAST]->(a:Actor)-[:FROM]->(c:Country) WHERE m.minutes > %d AND a.born >= 1990 RETURN c.name, count(*)", 170+i),
			fmt.Sprintf("MATCH DUAL SIMULATION (:Award)<-[:WON]-(m:Movie)-[:CAST]->(s:Actress)<-[:CAST]-(n:Movie) WHERE s.born = %d AND n.minutes < 90 RETURN n.title", 1950+i))
	}
	return queries
}

// roomUsed returns the bytes of the file up to its last page in use.
func roomUsed(t *testing.T, db *testdb.DB) (bytes int64) {
	t.Helper()
	require.NoError(t, db.Close())
	file, err := store.Open(db.Path, store.Options{ReadOnly: true})
	require.NoError(t, err)
	require.NoError(t, file.View(func(tx *store.Tx) error {
		bytes = tx.Size()
		return nil
	}))
	require.NoError(t, file.Close())
	db.Reopen()
	return bytes
}

// follow asks for advice and creates its views. It holds all that the advice claims to what the queries then do.
func follow(t *testing.T, db *testdb.DB, queries []string, budget int64, options ...gstore.QueryOption) gstore.ViewAdvice {
	t.Helper()
	run := func() (rows [][]string, reads int64, users map[string][]int) {
		users = map[string][]int{}
		for i, query := range queries {
			answer := db.Ask(query, options...)
			rows, reads = append(rows, answer.Rows), reads+answer.Reads.Nodes+answer.Reads.Edges+answer.Reads.View
			for _, view := range answer.Views {
				users[view] = append(users[view], i+1)
			}
		}
		return rows, reads, users
	}
	advice, err := db.AdviseViews(t.Context(), strings.NewReader(strings.Join(queries, ";\n")), gstore.AdviseOptions{Budget: budget}, options...)
	require.NoError(t, err)
	want, reads, _ := run()
	require.Equal(t, advice.ReadsBefore, reads)

	require.NoError(t, db.CreateViews(t.Context(), strings.NewReader(strings.Join(advice.Statements, ";"))))
	got, reads, users := run()
	require.Equal(t, want, got)
	require.Equal(t, advice.ReadsAfter, reads, "%q", advice.Statements)
	require.LessOrEqual(t, advice.Bytes, budget)
	contents, err := db.Contents(t.Context())
	require.NoError(t, err)
	for _, v := range advice.Views {
		require.Equal(t, users[v.Name], v.Serves, v.Statement)
		require.True(t, slices.ContainsFunc(contents.Views, func(made gstore.ViewInfo) bool {
			return made.Name == v.Name && made.Nodes == v.Nodes && made.Edges == v.Edges
		}), v.Statement)
	}
	return advice
}

func films(t *testing.T) *testdb.DB {
	return testdb.Import(t, gstore.Generator{Shape: gstore.Films, Edges: 30_000, Seed: 1}.Source())
}

func TestAdvisedViewsCutReadsFiveFoldWithinTheirBudget(t *testing.T) {
	t.Parallel()
	const budget = 256 << 10
	db := films(t)
	before := roomUsed(t, db)
	queries := filmWorkload()
	if testing.Short() {
		queries = queries[:4]
	}
	advice := follow(t, db, queries, budget)
	grown := roomUsed(t, db) - before
	t.Logf("%d views, estimated at %d bytes and taking %d, cut %d reads to %d", len(advice.Views), advice.Bytes, grown, advice.ReadsBefore, advice.ReadsAfter)
	require.Greater(t, advice.ReadsBefore, 5*advice.ReadsAfter)
	require.LessOrEqual(t, grown, int64(budget))
}

func TestASmallBudgetGetsViewsThatServeManyQueries(t *testing.T) {
	t.Parallel()
	var queries []string
	for minutes := 170; minutes < 178; minutes++ {
		queries = append(queries, fmt.Sprintf("MATCH (m:Movie {minutes: %d})-[:CAST]->(a:Actor) WHERE a.born >= 1990 RETURN a.name", minutes))
	}
	advice := follow(t, films(t), queries, 6<<10)
	require.Len(t, advice.Views, 1)
	require.Len(t, advice.Views[0].Serves, len(queries))
	require.Contains(t, advice.Statements[0], "m.minutes IN [170, 171,")
}

func TestAnAdvisedViewServesEveryValueOfAParameter(t *testing.T) {
	t.Parallel()
	const query = "MATCH (m:Movie)-[:CAST]->(a:Actor) WHERE m.minutes > $least AND a.born < 1910 RETURN m.title"
	db := films(t)
	db.MustExec("CREATE VIEW advised_1 AS MATCH (:Genre)")
	advice := follow(t, db, []string{query, query}, 1<<20, gstore.Params{"least": 170})
	require.Equal(t, []string{"CREATE VIEW advised_2 AS MATCH (m:Movie)-[:CAST]->(a:Actor) WHERE a.born < 1910"}, advice.Statements)
	require.Equal(t, gstore.ViaViews, db.Ask(query, gstore.Params{"least": 90}).Via)
}

func TestAdviceHoldsOnRandomWorkloads(t *testing.T) {
	t.Parallel()
	drawn := tally{}
	eachSeed(t, 8, func(t *testing.T, s randomized.Source) {
		db := testdb.Of(t, s.Graph(30, 90))
		var queries []string
		for _, mode := range randomized.Modes {
			p := s.Pattern(mode, 2+s.IntN(2))
			queries = append(queries, lower.Text(p)+" RETURN MATCHES", lower.Text(s.Near(p))+" RETURN v0._key")
		}
		drawn.count("workloads", true)
		drawn.count("advised", len(follow(t, db, queries, 16<<10).Views) > 0)
	})
	drawn.requireShare(t, "advised", "workloads", 0.6)
}
