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
	"github.com/gstore-db/gstore/schema"
)

// requirePart requires that got is as many of the sorted rows as a limit allows, each no more often than there.
func requirePart(t *testing.T, all []string, limit int, got []string, query string) {
	t.Helper()
	require.Len(t, got, min(limit, len(all)), query)
	for _, row := range slices.Sorted(slices.Values(got)) {
		i, found := slices.BinarySearch(all, row)
		require.True(t, found, "%s: %s is no row, or comes too often", query, row)
		all = all[i+1:]
	}
}

func TestLimitsGiveSomeOfTheReferencesRowsWithinTheBound(t *testing.T) {
	t.Parallel()
	drawn := tally{}
	eachSeed(t, 5, func(t *testing.T, s randomized.Source) {
		g := s.Graph(90, 200)
		g.Nodes[0].Labels, g.Nodes[1].Labels = []string{"A", "B"}, []string{"B", "C"}
		for range 120 {
			g.Edges = append(g.Edges, hubEdge(s, g))
		}
		db := testdb.Of(t, g)
		createIndexes(s, db, 40)
		if s.OneIn(2) {
			db.MustExec("CREATE INDEX IF NOT EXISTS FOR (n) ON (n)", "CREATE INDEX IF NOT EXISTS FOR ()--(n) ON (n)")
		}
		for i := range 20 {
			p := likelyToMatch(g, func() *schema.Pattern {
				p := connectedPattern(s, randomized.Modes[2+i%2], 1+s.IntN(4))
				if len(p.Nodes) > 3 || s.OneIn(3) {
					randomized.Pin(p, s.IntN(len(p.Nodes)), randomized.Key(s.IntN(2)))
				}
				return p
			})
			questions := slices.DeleteFunc(questionsOf(s, g, p), func(q question) bool {
				return strings.HasSuffix(q.text, "MATCHES") || strings.HasSuffix(q.text, "count(*)")
			})
			for _, q := range questions {
				var reads []int64
				for _, limit := range []int{1, 1 + s.IntN(len(q.want)+1), len(q.want) + 1} {
					text := fmt.Sprint(q.text, " LIMIT ", limit)
					requirePart(t, q.want, limit, db.Ask(text, gstore.ViaGraph).Rows, text)
					answer, err := db.Try(text, gstore.ViaBounded)
					if err != nil {
						require.ErrorIs(t, err, gstore.ErrRefused, text)
						continue
					}
					requirePart(t, q.want, limit, answer.Rows, text)
					requireHonest(t, answer, text)
					reads = append(reads, answer.Reads.Nodes+answer.Reads.Edges)
				}
				drawn.count("queries", true)
				drawn.count("in stages", len(reads) == 3 && reads[0] < reads[2])
			}
			if u := s.IntN(len(p.Nodes)); p.Mode == schema.Plain {
				name, keys := p.Nodes[u].Name, slices.Compact(g.Keys(p, []int{u}))
				question{fmt.Sprintf("MATCH (%s) WHERE EXISTS { %s } RETURN %[1]s._key", name, lower.Text(p)), keys}.ask(t, db, gstore.ViaBounded)
			}
		}
	})
	drawn.requireShare(t, "in stages", "queries", 0.25)
}

// tagged has two tags on all of its posts, and on each post an author and a comment.
func tagged(t *testing.T, posts int) *testdb.DB {
	return testdb.New(t, fmt.Sprintf(`CREATE (t:Tag {_key: 'go'}), (u:Tag {_key: 'db'}), (a:Person {_key: 'ann'}) WITH t, u, a UNWIND range(1, %d) AS i
		CREATE (t)<-[:HAS]-(p:Post {i: i, kind: 'note'})-[:HAS]->(u), (a)-[:WROTE]->(p), (p)<-[:ON]-(:Comment), (t)<-[:FOLLOWS]-(:Reader)`, posts),
		"CREATE INDEX FOR (:Tag)<-[:HAS]-(p:Post) ON (p)", "CREATE INDEX FOR (:Post)<-[:ON]-(c:Comment) ON (c)",
		"CREATE INDEX FOR (:Person)-[:WROTE]->(p:Post) ON (p)", "CREATE INDEX FOR (:Tag)<-[:FOLLOWS]-(r:Reader) ON (r)",
		"CREATE INDEX FOR (p:Post) ON (p.kind)", "CREATE INDEX FOR (p:Post) ON (p.i)",
		"CREATE VIEW tags AS MATCH (:Tag)<-[:HAS]-(:Post)", "CREATE VIEW followers AS MATCH (:Tag)<-[:FOLLOWS]-(:Reader)")
}

func TestStoppingEarlyReadsTheSameOfAnyHub(t *testing.T) {
	t.Parallel()
	const posts = "(t:Tag {_key: 'go'})<-[:HAS]-(p:Post)"
	small, large := tagged(t, 1500), tagged(t, 6000)
	for _, c := range []struct {
		query string
		rows  int
		views bool
	}{
		{"MATCH " + posts + " RETURN p.i LIMIT 10", 10, true},
		{"MATCH " + posts + " WHERE p.i % 7 = 0 RETURN DISTINCT p.i LIMIT 10", 10, true},
		{"MATCH " + posts + "<-[:ON]-(c:Comment) RETURN p.i, c._key LIMIT 10", 10, false},
		{"MATCH (r:Reader)-[:FOLLOWS]->" + posts + " RETURN p.i, r._key LIMIT 10", 10, true},
		{"MATCH (r:Reader)-[:FOLLOWS]->" + posts + "<-[:ON]-(c:Comment) RETURN c._key, r._key LIMIT 10", 10, false},
		{"MATCH " + posts + "<-[:WROTE]-(:Person {_key: 'ann'}) RETURN p.i LIMIT 10", 10, false},
		{"MATCH " + posts + "-[:HAS]->(:Tag {_key: 'db'}) RETURN p.i LIMIT 10", 10, true},
		{"MATCH (t:Tag {_key: 'go'}) WHERE EXISTS { (t)<-[:HAS]-(:Post) } RETURN t._key", 1, false},
		{"MATCH (t:Tag {_key: 'go'}) WHERE NOT EXISTS { MATCH (t)<-[:HAS]-(p:Post)<-[:ON]-(:Comment) WHERE p.i % 9 = 0 } RETURN t._key", 0, false},
		{"MATCH " + posts + " RETURN DISTINCT t._key", 1, true},
		{"MATCH " + posts + " RETURN count(*) > 0", 1, true},
		{"MATCH (p:Post {kind: 'note'})<-[:ON]-(c:Comment) RETURN c._key LIMIT 10", 10, false},
		{"MATCH (p:Post)<-[:ON]-(c:Comment) WHERE p.kind IN ['note', 'note', 'poll'] RETURN c._key LIMIT 10", 10, false},
		{"MATCH (p:Post)<-[:ON]-(c:Comment) WHERE p.i > 5 AND p.i < 9000 RETURN c._key LIMIT 10", 10, false},
		{"MATCH DUAL SIMULATION (t:Tag {_key: 'go'}) WHERE EXISTS { (t)<-[:HAS]-(:Post)<-[:ON]-(:Comment) } RETURN t._key", 1, false},
		{"MATCH DUAL SIMULATION (t:Tag {_key: 'go'}) WHERE NOT EXISTS { (t)<-[:HAS]-(:Post) } RETURN t._key", 0, false},
	} {
		for _, via := range everyVia {
			if via == gstore.ViaViews && !c.views {
				continue
			}
			for _, db := range []*testdb.DB{small, large} {
				answer := db.Ask(c.query, via)
				require.Len(t, answer.Rows, c.rows, "%s via %s", c.query, via)
				requireHonest(t, answer, c.query)
				if reads := answer.Reads; reads.Nodes+reads.Edges+reads.View+reads.Records > 600 {
					t.Errorf("%s via %s read %+v", c.query, via, reads)
				}
			}
		}
	}
}

func TestStagesTogetherReadNoMoreThanOneFetch(t *testing.T) {
	t.Parallel()
	db := tagged(t, 300)
	// In this mode no edge is split off the fetch plan.
	const query = "MATCH ISOMORPHIC (r:Reader)-[:FOLLOWS]->(:Tag {_key: 'go'})<-[:HAS]-(p:Post)<-[:ON]-(c:Comment) WHERE p.i % 100 = 0 RETURN r._key, c._key"
	whole, staged := db.Ask(query, gstore.ViaBounded), db.Ask(query+" LIMIT 1000", gstore.ViaBounded)
	require.Len(t, whole.Rows, 900)
	require.Equal(t, whole.Rows, staged.Rows)
	require.Equal(t, whole.Reads.Edges, staged.Reads.Edges)
	require.Equal(t, whole.Reads.Nodes, staged.Reads.Nodes)
}

func TestADegreeIsCheapBesideParallelEdges(t *testing.T) {
	t.Parallel()
	for _, n := range []int{1000, 4000} {
		db := testdb.New(t, fmt.Sprintf("CREATE (h:Hub {_key: 'h'}) WITH h UNWIND range(1, %d) AS i CREATE (h)-[:R]->(:Leaf {i: i})-[:R]->(h)", n),
			"MATCH (h:Hub), (a {i: 7}), (b {i: 900}) CREATE (h)-[:R]->(a), (h)-[:R]->(a), (b)-[:R]->(h), (h)-[:R]->(h), (h)-[:R]->(h), (a)-[:R]->(b), (a)-[:R]->(b)")
		for edge, want := range map[string]int{"-[:R]->": n + 4, "<-[:R]-": n + 3, "-[:R]-": 2*n + 5, "--": 2*n + 5} {
			for _, query := range []string{"MATCH (h {_key: 'h'})" + edge + "() RETURN count(*)", "MATCH (h {_key: 'h'}) RETURN COUNT { (h)" + edge + "() }"} {
				for _, via := range []gstore.Via{gstore.ViaAuto, gstore.ViaGraph, gstore.ViaBounded} {
					answer := db.Ask(query, via)
					require.Equal(t, []string{fmt.Sprint(want)}, answer.Rows, query)
					require.Less(t, answer.Reads.Edges, int64(16), query)
					requireHonest(t, answer, query)
				}
			}
		}
	}
}
