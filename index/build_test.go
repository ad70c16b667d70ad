package index_test

import (
	"context"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/testing/indextest"
	"github.com/gstore-db/gstore/schema"
)

var (
	number = indextest.Int
	text   = indextest.Text
	long   = strings.Repeat("long ", 100)
)

// The nodes of blog.
const (
	ann uint32 = iota
	bob
	first
	second
	draft
	tag
)

// blog has a parallel edge, a loop, an edge to a node of another label, nulls and a long value.
func blog(t *testing.T) *indextest.DB {
	db := indextest.New(t)
	db.AddNode("ann", "Person", text("city", "Oslo"), number("age", 30))
	db.AddNode("bob", "Person", text("city", "Oslo"), number("age", 40))
	db.AddNode("first", "Post", number("at", 1), text("title", "hello"))
	db.AddNode("second", "Post", number("at", 1), text("title", long))
	db.AddNode("draft", "Post")
	db.AddNode("tag", "Tag")
	db.AddEdge(ann, "LIKES", first, number("at", 5))
	db.AddEdge(ann, "LIKES", first, number("at", 5))
	db.AddEdge(ann, "LIKES", second, number("at", 6))
	db.AddEdge(ann, "LIKES", ann)
	db.AddEdge(bob, "LIKES", second)
	db.AddEdge(first, "HAS", tag)
	db.AddEdge(second, "HAS", tag)
	return db
}

// layouts has an index of each layout, with its size and the format that it needs on blog.
var layouts = []struct {
	definition string
	size       index.Size
	format     int
}{
	{"() -> (Post, *)", index.Size{N: 3, Entries: 3}, 1},
	{"FOR (p:Person) ON (p.city)", index.Size{N: 2, Entries: 2}, 1},
	{"(Post) -> (Person, *)", index.Size{N: 2, Entries: 3}, 1},
	{"FOR (:Person)-[:LIKES]->(p:Post) ON (p)", index.Size{N: 2, Entries: 3}, 1},
	{"(Person, Tag) -> (Post, *)", index.Size{N: 2, Entries: 3}, 1},
	{"FOR (p:Post) ON (p.at)", index.Size{N: 2, Entries: 2}, 2},
	{"FOR (p:Post) ON (p.title)", index.Size{N: 1, Entries: 2}, 2},
	{"FOR (p:Person) ON (p.city, p.age)", index.Size{N: 1, Entries: 2}, 2},
	{"FOR ()-[e:LIKES]-() ON (e.at)", index.Size{N: 2, Entries: 3}, 2},
	{"FOR (:Person)-[e:LIKES]->(p:Post) ON (p) ORDER BY e.at", index.Size{N: 2, Entries: 3}, 2},
	{"FOR ()-[:LIKES]-(n) ON (n) ORDER BY n.title", index.Size{N: 3, Entries: 7}, 2},
	{"FOR ()-[e:UNKNOWN]-() ON (e.unknown)", index.Size{}, 2},
}

func TestABuildMeasuresItsRowsAndTakesTheLeastFormat(t *testing.T) {
	for _, c := range layouts {
		t.Run(c.definition, func(t *testing.T) {
			db := blog(t)
			db.Create("CREATE INDEX " + c.definition)
			for range 2 {
				db.MustCommit()
				db.Reopen()
				require.Equal(t, c.size, db.Newest().Size(db.Tx))
				require.Equal(t, c.format, db.Format())
				db.Check()
				require.NoError(t, db.Newest().Rebuild(t.Context(), db.Tx, nil))
			}
		})
	}
}

func TestABuildStopsWhenItIsCancelled(t *testing.T) {
	db := blog(t)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, a := range []schema.Access{{Label: "Post", Property: "at"}, {Type: "LIKES", Properties: []string{"at"}}} {
		require.ErrorIs(t, index.Create(ctx, db.Tx, a, false, nil), context.Canceled)
	}
	require.Empty(t, db.Indexes())
}

func TestFieldsThatDoNotGoTogetherAreRefused(t *testing.T) {
	db := blog(t)
	for _, a := range []schema.Access{
		{Label: "Post", Properties: []string{"at"}},
		{Label: "Post", Property: "at", Properties: []string{"at", "title"}},
		{Label: "Post", Type: "LIKES", Properties: []string{"at"}},
		{Type: "LIKES"},
		{Label: "Post", OrderBy: []string{"at"}},
		{Members: []schema.Member{{}}, OrderBy: []string{"at"}},
	} {
		require.ErrorIs(t, index.Create(t.Context(), db.Tx, a, false, nil), schema.ErrSyntax, a)
	}
}
