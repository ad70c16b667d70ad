package exec

import (
	"context"

	"github.com/gstore-db/gstore/exec/internal/solve"
	"github.com/gstore-db/gstore/schema"
)

// Check verifies the graph, and that every index and view equals a rebuild. It stops at
// the first fault, which is a [schema.ErrDamaged].
func (tx *Tx) Check(ctx context.Context, progress schema.ProgressFunc) error {
	return tx.withCatalog(ctx, func(c *solve.Catalog) error {
		if err := tx.Store.CheckGraph(ctx, progress); err != nil {
			return err
		}
		for _, x := range c.Indexes {
			if err := x.Check(ctx, tx.Store, progress); err != nil {
				return err
			}
		}
		for i, v := range c.Views {
			progress.Report("checking views", int64(i), int64(len(c.Views)))
			if err := v.Check(ctx, tx.Store); err != nil {
				return err
			}
		}
		return nil
	})
}
