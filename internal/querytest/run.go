package querytest

import (
	"context"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
)

// Open returns a database of its own for a test, with what the sources hold.
func Open(t testing.TB, sources ...gstore.Source) *gstore.DB {
	t.Helper()
	path := filepath.Join(t.TempDir(), "test.gstore")
	if len(sources) > 0 {
		_, err := gstore.Import(t.Context(), path, gstore.ImportOptions{}, sources...)
		require.NoError(t, err)
	}
	db, err := gstore.Open(path, gstore.Options{NoSync: true})
	require.NoError(t, err)
	t.Cleanup(func() {
		require.NoError(t, db.Check(context.WithoutCancel(t.Context())))
		require.NoError(t, db.Close())
	})
	return db
}

// Result is all that a statement gave.
type Result struct {
	Columns []string
	Rows    [][]any
	Stats   gstore.Stats
}

// Collect reads a result to its end. It takes what a Query method returns.
func Collect(rows *gstore.Rows, err error) (Result, error) {
	if err != nil {
		return Result{}, err
	}
	r := Result{Columns: rows.Columns()}
	for rows.Next() {
		r.Rows = append(r.Rows, rows.Values())
	}
	r.Stats = rows.Stats()
	return r, rows.Close()
}

// Query runs a statement that must succeed.
func Query(t testing.TB, db *gstore.DB, text string, options ...gstore.QueryOption) Result {
	t.Helper()
	r, err := Collect(db.Query(t.Context(), text, options...))
	require.NoError(t, err, "%.1000s", text)
	return r
}
