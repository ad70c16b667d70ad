package ordered_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/internal/testing/indextest"
	"github.com/gstore-db/gstore/internal/testing/randomized"
	"github.com/gstore-db/gstore/schema"
)

// posts returns a database, in a transaction that only reads, in which node 0 likes n posts, and its indexes by name.
func posts(t testing.TB, n int) (*indextest.DB, map[string]*ordered.Index) {
	db, s := indextest.New(t), randomized.New(1)
	hub := db.AddNode("hub", "Person")
	for i := range n {
		name := fmt.Sprintf("%07d", i)
		at := schema.Field{Name: "at", Value: schema.DateTimeValue(time.Unix(int64(i), 0).In(time.FixedZone("", -3600)))}
		post := db.AddNode(name, "Post", indextest.Text("name", name), indextest.Int("kind", s.IntN(10)), indextest.Int("n", i), at)
		db.AddEdge(hub, "LIKES", post, indextest.Int("n", i))
	}
	db.Create("CREATE INDEX name FOR (p:Post) ON (p.name)", "CREATE INDEX kind FOR (p:Post) ON (p.kind)",
		"CREATE INDEX at FOR (p:Post) ON (p.at)", "CREATE INDEX pair FOR (p:Post) ON (p.kind, p.n)",
		"CREATE INDEX edge FOR ()-[e:LIKES]-() ON (e.n)", "CREATE INDEX hub FOR (:Person)-[:LIKES]->(p:Post) ON (p) ORDER BY p.name")
	db.MustCommit()
	db.Begin(false)
	indexes := map[string]*ordered.Index{"key": ordered.Keys}
	for _, x := range db.Indexes() {
		indexes[x.Name] = x.Ordered()
	}
	return db, indexes
}

func test(op ordered.Op, v schema.Value) []ordered.Test { return []ordered.Test{{Op: op, Value: v}} }

func top(c *ordered.Cursor, db *indextest.DB, x *ordered.Index, n int) (read int) {
	for c.Open(db.Tx, x, &ordered.Range{Backward: true}); read < n && c.Next(); {
		read++
	}
	return read
}

func TestLargeIndexes(t *testing.T) {
	const n = 20_000
	db, indexes := posts(t, n)
	var c ordered.Cursor
	t.Run("a cursor that is opened again allocates nothing", func(t *testing.T) {
		for name, x := range indexes {
			most := 0.0
			if name == "kind" {
				most = 4 // roaring decodes the head of a bitmap
			}
			require.Equal(t, 10, top(&c, db, x, 10), name)
			require.LessOrEqual(t, testing.AllocsPerRun(10, func() { top(&c, db, x, 10) }), most, name)
		}
	})
	t.Run("counts are exact and estimates close", func(t *testing.T) {
		prefix := test(ordered.StartsWith, schema.StringValue("0012"))
		for name, r := range map[string]ordered.Range{
			"key": {Tests: prefix}, "name": {Tests: prefix}, "hub": {Tests: prefix},
			"kind": {Tests: test(ordered.Greater, schema.IntValue(3))},
			"at":   {Tests: test(ordered.Less, schema.DateTimeValue(time.Unix(n/2, 0)))},
			"pair": {Equal: []schema.Value{schema.IntValue(4)}},
			"edge": {Tests: test(ordered.GreaterOrEqual, schema.FloatValue(n/4+0.5))},
		} {
			var visited int64
			for c.Open(db.Tx, indexes[name], &r); c.Next(); {
				visited++
			}
			require.GreaterOrEqual(t, visited, int64(1000), name)
			require.Equal(t, visited, c.Count(db.Tx, indexes[name], &r), name)
			require.InDelta(t, 1.25, float64(c.Estimate(db.Tx, indexes[name], &r))/float64(visited), 0.75, name)
		}
	})
}

func TestOnlyAnIndexOfRelease1ReadsRecords(t *testing.T) {
	const n, longEvery = 500, 5
	db := indextest.New(t)
	db.CreateAsRelease1("CREATE INDEX FOR (n:A) ON (n.x)")
	db.Create("CREATE INDEX FOR (n:A) ON (n.x)")
	for i := range n {
		value := fmt.Sprintf("%03d", i)
		if i%longEvery == 0 {
			value = strings.Repeat("z", 5000) + value
		}
		db.AddNode(fmt.Sprint(i), "A", indextest.Text("x", value))
	}
	null := db.AddNode("null", "A")
	db.MustCommit()
	for i, wantRecords := range []int{n + 1 + n/longEvery, 0} {
		x, records := db.Indexes()[i].Ordered(), 0
		stats := x.Stats(db.Tx)
		require.Equal(t, ordered.Size{Entries: n + 1, Nulls: 1, Rows: n, Longest: 1}, stats.Size)
		require.Equal(t, i == 0, stats.ScansForNulls)
		require.Equal(t, i == 0, stats.SortsLongValues)
		c := ordered.Cursor{Meter: func(n int) bool { records += n; return false }}
		var got []uint32
		for c.Open(db.Tx, x, &ordered.Range{Backward: true}); len(got) < 3 && c.Next(); {
			got = append(got, c.Node())
		}
		require.Equal(t, []uint32{null, n - longEvery, n - 2*longEvery}, got)
		require.Equal(t, wantRecords, records)

		records = 0
		require.EqualValues(t, 1, c.Count(db.Tx, x, &ordered.Range{Equal: []schema.Value{db.Node(0).Properties().Get("x")}}))
		require.Zero(t, c.Count(db.Tx, x, &ordered.Range{Tests: test(ordered.Less, schema.IntValue(5))}))
		require.Greater(t, c.Estimate(db.Tx, x, &ordered.Range{}), int64(n/2))
		require.Zero(t, records)
	}

	c := ordered.Cursor{Meter: func(int) bool { return true }}
	for _, backward := range []bool{false, true} {
		c.Open(db.Tx, db.Indexes()[0].Ordered(), &ordered.Range{Backward: backward})
		require.False(t, c.Next(), "a stopped cursor gives nothing out of order")
	}
}

func BenchmarkCursor(b *testing.B) {
	db, indexes := posts(b, 200_000)
	var c ordered.Cursor
	for _, name := range []string{"key", "name", "kind", "at", "pair", "edge", "hub"} {
		b.Run("top10/"+name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				top(&c, db, indexes[name], 10)
			}
		})
	}
	prefix := &ordered.Range{Tests: test(ordered.StartsWith, schema.StringValue("0012"))}
	for _, name := range []string{"key", "name", "hub"} {
		b.Run("count1000/"+name, func(b *testing.B) {
			for b.Loop() {
				c.Count(db.Tx, indexes[name], prefix)
			}
		})
	}
}
