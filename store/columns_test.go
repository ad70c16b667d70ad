package store

import (
	"fmt"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store/internal/column"
)

func withN(n int64) schema.Fields { return schema.Fields{{Name: "n", Value: schema.IntValue(n)}} }

// readCached reads the property n of a node and an edge until both come from the cache, or until it is plain that they will not.
func readCached(tx *Tx, node uint32, edge schema.EdgeID) (ofNode, ofEdge int64, ok bool) {
	property, _ := tx.PropertyNames().ID("n")
	for range 2 * column.MissesToLoad {
		a, nodeOK := tx.Columns().Node(node, property)
		if b, edgeOK := tx.Columns().Edge(edge, property); nodeOK && edgeOK {
			return a.Int(), b.Int(), true
		}
	}
	return 0, 0, false
}

func loopWithN(t *testing.T, db *DB) (edge schema.EdgeID) {
	require.NoError(t, db.update(func(tx *Tx) (err error) {
		if _, err = tx.CreateNode(schema.NodeRecord{Key: "a", Properties: withN(0)}); err == nil {
			edge, err = tx.CreateEdge(0, "R", 0, withN(0))
		}
		return err
	}))
	return edge
}

func setN(tx *Tx, edge schema.EdgeID, n int64) error {
	if err := tx.UpdateNode(edge.Source, nil, withN(n)); err != nil {
		return err
	}
	return tx.UpdateEdge(edge, withN(n))
}

func TestCachedColumnsFollowSnapshotsCommitsAndRollbacks(t *testing.T) {
	db := newDB(t)
	edge := loopWithN(t, db)
	read := func(tx *Tx) string { return fmt.Sprint(readCached(tx, 0, edge)) }
	latest := func() (text string) {
		require.NoError(t, db.View(func(tx *Tx) error { text = read(tx); return nil }))
		return text
	}
	old, err := db.Begin(false)
	require.NoError(t, err)
	defer old.Rollback()
	require.Equal(t, "0 0 true", read(old))

	writer, err := db.Begin(true)
	require.NoError(t, err)
	assert.Equal(t, "0 0 true", read(writer))
	require.NoError(t, setN(writer, edge, 7))
	assert.Equal(t, "0 0 false", read(writer), "it would not see its own write")
	assert.Equal(t, "0 0 false", read(writer.Fork()))
	writer.Rollback()
	assert.Equal(t, "0 0 true", latest())

	require.NoError(t, db.update(func(tx *Tx) error { return setN(tx, edge, 1) }))
	assert.Equal(t, "0 0 false", read(old), "it must not put back what the commit has dropped")
	assert.Equal(t, "1 1 true", latest())
	assert.Equal(t, "0 0 false", read(old), "it must not see the newer values")
}

func TestReadersOfCachedColumnsAgreeWithTheirRecordsWhileAWriterCommits(t *testing.T) {
	db := newDB(t)
	edge := loopWithN(t, db)
	const commits = 200
	var readers sync.WaitGroup
	for range 2 {
		readers.Go(func() {
			for n, ok := int64(0), false; (n < commits || !ok) && !t.Failed(); {
				assert.NoError(t, db.View(func(tx *Tx) error {
					var ofNode, ofEdge int64
					n = tx.Node(0).Properties().Get("n").Int()
					if ofNode, ofEdge, ok = readCached(tx, 0, edge); ok {
						assert.Equal(t, [2]int64{n, n}, [2]int64{ofNode, ofEdge})
					}
					return nil
				}))
			}
		})
	}
	defer readers.Wait()
	for n := range int64(commits) {
		require.NoError(t, db.update(func(tx *Tx) error { return setN(tx, edge, n+1) }))
	}
}
