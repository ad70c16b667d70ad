package index_test

import (
	"fmt"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/testing/indextest"
	"github.com/gstore-db/gstore/internal/testing/randomized"
	"github.com/gstore-db/gstore/schema"
)

func TestEachKindOfWriteLeavesEachLayoutEqualToARebuild(t *testing.T) {
	like := func(source, target, ordinal uint32) schema.EdgeID {
		return schema.EdgeID{Source: source, Target: target, Ordinal: ordinal}
	}
	db := blog(t)
	for _, c := range layouts {
		db.Create("CREATE INDEX " + c.definition)
	}
	db.MustCommit()
	relabel := func(v uint32, labels ...string) error { return db.UpdateNode(v, labels, db.Node(v).Properties().All()) }
	for name, write := range map[string]func() error{
		"set a property":         func() error { return db.UpdateNode(draft, []string{"Post"}, schema.Fields{text("title", long+"er")}) },
		"remove properties":      func() error { return db.UpdateNode(second, []string{"Post"}, nil) },
		"unlabel an owner":       func() error { return relabel(ann) },
		"unlabel a neighbour":    func() error { return relabel(first) },
		"label both ends":        func() error { return relabel(ann, "Person", "Post") },
		"set on a parallel edge": func() error { return db.UpdateEdge(like(ann, first, 1), schema.Fields{number("at", 6)}) },
		"remove from an edge":    func() error { return db.UpdateEdge(like(ann, second, 0), nil) },
		"delete a parallel edge": func() error { return db.DeleteEdge(like(ann, first, 0)) },
		"delete a loop":          func() error { return db.DeleteEdge(like(ann, ann, 0)) },
		"delete a node":          func() error { return db.DeleteNode(draft) },
		"use a new type":         func() error { db.AddEdge(bob, "UNKNOWN", tag, number("unknown", 1)); return nil },
		"add and delete an edge": func() error { return db.DeleteEdge(db.AddEdge(bob, "LIKES", second, number("at", 1))) },
	} {
		require.NoError(t, write(), name)
		for _, x := range db.Indexes() {
			require.NoError(t, x.Check(t.Context(), db.Tx, nil), "%s: %s", name, x)
		}
		db.Begin(true)
	}
}

func TestRandomWritesLeaveUnorderedTablesEqualToARebuild(t *testing.T) {
	for seed := range 6 {
		db := indextest.New(t)
		w := indextest.Writer{Source: randomized.New(seed), DB: db, Value: indextest.Value}
		for range 6 {
			db.Create(w.Index().String())
		}
		for range 8 {
			w.Write(randomized.Pick(w.Source, []int{1, 5, 30}))
			db.Check()
			db.MustCommit()
		}
	}
}

func TestTheLengthOfALongRowIsKeptAsItGrowsAndShrinks(t *testing.T) {
	db := blog(t)
	db.Create("CREATE INDEX FOR ()-[e:PAID]-() ON (e.ref)")
	var edges []schema.EdgeID
	for _, length := range []int{127, 128, 129, 400, 401, 129, 128, 300, 0} {
		for len(edges) < length {
			edges = append(edges, db.AddEdge(ann, "PAID", bob, number("ref", 1)))
		}
		for ; len(edges) > length; edges = edges[1:] {
			require.NoError(t, db.DeleteEdge(edges[0]))
		}
		require.Equal(t, index.Size{N: uint64(length), Entries: uint64(length)}, db.Newest().Size(db.Tx))
		db.Check()
		require.NoError(t, db.Newest().Rebuild(t.Context(), db.Tx, nil))
		db.Check()
		db.MustCommit()
	}
}

// Allocations stand for the work, since reading or copying a row would make them grow with it.
func TestOneEdgeOnAHubCostsLittleMoreThanOnASmallNode(t *testing.T) {
	bytesOfWrite := func(degree int) (allocated uint64) {
		db := blog(t)
		for i := range degree {
			db.AddEdge(bob, "LIKES", db.AddNode(fmt.Sprint(i), "Post", number("at", i)), number("at", 1))
		}
		db.Create("CREATE INDEX FOR (:Person)-[:LIKES]->(p:Post) ON (p) ORDER BY p.at", "CREATE INDEX FOR ()-[e:LIKES]-() ON (e.at)",
			"CREATE INDEX FOR (:Post)<-[:LIKES]-(p:Person) ON (p) ORDER BY p.age")
		db.MustCommit()
		db.Indexes()
		defer db.Check()
		return allocatedBy(func() {
			db.AddEdge(bob, "LIKES", first, number("at", 1))
			db.AddEdge(bob, "LIKES", tag)
			require.NoError(t, db.UpdateNode(bob, []string{"Person"}, schema.Fields{number("age", 40)}))
			db.Indexes()
		})
	}
	require.Less(t, bytesOfWrite(30_000), 2*bytesOfWrite(1000))
}

func allocatedBy(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.GC()
	runtime.GC() // which empties the pools
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}
