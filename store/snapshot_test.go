package store

import (
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/schema"
)

const treeNodes = 100_000

// newTree returns a graph in which each node points to the one with half its id.
func newTree(b *testing.B) *DB {
	db := newDB(b)
	require.NoError(b, db.update(func(tx *Tx) error {
		addNodes(b, tx, treeNodes)
		for v := range uint32(treeNodes) {
			if _, err := tx.CreateEdge(v, "R", v/2, nil); err != nil {
				return err
			}
		}
		return nil
	}))
	return db
}

// BenchmarkOneEdge is a commit of one edge, with no flush.
func BenchmarkOneEdge(b *testing.B) {
	db := newTree(b)
	b.ReportAllocs()
	for v := uint32(0); b.Loop(); v = (v + 7919) % treeNodes {
		require.NoError(b, db.update(func(tx *Tx) error {
			_, err := tx.CreateEdge(v, "R", treeNodes-1-v, nil)
			return err
		}))
	}
}

// BenchmarkLookUp is a whole read transaction that finds one list of neighbours.
func BenchmarkLookUp(b *testing.B) {
	db := newTree(b)
	var goroutines atomic.Uint32
	b.ReportAllocs()
	b.ResetTimer()
	b.RunParallel(func(pb *testing.PB) {
		for v := goroutines.Add(1); pb.Next(); v = (v + 7919) % treeNodes {
			tx, err := db.Begin(false)
			if err != nil || tx.Edges(0).Lists(schema.Outgoing).List(v)[0] != v/2 {
				b.Error("wrong neighbour", err)
				return
			}
			tx.Rollback()
		}
	})
}
