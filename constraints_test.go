package gstore_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

// studio has a film with two actors, who are as many as it may have, and an extra who is no Actor.
func studio(t *testing.T) *testdb.DB {
	return testdb.New(t, `
		CREATE (m:Movie {_key: 'm'}), (w:Award {_key: 'w'})<-[:WON]-(m)-[:RELEASED]->(y:Year {_key: 'y'}),
		  (:Actor {_key: 'a', email: 'a@x', zip: 1})-[:ACTED_IN]->(m)<-[:ACTED_IN]-(:Actor {_key: 'b', email: 'b@x', zip: 1.0}),
		  (:Extra {_key: 'x'})-[:ACTED_IN]->(m), (:Actor {_key: 'c'}), (:Movie {_key: 'sequel'})-[:WON]->(w),
		  (play:Play {_key: 'play'}), (:Actor)-[:ACTED_IN]->(play), (:Actor)-[:ACTED_IN]->(play), (:Actor)-[:ACTED_IN]->(play);
		CREATE CONSTRAINT cast FOR (:Movie)<-[:ACTED_IN]-(a:Actor) REQUIRE count(a) <= 2;
		CREATE CONSTRAINT winners (Year, Award) -> (Movie, 1);
		CREATE CONSTRAINT years () -> (Year, 1);
		CREATE CONSTRAINT emails FOR (a:Actor) REQUIRE a.email IS UNIQUE;
		CREATE CONSTRAINT zips FOR (a:Actor) REQUIRE count(a) <= 2 PER a.zip`)
}

func TestEveryWritePathIsHeldToTheConstraints(t *testing.T) {
	db := studio(t)
	statement := func(text string) func() error {
		return func() error { _, err := db.Exec(t.Context(), text); return err }
	}
	method := func(write func(*gstore.Tx) error) func() error {
		return func() error { return db.Update(t.Context(), write) }
	}
	before := db.Ask("MATCH (n) OPTIONAL MATCH (n)-[e]->() RETURN n, e").Rows
	for name, c := range map[string]struct {
		constraint string
		write      func() error
	}{
		"an edge from the counted end": {"cast", statement("MATCH (c {_key: 'c'}), (m {_key: 'm'}) CREATE (c)-[:ACTED_IN]->(m)")},
		"an edge from the other end":   {"cast", statement("MATCH (m {_key: 'm'}) MERGE (m)<-[:ACTED_IN]-(:Actor {name: 'new'})")},
		"a label on the counted end":   {"cast", statement("MATCH (x:Extra) SET x:Actor")},
		"a label on the other end":     {"cast", method(func(tx *gstore.Tx) error { return tx.AddLabels("play", "Movie") })},
		"an edge by a method": {"cast", method(func(tx *gstore.Tx) error {
			return tx.PutEdge(gstore.Edge{Source: "c", Type: "ACTED_IN", Target: "m"})
		})},
		"an import": {"cast", func() error {
			_, err := db.Import(t.Context(), gstore.ImportOptions{}, gstore.Source{Name: "e.csv", Reader: strings.NewReader(":START_ID,:END_ID,:TYPE\nc,m,ACTED_IN\n")})
			return err
		}},
		"any type, either way round": {"winners", statement("MATCH (s {_key: 'sequel'}), (y:Year) CREATE (y)-[:SAW]->(s)")},
		"a new node":                 {"years", statement("CREATE (:Year)")},
		"a property":                 {"emails", method(func(tx *gstore.Tx) error { return tx.SetProperties("c", map[string]any{"email": "a@x"}) })},
		"a float equal to an int":    {"zips", statement("MATCH (c {_key: 'c'}) SET c.zip = 1.0")},
	} {
		err := c.write()
		var violation *gstore.ConstraintError
		require.ErrorIs(t, err, gstore.ErrConstraint, name)
		require.ErrorAs(t, err, &violation, name)
		require.Equal(t, c.constraint, violation.Constraint, name)
		require.Len(t, violation.Nodes, int(violation.Limit)+1, name)
		require.Equal(t, before, db.Ask("MATCH (n) OPTIONAL MATCH (n)-[e]->() RETURN n, e").Rows, name)
	}
}

func TestATransactionMayPassALimitOnTheWay(t *testing.T) {
	db := studio(t)
	require.NoError(t, db.Update(t.Context(), func(tx *gstore.Tx) error {
		require.NoError(t, tx.PutEdge(gstore.Edge{Source: "c", Type: "ACTED_IN", Target: "m"}))
		answer, err := testdb.Collect(tx.Query(t.Context(), "MATCH (:Movie {_key: 'm'})<-[:ACTED_IN]-(a:Actor) RETURN a._key", gstore.ViaBounded))
		require.NoError(t, err)
		require.Equal(t, []string{"a", "b", "c"}, answer.Rows)
		require.Equal(t, &gstore.Bound{Nodes: 4, Edges: 3, Holds: gstore.HoldsNow}, answer.Bound)
		return tx.RemoveLabels("a", "Actor")
	}))
	db.MustExec("MATCH (a {_key: 'a'}), (b {_key: 'b'}) SET a:Actor, a.email = 'b@x', b.email = 'a@x' WITH a MATCH (a)-[r]->() DELETE r")
}

func TestCreatingABrokenConstraintNamesTheCulprit(t *testing.T) {
	db := studio(t)
	_, err := db.Exec(t.Context(), "CREATE CONSTRAINT stage (Play) -> (Actor, 1)")
	require.EqualError(t, err, "constraint stage allows 1, but there are 3 Actor nodes next to 'play' ('_:1', '_:2', '_:3'); the least N that would hold is 3")
	_, err = db.Exec(t.Context(), "CREATE CONSTRAINT zip FOR (a:Actor) REQUIRE a.zip IS UNIQUE")
	require.ErrorContains(t, err, "there are 2 Actor nodes with zip = 1 ('a', 'b')")
	require.Len(t, db.Ask("SHOW CONSTRAINTS").Rows, 5)
	db.MustExec("UNWIND [1, 2] AS i CREATE (:Note {text: '" + strings.Repeat("x", 100) + "'})")
	_, err = db.Exec(t.Context(), "CREATE CONSTRAINT FOR (n:Note) REQUIRE n.text IS UNIQUE")
	require.ErrorContains(t, err, "xxx... (")
}

func TestAMeasuredLimitFollowsTheData(t *testing.T) {
	db := studio(t)
	stmt, err := db.Prepare("MATCH (:Play {_key: $key})<-[:ACTED_IN]-(a:Actor) RETURN count(a)")
	require.NoError(t, err)
	bound := func() (*gstore.Bound, error) {
		answer, err := testdb.Collect(stmt.Query(t.Context(), gstore.Params{"key": "play"}, gstore.ViaBounded))
		return answer.Bound, err
	}
	_, err = bound()
	require.ErrorIs(t, err, gstore.ErrRefused)
	require.ErrorContains(t, err, "no constraint or index bounds (a:Actor)")
	require.ErrorContains(t, err, "CREATE INDEX FOR (:Play)<-[:ACTED_IN]-(n:Actor) ON (n);")
	for _, step := range []struct {
		statement string
		edges     int64
	}{
		{"CREATE INDEX stage FOR (:Play)<-[:ACTED_IN]-(a:Actor) ON (a)", 3},
		{"MATCH (p:Play) CREATE (p)<-[:ACTED_IN]-(:Actor)", 4},
		{"MATCH (:Play)<--(a) WITH a LIMIT 3 DETACH DELETE a", 1},
	} {
		db.MustExec(step.statement)
		b, err := bound()
		require.NoError(t, err)
		require.Equal(t, &gstore.Bound{Nodes: 1 + step.edges, Edges: step.edges, Holds: gstore.HoldsNow}, b)
	}
	db.MustExec("DROP INDEX stage")
	_, err = bound()
	require.ErrorIs(t, err, gstore.ErrRefused)
}

func TestBoundsFollowParameters(t *testing.T) {
	db := studio(t)
	ask := func(where string, params gstore.Params) (testdb.Answer, error) {
		return db.Try("MATCH (a:Actor) WHERE "+where+" RETURN a._key", params, gstore.ViaBounded, gstore.MaxReads(10))
	}
	for _, list := range [][]string{{"a@x"}, {"a@x", "b@x", "nobody"}} {
		answer, err := ask("a.email IN $list", gstore.Params{"list": list})
		require.NoError(t, err)
		require.Equal(t, &gstore.Bound{Nodes: int64(len(list)), Holds: gstore.HoldsAlways}, answer.Bound)
	}
	answer, err := ask("$low < a.zip <= $high", gstore.Params{"low": -0.5, "high": 2})
	require.NoError(t, err)
	require.Equal(t, []string{"a", "b"}, answer.Rows)
	require.Equal(t, &gstore.Bound{Nodes: 6, Holds: gstore.HoldsNow}, answer.Bound)

	_, err = ask("$low < a.zip <= $high", gstore.Params{"low": 0, "high": 6})
	require.ErrorContains(t, err, "may read 12 nodes and 0 edges, which passes its budget of 10")
	db.MustExec("MATCH (c {_key: 'c'}) SET c.zip = 1.5")
	_, err = ask("$low < a.zip <= $high", gstore.Params{"low": 0, "high": 2})
	require.ErrorContains(t, err, "no constraint or index bounds")
	unbounded := db.Ask("MATCH (a:Actor) WHERE a.zip > 1 RETURN a._key")
	require.Equal(t, []string{"c"}, unbounded.Rows)
	require.EqualValues(t, 1, unbounded.Reads.Nodes, "the index serves a query that it does not bound")
}

func TestAHugeStarNeedsForce(t *testing.T) {
	db := testdb.New(t, "CREATE (h:Hub) WITH h UNWIND range(1, 120) AS i CREATE (h)-[:R]->(:A)")
	_, err := db.Exec(t.Context(), "CREATE INDEX star (A, A, A, A) -> (Hub, *)")
	require.ErrorIs(t, err, gstore.ErrRefused)
	require.ErrorContains(t, err, "would hold 207360000 entries")
}

func TestExtendFindsTheLeastLimitAndAFewIndexes(t *testing.T) {
	db := studio(t)
	const workload = `MATCH (p:Play)<-[:ACTED_IN]-(a:Actor) RETURN a; MATCH (x:Extra)-[:ACTED_IN]->(m:Movie) RETURN m;
		MATCH (a:Actor {email: $email})-[:ACTED_IN]->(m:Movie) RETURN m`
	extend := func(goal gstore.ExtendOptions) gstore.Extension {
		extension, err := db.ExtendIndexes(t.Context(), strings.NewReader(workload), goal)
		require.NoError(t, err)
		return extension
	}
	within := extend(gstore.ExtendOptions{Max: 2})
	require.False(t, within.Bounded)
	require.Equal(t, []string{"MATCH (p:Play)<-[:ACTED_IN]-(a:Actor) RETURN a"}, within.Unbounded)
	require.EqualValues(t, 1, extend(gstore.ExtendOptions{Share: 0.6}).Max)

	whole := extend(gstore.ExtendOptions{})
	require.True(t, whole.Bounded)
	require.EqualValues(t, 3, whole.Max)
	require.LessOrEqual(t, len(whole.Statements), 5)
	db.MustExec(whole.Statements...)
	_, err := db.Exec(t.Context(), workload, gstore.ViaBounded, gstore.Params{"email": "a@x"})
	require.NoError(t, err)
	require.Empty(t, extend(gstore.ExtendOptions{}).Statements)
}
