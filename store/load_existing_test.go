package store

import (
	"context"
	"fmt"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/files/ingest"
	"github.com/gstore-db/gstore/schema"
)

func skipBadRows(*ingest.RowError) error { return nil }

// dbWithGaps holds a random graph, some deleted nodes, and a catalog entry with a row in each of two spaces.
func dbWithGaps(t *testing.T) (db *DB, entry uint32) {
	db = newDB(t)
	require.NoError(t, db.update(func(tx *Tx) (err error) {
		for i := range 300 {
			_, err := tx.CreateNode(schema.NodeRecord{Key: fmt.Sprint("early", i)})
			require.NoError(t, err)
		}
		_, err = tx.Load(t.Context(), feedOf(randomInput(7, 1500, 5000)), ingest.Options{Memory: 1 << 20, TempDir: t.TempDir(), Reject: skipBadRows})
		require.NoError(t, err)
		for id := range uint32(300) {
			if id%7 < 3 {
				require.NoError(t, tx.DeleteNode(id))
			}
		}
		// This leaves pairs whose ordinals do not start at 0.
		hub, _ := tx.Types().ID("T1")
		for _, edge := range slices.Collect(tx.Edges(hub).All()) {
			if edge.Ordinal == 0 && edge.Source%2 == 0 {
				require.NoError(t, tx.DeleteEdge(edge))
			}
		}
		entry, err = tx.Reserve()
		tx.RowLists(entry, "kept").Apply([]Pair{NewPair(1, 2)}, nil)
		tx.RowLists(entry, "gone").Apply([]Pair{NewPair(1, 2)}, nil)
		tx.Define(entry, "an entry", nil)
		return err
	}))
	return db, entry
}

// addOneByOne is a model of loading into a graph, through the ordinary writes.
func addOneByOne(t *testing.T, tx *Tx, batches []*ingest.Batch) (rejected int) {
	edgesOnly := !slices.ContainsFunc(batches, func(b *ingest.Batch) bool { return len(b.Nodes) > 0 })
	for _, batch := range batches {
		for _, n := range batch.Nodes {
			if _, err := tx.CreateNode(n.NodeRecord); err != nil {
				require.ErrorIs(t, err, schema.ErrExists)
				rejected++
			}
		}
	}
	end := func(key string) (uint32, bool) {
		id, found := tx.Lookup(key)
		if found || !edgesOnly {
			return id, found
		}
		id, err := tx.CreateNode(schema.NodeRecord{Key: key})
		return id, assert.NoError(t, err)
	}
	for _, batch := range batches {
		for _, e := range batch.Edges {
			source, hasSource := end(e.Source)
			target, hasTarget := end(e.Target)
			if !hasSource || !hasTarget {
				rejected++
				continue
			}
			_, err := tx.CreateEdge(source, e.Type, target, e.Properties)
			require.NoError(t, err)
		}
	}
	return rejected
}

func TestLoadWithinEqualsOrdinaryWrites(t *testing.T) {
	for _, c := range []struct {
		nodes, edges int
		memory       int64
		large        bool
	}{
		{3000, 12_000, 200 << 10, true}, {0, 12_000, 200 << 10, true}, {3000, 0, 200 << 10, true},
		{3000, 12_000, 1 << 30, false}, {0, 12_000, 1 << 30, false},
		{400, 30, 1 << 30, false}, // so few edges that their ends are looked up
	} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			batches := randomInput(8, c.nodes, c.edges)
			model, _ := dbWithGaps(t)
			var rejected, changes int
			require.NoError(t, model.update(func(tx *Tx) error {
				rejected = addOneByOne(t, tx, batches)
				all, _ := tx.ChangesSince(Mark{})
				changes = len(all.Nodes) + len(all.Pairs)
				return nil
			}))

			db, entry := dbWithGaps(t)
			options := ingest.Options{Memory: c.memory, TempDir: t.TempDir(), Reject: func(*ingest.RowError) error { rejected--; return nil }}
			require.NoError(t, db.update(func(tx *Tx) error {
				_, err := tx.LoadWithin(t.Context(), feedOf(batches), options, func(ingest.Counts) ([]func() error, error) {
					return []func() error{func() error {
						tx.DropRows(entry)
						tx.RowLists(entry, "kept").Apply([]Pair{NewPair(3, 4)}, nil)
						return tx.spill()
					}}, nil
				})
				if all, _ := tx.ChangesSince(Mark{}); !c.large {
					assert.Equal(t, changes, len(all.Nodes)+len(all.Pairs))
				}
				return err
			}))
			assert.True(t, slices.Equal(storedLines(t, model), storedLines(t, db)))
			assert.Zero(t, rejected)
			assert.Equal(t, model.latest.Load().meta.nextID, db.latest.Load().meta.nextID, "freed ids are used again")
			require.NoError(t, db.View(func(tx *Tx) error {
				assert.Len(t, tx.Catalog(), 1)
				if c.large {
					assert.Equal(t, []string{rowsPrefix(entry) + "kept"}, tx.blocks.Spaces(rowsRoot))
				}
				assert.Equal(t, c.large, tx.RowLists(entry, "kept").Has(3, 4))
				assert.Equal(t, !c.large, tx.RowLists(entry, "kept").Has(1, 2))
				return tx.CheckRows(t.Context(), entry)
			}))
		})
	}
}

func TestAStoppedLoadIsUnseenAndLeavesTheFileAsLongAsItWas(t *testing.T) {
	db, _ := dbWithGaps(t)
	size := func() int64 {
		info, err := os.Stat(db.path)
		require.NoError(t, err)
		return info.Size()
	}
	before, sizeBefore, batches, afterSpills := storedLines(t, db), size(), randomInput(9, 30_000, 40_000), 0
	for stopAt := 0; ; stopAt += 2 {
		ctx, cancel := context.WithCancel(t.Context())
		reports := 0
		options := ingest.Options{Memory: 1 << 20, TempDir: t.TempDir(), Reject: skipBadRows, Progress: func(schema.Progress) {
			if reports++; reports > stopAt {
				cancel()
			}
		}}
		err := db.update(func(tx *Tx) error {
			_, err := tx.LoadWithin(ctx, feedOf(batches), options, func(ingest.Counts) ([]func() error, error) { return nil, nil })
			if err != nil && size() > sizeBefore {
				afterSpills++
			}
			require.True(t, slices.Equal(before, storedLines(t, db)), "a reader beside it")
			return err
		})
		if cancel(); err == nil {
			break
		}
		require.ErrorIs(t, err, context.Canceled)
		require.Equal(t, sizeBefore, size())
	}
	assert.Positive(t, afterSpills)
	assert.Greater(t, len(storedLines(t, db)), len(before))
}

func TestSpillsReuseTheirOwnPagesAndNoneOfAReader(t *testing.T) {
	db, _ := dbWithGaps(t)
	reader, err := db.Begin(false)
	require.NoError(t, err)
	defer reader.Rollback()
	rewriteAll := func(times int) (size int64) {
		require.NoError(t, db.update(func(tx *Tx) error {
			for i := range times {
				var ids []uint32
				for id := range tx.Nodes() {
					ids = append(ids, id)
				}
				for _, id := range ids {
					require.NoError(t, tx.UpdateNode(id, nil, schema.Fields{{Name: "round", Value: schema.IntValue(int64(i))}}))
				}
				require.NoError(t, tx.spill())
			}
			return nil
		}))
		requireSound(t, db)
		return db.latest.Load().Size()
	}
	assert.Less(t, rewriteAll(30), 2*reader.Size())
	rewriteAll(2)
	require.NoError(t, reader.CheckGraph(t.Context(), nil))
	for _, node := range reader.Nodes() {
		require.True(t, node.Properties().Get("round").IsNull())
	}
}
