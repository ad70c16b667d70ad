package engine

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/bench/internal/data"
	"github.com/gstore-db/gstore/schema"
)

func TestEachEngineLoadsTablesAndGoesOnAfterAnError(t *testing.T) {
	person := []string{"Person"}
	tables, err := data.Write(t.Context(), t.TempDir(), data.Graph{
		Nodes: slices.Values([]schema.NodeRecord{{Key: "p0", Labels: person}, {Key: "p1", Labels: person}}),
		Edges: slices.Values([]schema.EdgeRecord{{Source: "p1", Type: "KNOWS", Target: "p0"}}),
	})
	require.NoError(t, err)
	const sql = "SELECT count(*) FROM Person_KNOWS_Person WHERE src = $1"
	for _, c := range []struct {
		Engine
		degree string
	}{
		{Gstore, "MATCH (:Person {_key: $id})-->(b) RETURN count(b)"},
		{Kuzu, "MATCH (:Person {id: $id})-[]->(b) RETURN count(b)"}, {DuckDB, sql}, {SQLite, sql},
	} {
		path := filepath.Join(t.TempDir(), c.Name)
		require.NoError(t, c.Load(t.Context(), path, tables))
		conn, err := c.Open(path)
		require.NoError(t, err)
		_, err = conn.Run(t.Context(), "nonsense")
		require.Error(t, err)
		plan, err := conn.Explain(t.Context(), c.degree, 1)
		require.NoError(t, err)
		assert.NotEmpty(t, plan, c.Name)
		degree, err := conn.Prepare(c.degree)
		require.NoError(t, err)
		for id := range int64(2) {
			row, err := degree(t.Context(), id)
			require.NoError(t, err)
			assert.Equal(t, []int64{id}, row, c.Name)
		}
		require.NoError(t, conn.Close())
	}
}
