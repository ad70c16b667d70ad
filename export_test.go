package gstore_test

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/files/jsonl"
	"github.com/gstore-db/gstore/internal/generate"
	"github.com/gstore-db/gstore/internal/testing/graphtest"
	"github.com/gstore-db/gstore/internal/testing/shareddata"
)

// openImported returns a database that is checked when the test ends.
func openImported(t *testing.T, sources ...gstore.Source) *gstore.DB {
	path, _ := importChecked(t, gstore.ImportOptions{}, sources...)
	db, err := gstore.Open(path, gstore.Options{NoSync: true})
	require.NoError(t, err)
	t.Cleanup(func() {
		assert.NoError(t, db.Check(context.WithoutCancel(t.Context())))
		assert.NoError(t, db.Close())
	})
	return db
}

func exportedLines(ctx context.Context, t require.TestingT, db *gstore.DB) []string {
	var text strings.Builder
	_, err := db.Export(ctx, &text, gstore.ExportOptions{})
	require.NoError(t, err)
	return slices.Sorted(strings.Lines(text.String()))
}

func rowsOf(t *testing.T, db *gstore.DB, query string, options ...gstore.QueryOption) (n int) {
	rows, err := db.Query(t.Context(), query, options...)
	require.NoError(t, err)
	defer rows.Close()
	for rows.Next() {
		n++
	}
	require.NoError(t, rows.Err())
	return n
}

func TestImportThenExportIsTheIdentity(t *testing.T) {
	path := filepath.Join(t.TempDir(), "db")
	rapid.Check(t, func(t *rapid.T) {
		var text strings.Builder
		require.NoError(t, jsonl.Write(&text, graphtest.RandomGraph(t).Graph()))
		defer os.Remove(path)
		if rapid.Bool().Draw(t, "into an existing file") {
			require.NoError(t, gstore.Create(path))
		}
		_, err := gstore.Import(t.Context(), path, gstore.ImportOptions{}, textSource("", text.String()))
		require.NoError(t, err)
		db, err := gstore.Open(path, gstore.Options{ReadOnly: true})
		require.NoError(t, err)
		defer db.Close()
		require.Equal(t, slices.Sorted(strings.Lines(text.String())), exportedLines(t.Context(), t, db))
	})
}

func TestImportIntoADatabaseIsAllOrNothing(t *testing.T) {
	db := openImported(t, textSource("", "id,labels\nann,P\nbob,P\n"))
	schema := []string{"CREATE CONSTRAINT few () -> (P, 3)", "CREATE VIEW pairs AS MATCH (a:P)-[:K]->(b:P)"}
	_, err := db.Exec(t.Context(), strings.Join(schema, ";"))
	require.NoError(t, err)
	before := exportedLines(t.Context(), t, db)
	add := func(nodes, edges string) (gstore.ImportSummary, error) {
		return db.Import(t.Context(), gstore.ImportOptions{}, textSource("e", "from,to,type\n"+edges), textSource("n", "id,labels\n"+nodes))
	}

	_, err = add("cy,P\ndan,P\n", "")
	require.ErrorIs(t, err, gstore.ErrConstraint)
	_, err = add("cy,P\nann,P\n", "")
	require.EqualError(t, err, `n, line 3, column id: duplicate key: the node "ann" already exists in the database`)
	_, err = add("cy,P\n", "cy,ann,K\ncy,eve,K\n")
	require.EqualError(t, err, `e, line 3, column to: unknown target: the node "eve" was not found`)
	assert.Equal(t, before, exportedLines(t.Context(), t, db))

	summary, err := add("cy,P\n", "cy,ann,K\nann,bob,K\n")
	require.NoError(t, err)
	assert.Equal(t, map[string]int64{"K": 2}, summary.Types)
	assert.Equal(t, 2, rowsOf(t, db, "MATCH (a:P)-[:K]->(b:P) RETURN a, b", gstore.ViaViews))
	summary, err = add("", "ann,eve,K\n")
	require.NoError(t, err)
	assert.EqualValues(t, 1, summary.NodesFromEdges)

	statements, err := db.Schema(t.Context())
	require.NoError(t, err)
	assert.Equal(t, schema, statements)
}

func TestACancelledExportDoesNotLookWhole(t *testing.T) {
	db := openImported(t, gstore.Generator{Shape: gstore.Social, Edges: 20_000}.Source())
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var text strings.Builder
	_, err := db.Export(ctx, &text, gstore.ExportOptions{Format: gstore.DOT, Progress: func(gstore.Progress) { cancel() }})
	require.ErrorIs(t, err, context.Canceled)
	assert.NotContains(t, text.String(), "}")

	_, err = db.Export(t.Context(), io.Discard, gstore.ExportOptions{Format: gstore.CSV})
	require.ErrorContains(t, err, "no writer was given for the edges")
}

func TestGeneratedFilmsAnswerTheAwardQueryByABoundedPlan(t *testing.T) {
	films := gstore.Generator{Shape: gstore.Films, Edges: 20_000, Seed: 1}
	db := openImported(t, films.Source())
	_, err := db.Exec(t.Context(), strings.Join(films.Constraints(), ";"))
	require.NoError(t, err)
	query := generate.AwardPattern + " RETURN a, s"
	assert.Positive(t, rowsOf(t, db, query, gstore.ViaGraph))
	assert.Equal(t, rowsOf(t, db, query, gstore.ViaGraph), rowsOf(t, db, query, gstore.ViaBounded))
}

func TestGeneratedLSQBMatchesAllNineQueries(t *testing.T) {
	paths, err := filepath.Glob(filepath.Join(shareddata.Path(t, "data/lsqb/queries"), "*.cypher"))
	require.NoError(t, err)
	require.Len(t, paths, 9)
	for seed := range uint64(3) {
		db := openImported(t, gstore.Generator{Shape: gstore.LSQB, Seed: seed}.Source())
		for _, path := range paths {
			query, err := os.ReadFile(path)
			require.NoError(t, err)
			assert.Equal(t, 1, rowsOf(t, db, strings.Replace(string(query), "count(*) AS count", "1 LIMIT 1", 1)), path)
		}
	}
}
