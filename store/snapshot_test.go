package store

import (
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/schema"
)

// BenchmarkLookUp is a whole read transaction that finds one list of neighbours.
func BenchmarkLookUp(b *testing.B) {
	const nodes = 100_000
	db := newDB(b)
	require.NoError(b, db.Update(func(tx *Tx) error {
		addNodes(b, tx, nodes)
		for v := range uint32(nodes) {
			if _, err := tx.CreateEdge(v, "R", v/2, nil); err != nil {
				return err
			}
		}
		return nil
	}))
	var goroutines atomic.Uint32
	b.ReportAllocs()
	b.ResetTimer()
	b.RunParallel(func(pb *testing.PB) {
		for v := goroutines.Add(1); pb.Next(); v = (v + 7919) % nodes {
			tx, err := db.Begin(false)
			if err != nil || tx.Edges(0).Lists(schema.Outgoing).List(v)[0] != v/2 {
				b.Error("wrong neighbour", err)
				return
			}
			tx.Rollback()
		}
	})
}
