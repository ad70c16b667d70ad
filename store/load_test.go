package store

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/schema"
)

// randomInput has duplicate keys, unknown ends, loops, parallel edges, a hub, and
// edges with and without properties. Nodes and edges are mixed.
func randomInput(seed uint64, nodes, edges int) []*ingest.Batch {
	random := rand.New(rand.NewPCG(seed, 1))
	keys := max(nodes, edges/5)
	key := func() string {
		n := random.IntN(1 + random.IntN(keys))
		return strings.Repeat("k", 1+n%40) + fmt.Sprint(n)
	}
	properties := func(n int) schema.Fields {
		return schema.Fields{{Name: fmt.Sprint("p", n%3), Value: schema.IntValue(int64(n))}}[:random.IntN(2)]
	}
	batches := []*ingest.Batch{{File: &ingest.File{Name: "a"}}, {File: &ingest.File{Name: "b"}}, {File: &ingest.File{Name: "c"}}}
	for i := range nodes {
		labels := [][]string{nil, {"A"}, {"B", "M"}, {"C"}, {"D", "M"}}[random.IntN(5)]
		batches[1+2*i/nodes].AddNode(ingest.Node{Origin: ingest.Origin{Line: int64(i), Text: fmt.Sprint("node ", i)},
			NodeRecord: schema.NodeRecord{Key: key(), Labels: labels, Properties: properties(i)}})
	}
	for i := range edges {
		edge := schema.EdgeRecord{Source: key(), Type: fmt.Sprint("T", random.IntN(3)), Target: key()}
		switch edge.Type {
		case "T0":
			edge.Source = "k0"
		case "T1":
			edge.Target, edge.Properties = "kk1", properties(i)
		}
		batches[3*i/edges].AddEdge(edge.Source, edge.Type, edge.Target, edge.Properties, ingest.Origin{Line: int64(i), Text: fmt.Sprint("edge ", i)})
	}
	return batches
}

func feedOf(batches []*ingest.Batch) ingest.Feed {
	return func(yield func(*ingest.Batch) error) error {
		for _, batch := range batches {
			if err := yield(batch); err != nil {
				return err
			}
		}
		return nil
	}
}

// expected is a plain model of loading. It returns the graph as sorted lines, and the rejected rows.
func expected(batches []*ingest.Batch) (lines, rejected []string) {
	known, ordinals := map[string]bool{}, map[[3]string]int{}
	for _, batch := range batches {
		for _, n := range batch.Nodes {
			if known[n.Key] {
				rejected = append(rejected, fmt.Sprint(batch.File.Name, n.Origin))
				continue
			}
			known[n.Key], lines = true, append(lines, fmt.Sprint(n.NodeRecord))
		}
	}
	edgesOnly := len(known) == 0
	for _, batch := range batches {
		for _, e := range batch.Edges {
			for _, end := range []string{e.Source, e.Target} {
				if edgesOnly && !known[end] {
					known[end], lines = true, append(lines, fmt.Sprint(schema.NodeRecord{Key: end}))
				}
			}
			if !known[e.Source] || !known[e.Target] {
				rejected = append(rejected, fmt.Sprint(batch.File.Name, e.Origin))
				continue
			}
			pair := [3]string{e.Source, e.Type, e.Target}
			lines = append(lines, fmt.Sprint(e.EdgeRecord, ordinals[pair]))
			ordinals[pair]++
		}
	}
	slices.Sort(lines)
	return lines, rejected
}

func storedLines(t *testing.T, db *DB) (lines []string) {
	requireSound(t, db)
	require.NoError(t, db.View(func(tx *Tx) error {
		for _, n := range tx.Nodes() {
			lines = append(lines, fmt.Sprint(schema.NodeRecord{Key: n.Key(), Labels: n.Labels(), Properties: n.Properties().All()}))
		}
		for id, name := range tx.Types().All() {
			for e := range tx.Edges(uint32(id)).All() {
				record := schema.EdgeRecord{Source: tx.Node(e.Source).Key(), Type: name, Target: tx.Node(e.Target).Key(), Properties: tx.EdgeProperties(e).All()}
				lines = append(lines, fmt.Sprint(record, e.Ordinal))
			}
		}
		return nil
	}))
	slices.Sort(lines)
	return lines
}

func openLoaded(t *testing.T, path string) *DB {
	db, err := Open(path, Options{NoSync: true})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, db.Close()) })
	return db
}

func TestLoadAgreesWithAModelAtEveryBudget(t *testing.T) {
	for _, nodes := range []int{0, 12_000} {
		batches := randomInput(uint64(nodes), nodes, 30_000)
		wantLines, wantRejected := expected(batches)
		// The first budget needs several passes over the edges, and many runs. None stands for Tx.Load.
		for _, memory := range []int64{200 << 10, 1 << 30, 0} {
			t.Run(fmt.Sprint(nodes, " nodes in ", memory), func(t *testing.T) {
				var rejected []string
				options := ingest.Options{Memory: memory, TempDir: t.TempDir(), Reject: func(bad *ingest.RowError) error {
					rejected = append(rejected, fmt.Sprint(bad.File, ingest.Origin{Line: bad.Line, Text: bad.Text}))
					return nil
				}}
				var db *DB
				var counts ingest.Counts
				var err error
				if memory == 0 {
					db, options.Memory = newDB(t), 1<<20
					require.NoError(t, db.update(func(tx *Tx) error {
						counts, err = tx.Load(t.Context(), feedOf(batches), options)
						return err
					}))
				} else {
					path := filepath.Join(t.TempDir(), "loaded.gstore")
					counts, err = Load(t.Context(), path, feedOf(batches), options)
					require.NoError(t, err)
					db = openLoaded(t, path)
				}
				assert.True(t, slices.Equal(wantLines, storedLines(t, db)))
				assert.True(t, slices.Equal(wantRejected, rejected))
				assert.EqualValues(t, len(wantLines), counts.Nodes+counts.Edges)
				assert.Equal(t, counts.Edges, counts.Types["T0"]+counts.Types["T1"]+counts.Types["T2"])
			})
		}
	}
}

func TestLoadMakesEachLabelARangeAndLeavesAWritableFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "loaded.gstore")
	options := ingest.Options{Memory: 1 << 20, TempDir: t.TempDir(), Reject: func(*ingest.RowError) error { return nil }}
	_, err := Load(t.Context(), path, feedOf(randomInput(1, 500, 500)), options)
	require.NoError(t, err)
	db := openLoaded(t, path)
	require.NoError(t, db.update(func(tx *Tx) error {
		for label, name := range tx.Labels().All() {
			stats := tx.LabelStats(uint32(label))
			assert.EqualValues(t, stats.Nodes, stats.Last-stats.First+1, name)
		}
		id, err := tx.CreateNode(schema.NodeRecord{Key: "new"})
		require.NoError(t, err)
		_, err = tx.CreateEdge(id, "T0", 0, nil)
		return err
	}))
	requireSound(t, db)
}

func TestLoadLeavesNothingWhenStoppedAtAnyStage(t *testing.T) {
	batches := randomInput(2, 0, 20_000)
	for stopAt := 0; ; stopAt++ {
		dir := t.TempDir()
		ctx, cancel := context.WithCancel(t.Context())
		reports := 0
		_, err := Load(ctx, filepath.Join(dir, "loaded.gstore"), feedOf(batches), ingest.Options{Memory: 4 << 20, TempDir: dir,
			Progress: func(schema.Progress) {
				if reports++; reports > stopAt {
					cancel()
				}
			}})
		cancel()
		if err == nil {
			require.Greater(t, stopAt, 5)
			return
		}
		require.ErrorIs(t, err, context.Canceled)
		left, err := os.ReadDir(dir)
		require.NoError(t, err)
		require.Empty(t, left)
	}
}
