package gstore_test

import (
	"context"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

const friends = "CREATE (:P {_key: 'a', age: 30})-[:KNOWS]->(:P {_key: 'b', age: 20})-[:LIVES_IN]->(:City {_key: 'c'})"

func TestADeferredViewGoesStaleOnlyByARelevantWrite(t *testing.T) {
	const pattern = "MATCH (a:P)-[:KNOWS]->(b:P) WHERE a.age > 25"
	for write, stale := range map[string]bool{
		"MATCH (a {_key: 'a'}) SET a.name = 'Ann', a:Other":                   false,
		"MATCH (a {_key: 'a'}), (c:City) CREATE (a)-[:LIVES_IN]->(c), (:Tag)": false,
		"MATCH (a {_key: 'a'}), (c:City) CREATE (a)-[:KNOWS]->(c)":            false,
		"MATCH (a {_key: 'a'}) SET a.age = 10":                                true,
		"MATCH (b {_key: 'b'}) REMOVE b:P":                                    true,
		"MATCH ()-[k:KNOWS]->() DELETE k":                                     true,
	} {
		db := testdb.New(t, friends, "CREATE DEFERRED VIEW v AS "+pattern, write)
		_, err := db.Try(pattern+" RETURN b._key", gstore.ViaViews)
		if !stale {
			require.NoError(t, err, write)
			continue
		}
		require.ErrorContains(t, err, "it is stale; run REFRESH VIEW v", write)
		require.Equal(t, gstore.ViaGraph, db.Ask(pattern+" RETURN b._key").Via)
		require.NoError(t, db.RefreshViews(t.Context(), nil))
		require.Empty(t, db.Ask(pattern+" RETURN b._key", gstore.ViaViews).Rows)
	}
}

func TestParametersCanImplyTheConditionsOfAView(t *testing.T) {
	db := testdb.New(t, friends, "CREATE VIEW adults AS MATCH (a:P)-[:KNOWS]->(b:P) WHERE a.age >= 18")
	for _, c := range []struct {
		age     int
		answers bool
	}{{25, true}, {10, false}, {18, true}} {
		_, err := db.Try("MATCH (a:P)-[:KNOWS]->(b:P) WHERE a.age > $age RETURN b", gstore.Params{"age": c.age}, gstore.ViaViews)
		require.Equal(t, c.answers, err == nil, c.age)
	}
}

func TestExplainSaysWhichViewServesAndWhyOthersDoNot(t *testing.T) {
	db := testdb.New(t, friends)
	require.NoError(t, db.CreateViews(t.Context(), strings.NewReader(`
		CREATE VIEW knows AS MATCH SIMULATION (a:P)-[:KNOWS]->(b:P);
		CREATE VIEW old AS MATCH SIMULATION (p:P)-[:LIVES_IN]->(:City) WHERE p.age > 60;
		CREATE VIEW strict AS MATCH ISOMORPHIC (:P)-[:LIVES_IN]->(:City);
		CREATE VIEW crowded AS MATCH DUAL SIMULATION (:City)<-[:LIVES_IN >= 9]-(:P);
		CREATE VIEW capitals AS MATCH SIMULATION (:P)-[:LIVES_IN]->(:City)-[:CAPITAL_OF]->(:Country)`)))
	cover, err := db.Cover(t.Context(), "MATCH (a:P)-[k:KNOWS]->(b:P)-[l:LIVES_IN]->(c:City)", gstore.Cheapest)
	require.NoError(t, err)
	require.Equal(t, gstore.Cover{Views: []string{"knows"}, Uncovered: []string{"l"}, Steps: []string{
		"read (a:P)-[k:KNOWS]->(b:P) from view knows",
		"read (b:P)-[l:LIVES_IN]->(c:City) from the graph",
		"view old does not serve: its condition p.age > 60 does not follow from the query",
		"view strict does not serve: MATCH ISOMORPHIC is stricter than the query's MATCH",
		"view crowded does not serve: the count of (:City)<-[:LIVES_IN >= 9]-(:P) does not follow from the query",
		"view capitals does not serve: it also demands (:City)-[:CAPITAL_OF]->(:Country), which the query does not",
	}}, cover)
	plan, err := db.Explain(t.Context(), "MATCH (a:P)-[:KNOWS]->(b:P) RETURN b", gstore.ViaViews)
	require.NoError(t, err)
	require.Equal(t, "knows", plan.Patterns[0].Edges[0].Source)
}

func TestAnInterruptedBuildLeavesTheOldState(t *testing.T) {
	db := testdb.New(t, friends, "CREATE VIEW kept AS MATCH (:P)-->()")
	ctx, cancel := context.WithCancel(t.Context())
	err := db.CreateViews(ctx, strings.NewReader("CREATE VIEW a AS MATCH (:P); CREATE VIEW b AS MATCH (:City)"),
		gstore.OnProgress(func(p gstore.Progress) {
			if p.Done == 1 {
				cancel()
			}
		}))
	require.ErrorIs(t, err, context.Canceled)
	require.Len(t, db.Ask("SHOW VIEWS").Rows, 1)
}

func TestContains(t *testing.T) {
	const core = "MATCH DUAL SIMULATION (a:A)-->(b:B)"
	for _, c := range []struct {
		inner, outer string
		want         gstore.Containment
	}{
		{core, "MATCH DUAL SIMULATION (y:B)<--(x:A) RETURN x", gstore.Containment{Contained: true, Strongly: true, Equivalent: true}},
		{core + " WHERE a.x = 6", core + " WHERE a.x IN [5, 6]", gstore.Containment{Contained: true, Strongly: true}},
		{core + " WHERE a.x IN [5, 6]", core + " WHERE a.x = 6", gstore.Containment{}},
		{core + " WHERE EXISTS { (b)-[:S]->(:C) }", core, gstore.Containment{Contained: true}},
		{core + " WHERE EXISTS { (b)-[:S]->(:C) }", core + "-[:S]->(:C)", gstore.Containment{Contained: true, Strongly: true}},
		{core + " WHERE NOT EXISTS { (b)-->() }", core + " WHERE NOT EXISTS { (b)-[:S]->(:C) }", gstore.Containment{Contained: true}},
		{core + " WHERE NOT EXISTS { (b)-[:S]->(:C) }", core + " WHERE NOT EXISTS { (b)-->() }", gstore.Containment{}},
		{"MATCH ISOMORPHIC (x:A)-->(b:B)<--(y:A)", "MATCH DUAL SIMULATION (:B)<-[>= 2]-(:A)", gstore.Containment{Contained: true, Strongly: true}},
		{"MATCH (x:A)-->(b:B)<--(y:A)", "MATCH DUAL SIMULATION (:B)<-[>= 2]-(:A)", gstore.Containment{}},
	} {
		got, err := gstore.Contains(c.inner, c.outer)
		require.NoError(t, err)
		require.Equal(t, c.want, got, "%s\n%s", c.inner, c.outer)
	}
}

func TestANegativePredicateIsRefinedFromAViewOfAllItsWitnesses(t *testing.T) {
	db := testdb.New(t, "CREATE (a:A)-[:R]->(:B {_key: 'with'})-[:S]->(:C {x: 1}), (a)-[:R]->(:B {_key: 'without'})-[:S]->(:C {x: 2})",
		"CREATE VIEW core AS MATCH DUAL SIMULATION (:A)-[:R]->(:B)", "CREATE VIEW witnesses AS MATCH DUAL SIMULATION (:A)-[:R]->(:B)-[:S]->(:C)")
	answer := db.Ask("MATCH DUAL SIMULATION (:A)-[:R]->(b:B) WHERE NOT EXISTS { (b)-[:S]->(c:C) WHERE c.x = 1 } RETURN b._key", gstore.ViaViews)
	require.Equal(t, []string{"without"}, answer.Rows)
	require.Equal(t, []string{"core", "witnesses"}, answer.Views)
}
