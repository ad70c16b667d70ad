package everyday

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
)

// result is all that a query gave, with its rows in their order.
type result struct {
	rows     [][]any
	warnings []string
	gstore.Stats
}

func collect(rows *gstore.Rows, err error) (r result, _ error) {
	if err != nil {
		return r, err
	}
	for r.rows = [][]any{}; rows.Next(); {
		r.rows = append(r.rows, append([]any{}, rows.Values()...))
	}
	r.Stats, r.warnings = rows.Stats(), rows.Warnings()
	return r, rows.Err()
}

func ask(t *testing.T, db *gstore.DB, query string, options ...gstore.QueryOption) result {
	t.Helper()
	r, err := collect(db.Query(t.Context(), query, options...))
	require.NoError(t, err, query)
	return r
}

func (r *result) reads() int64 { return r.Reads.Nodes + r.Reads.Edges + r.Reads.View + r.Reads.Records }

// requireWithinBound holds a result to the bound that it states, if it was answered within one.
func (r *result) requireWithinBound(t *testing.T, context ...any) {
	t.Helper()
	if r.Via == gstore.ViaBounded {
		require.LessOrEqual(t, r.Reads.Nodes, r.Bound.Nodes, context...)
		require.LessOrEqual(t, r.Reads.Edges, r.Bound.Edges, context...)
	}
}

func jsonOf(t *testing.T, v any) string {
	text, err := json.Marshal(v)
	require.NoError(t, err)
	return string(text)
}
