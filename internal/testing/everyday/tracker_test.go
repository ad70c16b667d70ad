package everyday

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

func readFile(t *testing.T, name string) string {
	text, err := os.ReadFile(name)
	require.NoError(t, err)
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func tracker(t *testing.T, issues int) *gstore.DB {
	db := testdb.New(t)
	_, err := db.Exec(t.Context(), readFile(t, "testdata/tracker.cypher"), gstore.Params{"n": issues})
	require.NoError(t, err)
	return db.DB
}

var trackerParams = gstore.Params{
	"number": 42, "login": "user2", "at": 100, "last": 301, "state": "open", "size": 5, "slug": "project-1", "numbers": []int{1, 5, 9}, "prefix": "user1",
	"epics": []int{40, 60},
	"users": []any{map[string]any{"email": "user3@example.org", "login": "other"}, map[string]any{"email": "new@example.org", "login": "newcomer"}},
}

// A case of tracker.txt is a title, a query, and its rows: for 1,000 issues, and then for 8,000 if those differ.
// The rows are those that SQLite gives for the same question.
func TestTheWorkOfAnIssueTrackerDoesNotGrowWithIt(t *testing.T) {
	t.Parallel()
	small, large := tracker(t, 1000), tracker(t, 8000)
	cases := strings.Split(strings.TrimSpace(readFile(t, "testdata/tracker.txt")), "\n\n")
	require.Len(t, cases, 30)
	for _, c := range cases {
		lines := strings.Split(c, "\n")
		t.Run(lines[0], func(t *testing.T) {
			a, b := ask(t, small, lines[1], trackerParams), ask(t, large, lines[1], trackerParams)
			require.JSONEq(t, lines[2], jsonOf(t, a.rows))
			require.JSONEq(t, lines[len(lines)-1], jsonOf(t, b.rows))
			b.requireWithinBound(t)
			require.LessOrEqual(t, b.Work, a.Work+a.Work/4)
			require.Less(t, b.Work, int64(300))
		})
	}
}

func TestOtherWordingsReadLittleToo(t *testing.T) {
	t.Parallel()
	db := tracker(t, 4000)
	for query, want := range map[string]int64{
		"MATCH (i:Issue) WHERE EXISTS { (i)-[:PART_OF]->(epic:Issue) WHERE epic.number IN $epics } RETURN count(*)":                4,
		"MATCH (i:Issue) WHERE (i)-[:TAGGED]->(:Tag {name: 'security'}) RETURN i.created ORDER BY i.created DESC LIMIT 1":          23,
		"MATCH (i:Issue) WHERE (i)-[:TAGGED]->(:Tag {name: 'bug'}) RETURN i.created ORDER BY i.created DESC LIMIT 1":               1333,
		"MATCH (i:Issue) WHERE (i)-[:TAGGED]->({_key: 'security'}) RETURN count(*)":                                                10,
		"MATCH (i) WHERE COUNT { (i)-[:TAGGED]->(:Tag {name: 'security'}) } > 0 RETURN count(*)":                                   10,
		"MATCH (i:Issue) WITH i WHERE i.number = 1 OR EXISTS { (:Tag {_key: 'security'})<-[:TAGGED]-(i) } RETURN count(*)":         11,
		"MATCH (i:Issue) WHERE EXISTS { (i)-[:PART_OF*]->(:Issue {number: 40}) } RETURN count(*)":                                  19,
		"MATCH (u:User) WHERE EXISTS { (u)-[:OPENED]->(i) WHERE (i)-[:TAGGED]->({_key: 'security'}) } RETURN count(*)":             7,
		"MATCH (u:User) WHERE EXISTS { (c:Comment {_key: 'c5'}) WHERE c.email = u.email } RETURN count(*)":                         1,
		"MATCH (:User {login: $login})-[:WATCHES]->(p)<-[:IN]-(i) WHERE (i)-[:TAGGED]->({_key: 'security'}) RETURN count(*)":       10,
		"MATCH (i:Issue {number: 1}) OPTIONAL MATCH (i)<-[:ON]-(c:Comment) WITH i, max(c.at) AS last RETURN last":                  4000,
		"MATCH (p:Project {slug: $slug}) RETURN COUNT { (p)<-[:IN]-(:Issue) }":                                                     2000,
		"MATCH (:User {login: 'user1'})-[:OPENED]->(i:Issue) RETURN count(i)":                                                      800,
		"MATCH (:Comment)-[e:ON]->(:Issue) RETURN count(e)":                                                                        4000,
		"MATCH (i:Issue) WITH i ORDER BY i.number LIMIT 3 MATCH (i)<-[:ON]-(c:Comment) RETURN c.at ORDER BY c.at DESC LIMIT 1":     4000,
		"MATCH SIMULATION (i:Issue)-[:IN]->(:Project) WHERE i._key STARTS WITH 'i399' RETURN count(i)":                             11,
		"MATCH SIMULATION (u:User)-[:WATCHES]->(:Project) WHERE u.login STARTS WITH 'user39' RETURN count(u)":                      11,
		"MATCH DUAL SIMULATION (i:Issue)-[:IN]->(:Project) WHERE i._key > 'i997' AND i._key < 'j' RETURN count(i)":                 2,
		"MATCH SIMULATION (i:Issue)-[:IN]->(:Project) WHERE i.created > 1331 RETURN count(i)":                                      5,
		"MATCH SIMULATION (i:Issue)-[:IN]->(:Project) WHERE i.state = $state AND i.priority = 0 AND i.number < 36 RETURN count(i)": 3,
	} {
		t.Run(query, func(t *testing.T) {
			r := ask(t, db, query, trackerParams)
			require.Equal(t, [][]any{{want}}, r.rows)
			require.Less(t, r.Work, int64(400))
		})
	}
}
