package index_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/schema"
)

func TestAViolationNamesTheValuesAndTheElements(t *testing.T) {
	db := blog(t)
	require.EqualError(t, db.TryCreate("CREATE CONSTRAINT c FOR ()-[e:LIKES]-() REQUIRE e.at IS UNIQUE"),
		"constraint c allows 1, but there are 2 LIKES edges with at = 5 ('ann' -> 'first', 'ann' -> 'first'); the least N that would hold is 2")

	db = blog(t)
	db.Create("CREATE CONSTRAINT c FOR (p:Person) REQUIRE (p.city, p.age) IS UNIQUE", "CREATE CONSTRAINT d FOR ()-[e:PAID]-() REQUIRE e.ref IS UNIQUE")
	db.MustCommit()
	db.AddNode("cy", "Person", text("city", "Oslo"), schema.Field{Name: "age", Value: schema.FloatValue(30)})
	require.EqualError(t, db.TryCommit(),
		"constraint c allows 1, but there would be 2 Person nodes with city = 'Oslo' and age = 30 ('ann', 'cy'); the least N that would hold is 2")

	db.AddEdge(ann, "PAID", bob, text("ref", long))
	db.AddEdge(bob, "PAID", ann, text("ref", long))
	var violation *index.ConstraintError
	require.ErrorAs(t, db.TryCommit(), &violation)
	require.Equal(t, [][2]string{{"ann", "bob"}, {"bob", "ann"}}, violation.Edges)
}

func TestAUniqueConstraintExemptsNullsAndWaitsForTheCommit(t *testing.T) {
	db := blog(t)
	db.Create("CREATE CONSTRAINT FOR (p:Person) REQUIRE (p.city, p.age) IS UNIQUE", "CREATE CONSTRAINT FOR ()-[e:HAS]-() REQUIRE e.ref IS UNIQUE")
	db.AddNode("cy", "Person", text("city", "Oslo"))
	db.AddNode("di", "Person", text("city", "Oslo"))
	twin := db.AddNode("twin", "Person", db.Node(ann).Properties().All()...)
	require.EqualValues(t, 2, db.Indexes()[0].Size(db.Tx).N)
	require.NoError(t, db.DeleteNode(twin))
	db.MustCommit()
}
