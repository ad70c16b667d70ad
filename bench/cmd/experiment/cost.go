package main

import (
	"cmp"
	"context"
	"math"
	"time"

	"github.com/gstore-db/gstore"
)

// cost is what it takes to find the answers of some queries.
type cost struct {
	reads int64
	time  time.Duration
}

// costOf leaves out the listing of the answers. All of one is found before its first row is given.
func costOf(ctx context.Context, db *gstore.DB, via gstore.Via, queries ...string) (*cost, error) {
	var total cost
	for _, query := range queries {
		var stats gstore.Stats
		took, err := fastest(func() error {
			rows, err := db.Query(ctx, query+" LIMIT 1", via)
			if err != nil {
				return err
			}
			rows.Next()
			err = cmp.Or(rows.Err(), rows.Close())
			stats = rows.Stats()
			return err
		})
		if err != nil {
			return nil, err
		}
		total = cost{total.reads + stats.Reads.Nodes + stats.Reads.Edges + stats.Reads.View, total.time + took}
	}
	return &total, nil
}

// fastest times the best of a few runs, as other processes can only slow one down. Long work
// is not repeated.
func fastest(work func() error) (time.Duration, error) {
	const runs, long = 3, 50 * time.Millisecond
	least := time.Duration(math.MaxInt64)
	for i := 0; i == 0 || i < runs && least < long; i++ {
		began := time.Now()
		if err := work(); err != nil {
			return 0, err
		}
		least = min(least, time.Since(began))
	}
	return least, nil
}
