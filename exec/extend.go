package exec

import (
	"context"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/schema"
)

// Extension is a set of new indexes that bounds a workload on the data as it is.
type Extension struct {
	Statements []string
	// Bounded says that all queries become bounded. Otherwise Unbounded holds the others.
	Bounded   bool
	Unbounded []string
	Max       int64 // no new index has a greater N
}

// Extend finds a small set of indexes, each with an N of at most m, that bounds as much of
// a workload as can be. If m is 0 it finds the least m that bounds the given share of it.
func (tx *Tx) Extend(ctx context.Context, workload []*Statement, m int64, share float64, options Options) (Extension, error) {
	options.Via = schema.ViaGraph
	demands := make([][]index.Demand, len(workload))
	for i, s := range workload {
		var err error
		if demands[i], err = tx.demands(ctx, s, &options); err != nil {
			return Extension{}, err
		}
	}
	limit := uint64(m)
	if m <= 0 {
		limit = index.LeastM
	}
	result := Extension{Statements: []string{}, Unbounded: []string{}}
	err := tx.withCatalog(ctx, func(c *access.Catalog) error {
		found, err := index.Extend(ctx, tx.Store, c.Indexes, demands, limit, share, options.Progress)
		if result.Max = int64(found.M); err != nil {
			return err
		}
		for _, p := range found.Proposals {
			result.Statements = append(result.Statements, p.Statement())
		}
		// Bounded patterns are not enough if, say, an UNWIND repeats one without limit.
		defer tx.derived.Suppose(found.Indexes)()
		for _, s := range workload {
			err := tx.inspect(ctx, s, &options, physical.Options{}, func(_ *access.Catalog, _ *instance, summary physical.Summary) error {
				if summary.Bound == nil {
					result.Unbounded = append(result.Unbounded, s.String())
				}
				return nil
			})
			if err != nil {
				return err
			}
		}
		return nil
	})
	result.Bounded = len(result.Unbounded) == 0
	return result, err
}
