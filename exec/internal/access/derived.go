package access

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
	"github.com/gstore-db/gstore/views"
)

// Catalog is the constraints, indexes and views of one epoch.
type Catalog struct {
	epoch   uint64
	Indexes []*index.Index
	Views   []*views.View
}

// Ordered returns the indexes that keep their entries in order, the keys of nodes first.
func (c *Catalog) Ordered() []*ordered.Index {
	all := []*ordered.Index{ordered.Keys}
	for _, x := range c.Indexes {
		if order := x.Ordered(); order != nil {
			all = append(all, order)
		}
	}
	return all
}

// CatalogCache saves transactions from parsing the definitions. The zero value is ready.
type CatalogCache struct{ last atomic.Pointer[Catalog] }

// Derived is one transaction's hold on all that is derived from the graph. Writes reach
// indexes and views when something needs those, and at the latest at commit.
type Derived struct {
	Tx      *store.Tx
	cache   *CatalogCache
	catalog *Catalog

	indexUpkeep index.Upkeep
	viewUpkeep  views.Upkeep
	// The revisions as of which each is up to date.
	indexesAt, viewsAt uint64
}

// NewDerived is for a transaction that has just begun.
func NewDerived(tx *store.Tx, cache *CatalogCache) Derived {
	return Derived{Tx: tx, cache: cache, indexesAt: tx.Revision(), viewsAt: tx.Revision()}
}

// Catalog returns the definitions as they are now.
func (d *Derived) Catalog() (*Catalog, error) {
	epoch := d.Tx.Epoch()
	if d.catalog == nil || d.catalog.epoch != epoch {
		d.catalog = d.cache.last.Load()
	}
	if d.catalog != nil && d.catalog.epoch == epoch {
		return d.catalog, nil
	}
	c, earlier := &Catalog{epoch: epoch}, cmp.Or(d.catalog, &Catalog{})
	var err error
	if c.Indexes, err = index.Load(d.Tx, earlier.Indexes); err != nil {
		return nil, err
	}
	if c.Views, err = views.Load(d.Tx, earlier.Views); err != nil {
		return nil, err
	}
	d.catalog = c
	d.cache.last.Store(c)
	return c, nil
}

// Suppose adds indexes that have been measured but not built, until undo is called.
// Queries may then be prepared, but not run. The catalog must have been read.
func (d *Derived) Suppose(indexes []*index.Index) (undo func()) {
	actual := d.catalog
	d.catalog = &Catalog{actual.epoch, slices.Concat(actual.Indexes, indexes), actual.Views}
	return func() { d.catalog = actual }
}

// SyncIndexes brings the indexes up to date, letting constraints be broken for now.
func (d *Derived) SyncIndexes(ctx context.Context) error {
	return d.sync(&d.indexesAt, &d.viewsAt, func(c *Catalog) error { return d.indexUpkeep.Update(ctx, d.Tx, c.Indexes) })
}

// SyncViews brings the views up to date.
func (d *Derived) SyncViews(ctx context.Context) error {
	return d.sync(&d.viewsAt, &d.indexesAt, func(c *Catalog) error { return d.viewUpkeep.Update(ctx, d.Tx, c.Views) })
}

func (d *Derived) sync(own, other *uint64, update func(*Catalog) error) error {
	before := d.Tx.Revision()
	if *own == before {
		return nil
	}
	c, err := d.Catalog()
	if err == nil {
		err = update(c)
	}
	if err != nil {
		// Half an update must never be committed.
		d.Tx.Fail(err)
		return err
	}
	// An update changes the revision, but not the graph.
	if *own = d.Tx.Revision(); *other == before {
		*other = *own
	}
	return nil
}

// Settle does all that must precede a commit or a change to the catalog, and returns
// an [*index.ConstraintError] if a constraint is broken.
func (d *Derived) Settle(ctx context.Context) error {
	if err := d.SyncIndexes(ctx); err != nil {
		return err
	}
	c, err := d.Catalog()
	if err != nil {
		return err
	}
	if err := d.indexUpkeep.Enforce(d.Tx, c.Indexes); err != nil {
		return err
	}
	return d.SyncViews(ctx)
}

func (d *Derived) viewsAreCurrent() bool { return d.viewsAt == d.Tx.Revision() }

// Current returns an ordered index as the catalog has it now, with its entries up to date.
func (d *Derived) Current(ctx context.Context, x *ordered.Index) (*ordered.Index, error) {
	if x == ordered.Keys {
		return x, nil
	}
	if err := d.SyncIndexes(ctx); err != nil {
		return nil, err
	}
	c, err := d.Catalog()
	if err != nil {
		return nil, err
	}
	for _, own := range c.Indexes {
		if order := own.Ordered(); order != nil && order.ID == x.ID {
			return order, nil
		}
	}
	return nil, fmt.Errorf("%s was %w", x.Title, schema.ErrNotFound)
}

// IsCurrent reports whether no write is still to reach the indexes or the views.
func (d *Derived) IsCurrent() bool { return d.indexesAt == d.Tx.Revision() && d.viewsAt == d.indexesAt }
