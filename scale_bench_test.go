package gstore_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/testing/inram"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// BenchmarkTenMillionEdges needs no peer. The module in bench has the comparisons.
func BenchmarkTenMillionEdges(b *testing.B) {
	const people, twoHops = 400_000, "MATCH (:Person {_key: $key})-[:KNOWS]->(:Person)-[:KNOWS]->(:Person) RETURN count(*)"
	path, began := filepath.Join(b.TempDir(), "social.gstore"), time.Now()
	summary, err := gstore.Import(b.Context(), path, gstore.ImportOptions{}, gstore.Generator{Shape: gstore.Social, Edges: 10_500_000}.Source())
	require.NoError(b, err)
	loading := time.Since(began)
	require.GreaterOrEqual(b, summary.Edges, int64(10_000_000))
	open := func(b *testing.B) *gstore.DB {
		db, err := gstore.Open(path, gstore.Options{ReadOnly: true})
		require.NoError(b, err)
		return db
	}

	b.Run("open and look up", func(b *testing.B) {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		for b.Loop() {
			db := open(b)
			require.EqualValues(b, 1, count(b)(db.Query(b.Context(), "MATCH (p {_key: 'p7'}) RETURN count(p.name)")))
			require.NoError(b, db.Close())
		}
		runtime.ReadMemStats(&after)
		file, err := os.Stat(path)
		require.NoError(b, err)
		b.ReportMetric(float64(after.TotalAlloc-before.TotalAlloc)/float64(b.N)/1e6, "heap-MB")
		b.ReportMetric(float64(summary.Edges)/loading.Seconds(), "loaded-edges/s")
		b.ReportMetric(float64(file.Size())/float64(summary.Edges), "B/edge")
	})

	db := open(b)
	defer db.Close()
	b.Run("two hops", func(b *testing.B) {
		stmt, err := db.Prepare(twoHops)
		require.NoError(b, err)
		random, paths := rand.New(rand.NewPCG(1, 0)), int64(0)
		for b.Loop() {
			paths += count(b)(stmt.Query(b.Context(), gstore.Params{"key": fmt.Sprint("p", random.IntN(people))}))
		}
		b.ReportMetric(float64(paths)/float64(b.N), "paths/op")
	})
	b.Run("simulation", func(b *testing.B) {
		const query = "MATCH SIMULATION (a:Person)-[:KNOWS]->(b:Person)-[:LIKES]->(p:Post)-[:HAS_CREATOR]->(a) RETURN count(a)"
		domains, edges := ringInRAM(b, path, []string{"Person", "Person", "Post"}, []string{"KNOWS", "LIKES", "HAS_CREATOR"})
		var inRAM time.Duration
		for b.Loop() {
			got := count(b)(db.Query(b.Context(), query, gstore.ViaGraph))
			b.StopTimer()
			began := time.Now()
			want, err := inram.Count(b.Context(), domains, edges, false, 0)
			inRAM += time.Since(began)
			require.NoError(b, err)
			require.Positive(b, want)
			require.Equal(b, want, got)
			b.StartTimer()
		}
		b.ReportMetric(float64(b.Elapsed())/float64(inRAM), "times-RAM")
	})
}

// count returns a function that takes the one number of a result.
func count(b *testing.B) func(*gstore.Rows, error) int64 {
	return func(rows *gstore.Rows, err error) int64 {
		if err != nil || !rows.Next() {
			b.Fatal(err)
		}
		return rows.Values()[0].(int64)
	}
}

// ringInRAM copies what a ring reads, in which each type leads from its label to the next.
func ringInRAM(b *testing.B, path string, labels, types []string) (domains []match.Domain, edges []match.Edge) {
	db, err := store.Open(path, store.Options{ReadOnly: true})
	require.NoError(b, err)
	defer db.Close()
	require.NoError(b, db.View(func(tx *store.Tx) error {
		ids := func(u int) inram.Range {
			label, _ := tx.Labels().ID(labels[u])
			return inram.Range{First: tx.LabelStats(label).First, Count: uint32(tx.LabelStats(label).Nodes)}
		}
		for u, name := range types {
			next := (u + 1) % len(labels)
			edgeType, _ := tx.Types().ID(name)
			sources, targets := ids(u).Set(), ids(next).Set()
			var pairs [][2]uint32
			for source := range sources.Each() {
				for _, target := range targets.Keep(nil, tx.Edges(edgeType).Lists(schema.Outgoing).List(source)) {
					pairs = append(pairs, [2]uint32{source, target})
				}
			}
			domains, edges = append(domains, sources), append(edges, inram.Edge(u, next, ids(u), ids(next), pairs))
		}
		return nil
	}))
	return domains, edges
}
