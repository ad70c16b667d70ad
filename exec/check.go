package exec

import (
	"context"
	"errors"
	"fmt"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/views"
)

// Check verifies the graph, and that every index and view equals a rebuild. It stops at
// the first fault, which is a [schema.ErrDamaged].
func (tx *Tx) Check(ctx context.Context, progress schema.ProgressFunc) error {
	var checking string // the title of an index or a view
	err := tx.withCatalog(ctx, func(c *access.Catalog) error {
		if err := tx.Store.CheckGraph(ctx, progress); err != nil {
			return err
		}
		for _, x := range c.Indexes {
			checking = x.Title()
			if err := x.Check(ctx, tx.Store, progress); err != nil {
				return err
			}
		}
		for i, v := range c.Views {
			checking = v.Title()
			progress.Report("checking views", int64(i), int64(len(c.Views)))
			if err := v.Check(ctx, tx.Store); err != nil {
				return err
			}
		}
		return nil
	})
	switch {
	case checking == "" || !errors.Is(err, schema.ErrDamaged):
		return err
	case tx.Store.Err() == nil:
		return fmt.Errorf("%w; 'gstore check --repair' rebuilds it", err)
	}
	return fmt.Errorf("%s: %w", checking, err)
}

// Rebuild computes every index and view again, without reading their rows.
func (tx *Tx) Rebuild(ctx context.Context, progress schema.ProgressFunc) error {
	return tx.withCatalog(ctx, func(c *access.Catalog) error {
		for _, x := range c.Indexes {
			if err := x.Rebuild(ctx, tx.Store, progress); err != nil {
				return err
			}
		}
		return views.Refresh(ctx, tx.Store, c.Views, progress)
	})
}
