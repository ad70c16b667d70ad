// Package storetest gives tests of the layers below the API a store of their own.
package storetest

import (
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/store"
)

// NewTx returns a writing transaction on an empty store, which ends with the test.
func NewTx(t testing.TB) *store.Tx {
	path := filepath.Join(t.TempDir(), "test.gstore")
	require.NoError(t, store.Create(path))
	db, err := store.Open(path, store.Options{NoSync: true})
	require.NoError(t, err)
	tx, err := db.Begin(true)
	require.NoError(t, err)
	t.Cleanup(func() {
		tx.Rollback()
		require.NoError(t, db.Close())
	})
	return tx
}
