package acceptance

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/randomized"
	"github.com/gstore-db/gstore/internal/testing/testdb"
	"github.com/gstore-db/gstore/schema"
)

// Only in a pattern of some size does a failure leave several earlier nodes blameless.
func TestLargerPatternsGiveTheRowsOfTheReference(t *testing.T) {
	t.Parallel()
	drawn := tally{}
	eachSeed(t, 12, func(t *testing.T, s randomized.Source) {
		g := s.Graph(11, 36)
		db := testdb.Of(t, g)
		for i := range 8 {
			p := likelyToMatch(g, func() *schema.Pattern { return connectedPattern(s, randomized.Modes[2+i%2], 5+s.IntN(2)) })
			questions := questionsOf(s, g, p)
			for _, q := range questions {
				q.ask(t, db, gstore.ViaGraph)
			}
			drawn.count("patterns", true)
			drawn.count("non-empty", len(questions[0].want) > 0)
		}
	})
	drawn.requireShare(t, "non-empty", "patterns", 0.5)
}

func TestAFailureIsNotRepeatedForNodesThatPlayNoPartInIt(t *testing.T) {
	t.Parallel()
	// The hub has 30 edges R to choose three from, and one S where two are needed. Elsewhere S is the commoner.
	db := testdb.New(t, `CREATE (h:Hub {_key: 'h'})-[:S]->(:Leaf) WITH h UNWIND range(1, 30) AS i CREATE (h)-[:R]->(:Leaf)`,
		`CREATE (h:Hub) WITH h UNWIND range(1, 500) AS i CREATE (h)-[:S]->(:Leaf), (:Hub)-[:R]->(:Leaf)`,
		`MATCH (h:Hub) WHERE h._key <> 'h' UNWIND range(1, 5) AS i CREATE (h)-[:S]->(:Leaf)`)
	answer := db.Ask(`MATCH ISOMORPHIC (h:Hub {_key: 'h'})-[:R]->(:Leaf), (h)-[:R]->(:Leaf), (h)-[:R]->(:Leaf),
		(h)-[:S]->(:Leaf), (h)-[:S]->(:Leaf) RETURN count(*)`, gstore.ViaGraph)
	require.Equal(t, []string{"0"}, answer.Rows)
	require.Less(t, answer.Reads.Edges, int64(500))
}

func TestAWitnessIsFoundAnywhereInALongListAndAnEarlyOneSparesTheRest(t *testing.T) {
	t.Parallel()
	const leaves = 120
	db := testdb.New(t, fmt.Sprintf("CREATE (h {_key: 'h'}) WITH h UNWIND range(1, %d) AS i CREATE (h)-[:R]->({i: i})", leaves))
	for i := range leaves + 2 {
		answer := db.Ask(fmt.Sprintf("MATCH (h {_key: 'h'}) WHERE EXISTS { (h)-[:R]->({i: %d}) } RETURN 1", i), gstore.ViaGraph)
		require.Equal(t, i >= 1 && i <= leaves, len(answer.Rows) == 1, i)
		if i == 1 {
			require.Less(t, answer.Reads.Records, int64(leaves/2))
		}
	}
}

func TestWitnessesAroundAHubTakeLinearReads(t *testing.T) {
	t.Parallel()
	const films = 2000
	db := testdb.New(t)
	_, err := db.Exec(t.Context(), `CREATE (g:Genre), (y:Year) WITH g, y UNWIND range(1, $n) AS i CREATE (g)<-[:IN]-(:Film)-[:OF]->(y)`, gstore.Params{"n": films})
	require.NoError(t, err)
	answer := db.Ask(`MATCH ISOMORPHIC (a:Film)-[:IN]->(:Genre)<-[:IN]-(b:Film), (a)-[:OF]->(:Year)<-[:OF]-(b) RETURN MATCHES`, gstore.ViaGraph)
	require.Len(t, answer.Rows, 2*films)
	require.Less(t, answer.Reads.Edges, int64(100*films))
}
