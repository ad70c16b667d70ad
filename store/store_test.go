package store

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/disk"
	"github.com/gstore-db/gstore/schema"
)

// newDB returns an empty database that is checked when the test ends.
func newDB(t testing.TB) *DB {
	path := filepath.Join(t.TempDir(), "test.gstore")
	require.NoError(t, Create(path))
	db, err := Open(path, Options{NoSync: true})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, db.Close()) })
	return db
}

func requireSound(t testing.TB, db *DB) {
	require.NoError(t, db.View(func(tx *Tx) error { return tx.CheckGraph(t.Context(), nil) }))
}

func addNodes(t testing.TB, tx *Tx, n int) {
	for i := range n {
		if _, err := tx.CreateNode(schema.NodeRecord{Key: fmt.Sprint("n", i), Labels: []string{"N"}}); err != nil {
			t.Fatal(err)
		}
	}
}

func TestOneEdgeOnAHubWritesLittle(t *testing.T) {
	const neighbours = 1_000_000
	db := newDB(t)
	require.NoError(t, db.update(func(tx *Tx) error {
		// Ids far apart keep the hub's list from shrinking to a few runs. No test reads these nodes.
		tx.meta.nextID = 3 * neighbours
		edgeType, err := tx.meta.internType("R")
		out, in := make([]Pair, neighbours), make([]Pair, neighbours)
		for i := range out {
			out[i] = NewPair(0, uint32(3*i))
			in[i] = out[i].Reverse()
		}
		tx.Edges(edgeType).applyAdjacency(schema.Outgoing, out, nil)
		tx.Edges(edgeType).applyAdjacency(schema.Incoming, in, nil)
		return err
	}))
	written := func(change func(tx *Tx) error) (bytes int64) {
		tx, err := db.Begin(true)
		require.NoError(t, err)
		tx.write.oldIDs = 0 // so that every id passes for a node
		require.NoError(t, change(tx))
		defer disk.Intercept(func(call disk.Call) error {
			bytes += int64(len(call.Data))
			return nil
		})()
		require.NoError(t, tx.Commit())
		require.Positive(t, bytes)
		return bytes
	}
	for _, target := range []uint32{1, 1_500_001, 2_999_999} {
		var edge schema.EdgeID
		require.Less(t, written(func(tx *Tx) (err error) {
			edge, err = tx.CreateEdge(0, "R", target, nil)
			return err
		}), int64(64_000))
		require.Less(t, written(func(tx *Tx) error { return tx.DeleteEdge(edge) }), int64(64_000))
	}
}

func TestChangesAreNet(t *testing.T) {
	db := newDB(t)
	require.NoError(t, db.update(func(tx *Tx) error {
		addNodes(t, tx, 3)
		_, err := tx.Reserve()
		require.NoError(t, err)
		_, mark := tx.ChangesSince(Mark{})
		fleeting, err := tx.CreateEdge(0, "R", 1, nil)
		require.NoError(t, err)
		require.NoError(t, tx.UpdateNode(1, []string{"M"}, nil))
		tx.flush()
		require.NoError(t, tx.DeleteEdge(fleeting))
		require.NoError(t, tx.UpdateNode(1, []string{"N"}, nil))
		require.NoError(t, tx.UpdateNode(2, []string{"M"}, nil))
		_, err = tx.CreateEdge(1, "R", 2, nil)
		changes, _ := tx.ChangesSince(mark)
		require.Equal(t, []PairChange{{Pair: NewPair(1, 2), After: true}}, changes.Pairs)
		require.Len(t, changes.Nodes, 1)
		require.Equal(t, []string{"N", "M"}, append(changes.Nodes[0].Before.Labels(), changes.Nodes[0].After.Labels()...))
		return err
	}))
	requireSound(t, db)
}

func TestIDsOfDeletedNodesAreUsedAgainLater(t *testing.T) {
	db := newDB(t)
	create := func(tx *Tx, key string) uint32 {
		id, err := tx.CreateNode(schema.NodeRecord{Key: key})
		require.NoError(t, err)
		return id
	}
	require.NoError(t, db.update(func(tx *Tx) error { addNodes(t, tx, 5); return nil }))
	require.NoError(t, db.update(func(tx *Tx) error {
		require.NoError(t, tx.DeleteNode(1))
		require.NoError(t, tx.DeleteNode(4))
		tx.flush()
		require.EqualValues(t, 5, create(tx, "n1"))
		return nil
	}))
	require.NoError(t, db.update(func(tx *Tx) error {
		require.Equal(t, []uint32{1, 4, 6}, []uint32{create(tx, "a"), create(tx, "b"), create(tx, "c")})
		return nil
	}))
	requireSound(t, db)
}

func TestCheckFindsDisagreements(t *testing.T) {
	for want, harm := range map[string]func(tx *Tx){
		"two directions": func(tx *Tx) { tx.Edges(0).Lists(schema.Incoming).Apply([]Pair{NewPair(1, 2)}, nil) },
		"missing node":   func(tx *Tx) { tx.Edges(0).Lists(schema.Outgoing).Apply([]Pair{NewPair(1, 9)}, nil) },
		"counts of type": func(tx *Tx) { tx.meta.typeStats[0].Edges++ },
		"count of label": func(tx *Tx) { tx.meta.labelStats[1].Nodes++ },
		"set of label":   func(tx *Tx) { tx.applyLabels(labelEdits{1: {Key: []byte{0, 0, 0, 1}, Remove: []uint32{2}}}) },
		"table of keys":  func(tx *Tx) { put(&tx.write.keys, "n1", 2); tx.putNode(0, tx.Node(0).data) },
	} {
		tx, err := newDB(t).Begin(true)
		require.NoError(t, err)
		addNodes(t, tx, 3)
		_, err = tx.CreateEdge(0, "R", 1, nil)
		require.NoError(t, err)
		require.NoError(t, tx.CheckGraph(t.Context(), nil))
		harm(tx)
		require.ErrorContains(t, tx.CheckGraph(t.Context(), nil), want)
		tx.Rollback()
	}
}

func TestOpenAndCreateRefuse(t *testing.T) {
	db := newDB(t)
	require.ErrorIs(t, Create(db.Path()), schema.ErrExists)
	_, err := Open(db.Path(), Options{ReadOnly: true, LockTimeout: time.Millisecond})
	require.ErrorIs(t, err, schema.ErrLocked)
	_, err = Open(db.Path()+".missing", Options{})
	require.ErrorIs(t, err, schema.ErrNotFound)
	require.NoFileExists(t, db.Path()+".missing")
	require.NoError(t, os.WriteFile(db.Path()+".other", make([]byte, 1<<16), fileMode))
	_, err = Open(db.Path()+".other", Options{})
	require.ErrorIs(t, err, schema.ErrDamaged)
}

// BenchmarkRandomEdges adds edges in random order, in one transaction, among 100,000 nodes.
func BenchmarkRandomEdges(b *testing.B) {
	const nodes = 100_000
	for _, edges := range []int{100_000, 1_000_000} {
		b.Run(fmt.Sprint(edges), func(b *testing.B) {
			for range b.N {
				b.StopTimer()
				db, r := newDB(b), rand.New(rand.NewPCG(1, 1))
				require.NoError(b, db.update(func(tx *Tx) error { addNodes(b, tx, nodes); return nil }))
				b.StartTimer()
				require.NoError(b, db.update(func(tx *Tx) (err error) {
					for i := 0; i < edges && err == nil; i++ {
						_, err = tx.CreateEdge(r.Uint32N(nodes), "R", r.Uint32N(nodes), nil)
					}
					return err
				}))
			}
		})
	}
}
