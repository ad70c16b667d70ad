package querytest

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

// Open returns a database of its own for a test, with what the sources hold.
func Open(t testing.TB, sources ...gstore.Source) *gstore.DB {
	t.Helper()
	if len(sources) == 0 {
		return testdb.New(t).DB
	}
	return testdb.Import(t, sources...).DB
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
