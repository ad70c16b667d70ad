package exec

import (
	"cmp"
	"context"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/store"
)

// DB is a store, with what its transactions share. It is safe for many goroutines.
type DB struct {
	Store    *store.DB
	catalogs access.CatalogCache
}

// Tx is a transaction whose commit brings indexes and views up to date, and enforces
// constraints, however the graph was written.
type Tx struct {
	Store   *store.Tx
	derived access.Derived

	affordCommit func() error // see Options.LimitCommit
}

// Begin starts a transaction.
func (db *DB) Begin(writable bool) (*Tx, error) {
	return db.BeginContext(context.Background(), writable)
}

// BeginContext is [DB.Begin], and gives up waiting for another writer when ctx ends.
func (db *DB) BeginContext(ctx context.Context, writable bool) (*Tx, error) {
	tx, err := db.Store.BeginContext(ctx, writable)
	if err != nil {
		return nil, err
	}
	return &Tx{Store: tx, derived: access.NewDerived(tx, &db.catalogs)}, nil
}

// Commit ends the transaction, whether or not it succeeds.
func (tx *Tx) Commit(ctx context.Context) error {
	tx.Store.LimitWrites(ctx, tx.affordCommit)
	err := tx.Store.Guard(func() error {
		if err := tx.derived.Settle(ctx); err != nil {
			return err
		}
		if err := context.Cause(ctx); err != nil {
			return err
		}
		return tx.Store.Commit()
	})
	return cmp.Or(tx.Store.Abort(ctx), err)
}

// withCatalog runs work on the catalog, with indexes and views up to date.
func (tx *Tx) withCatalog(ctx context.Context, work func(*access.Catalog) error) error {
	return tx.Store.Guard(func() error {
		if err := tx.Store.Err(); err != nil {
			return err
		}
		if err := tx.derived.SyncIndexes(ctx); err != nil {
			return err
		}
		if err := tx.derived.SyncViews(ctx); err != nil {
			return err
		}
		catalog, err := tx.derived.Catalog()
		if err != nil {
			return err
		}
		return work(catalog)
	})
}
