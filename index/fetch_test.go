package index_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
)

func node(name, label string, conditions ...schema.Condition) schema.PatternNode {
	return schema.PatternNode{Name: name, Labels: []string{label}, Conditions: conditions}
}

func is(op schema.Op, f schema.Field) schema.Condition {
	return schema.Condition{Property: f.Name, Op: op, Value: f.Value}
}

func TestAFetchReadsTheCandidatesOfItsLastNodeWithinItsBound(t *testing.T) {
	annByKey := node("a", "Person", is(schema.OpEqual, text(schema.KeyProperty, "ann")))
	likes := schema.PatternEdge{Left: 0, Right: 1, Types: []string{"LIKES"}}
	for _, c := range []struct {
		index string
		nodes []schema.PatternNode
		edges []schema.PatternEdge
		want  []uint32
		bound uint64 // on nodes
	}{
		{"() -> (Post, *)", []schema.PatternNode{node("p", "Post")}, nil, []uint32{first, second, draft}, 3},
		{"FOR (p:Post) ON (p.title)", []schema.PatternNode{node("p", "Post", is(schema.OpEqual, text("title", long)))}, nil, []uint32{second}, 1},
		{"FOR (p:Post) ON (p.title)", []schema.PatternNode{node("p", "Post", is(schema.OpEqual, schema.Field{Name: "title"}))}, nil, nil, 1},
		{"FOR (p:Person) ON (p.age)", []schema.PatternNode{
			node("p", "Person", is(schema.OpGreater, number("age", 30)), is(schema.OpLessOrEqual, number("age", 40))),
		}, nil, []uint32{bob}, 2},
		{"FOR (p:Person) ON (p.city, p.age)", []schema.PatternNode{
			node("p", "Person", is(schema.OpEqual, number("age", 40)), is(schema.OpEqual, text("city", "Oslo"))),
		}, nil, []uint32{bob}, 1},
		{"FOR (:Person)-[:LIKES]->(p:Post) ON (p)", []schema.PatternNode{annByKey, node("p", "Post")}, []schema.PatternEdge{likes}, []uint32{first, second}, 3},
		{"FOR (:Person)-[e:LIKES]->(p:Post) ON (p) ORDER BY e.at", []schema.PatternNode{annByKey, node("p", "Post")}, []schema.PatternEdge{likes}, []uint32{first, second}, 3},
		{"(Person, Tag) -> (Post, *)", []schema.PatternNode{
			node("b", "Person", is(schema.OpEqual, text(schema.KeyProperty, "bob"))), node("t", "Tag", is(schema.OpEqual, text(schema.KeyProperty, "tag"))), node("p", "Post"),
		}, []schema.PatternEdge{{Left: 0, Right: 2}, {Left: 2, Right: 1}}, []uint32{second}, 4},
	} {
		t.Run(c.index, func(t *testing.T) {
			db, p := blog(t), &schema.Pattern{Mode: schema.Plain, Nodes: c.nodes, Edges: c.edges}
			require.NotZero(t, index.NewPlanner(p, nil).Plan(db.Tx, &index.Setting{}).Unbounded)
			db.Create("CREATE INDEX " + c.index)
			plan := index.NewPlanner(p, db.Indexes()).Plan(db.Tx, &index.Setting{})
			require.Zero(t, plan.Unbounded)
			require.Equal(t, c.bound, plan.Bound.Nodes)

			run := source.NewRun(t.Context(), db.Tx)
			fetcher := index.NewFetcher(source.Bind(run, p), plan)
			require.Equal(t, c.want != nil, fetcher.Fetch(nil))
			require.Equal(t, c.want, slices.Collect(fetcher.Problem.Domains[len(c.nodes)-1].(*match.Set).Each()))
			require.LessOrEqual(t, uint64(run.Meter.Nodes), plan.Bound.Nodes)
			require.LessOrEqual(t, uint64(run.Meter.Edges), plan.Bound.Edges)
		})
	}
}

func TestIndexesOfEdgesAndOfOtherPropertiesBoundNoNode(t *testing.T) {
	db := blog(t)
	db.Create("CREATE INDEX FOR ()-[e:LIKES]-() ON (e.age)", "CREATE INDEX FOR (p:Person) ON (p.city, p.age)")
	p := &schema.Pattern{Mode: schema.Plain, Nodes: []schema.PatternNode{node("p", "Person", is(schema.OpEqual, number("age", 40)))}}
	require.NotZero(t, index.NewPlanner(p, db.Indexes()).Plan(db.Tx, &index.Setting{}).Unbounded)
}

func TestOrderedNeighboursBoundAWalkUntilARowLeavesOutANeighbour(t *testing.T) {
	db := blog(t)
	db.Create("CREATE INDEX FOR (:Post)-[:HAS]->(t:Tag) ON (t) ORDER BY t.name")
	bounded := func() bool {
		_, ok := index.Walk(db.Tx, db.Indexes(), []string{"Post"}, &schema.PatternEdge{Types: []string{"HAS"}}, 1)
		return ok
	}
	require.True(t, bounded())
	other := db.AddEdge(first, "HAS", ann)
	require.False(t, bounded())
	require.NoError(t, db.DeleteEdge(other))
	require.True(t, bounded())
}
