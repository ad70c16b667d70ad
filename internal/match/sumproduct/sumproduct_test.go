package sumproduct_test

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/internal/match/sumproduct"
	"github.com/gstore-db/gstore/internal/testing/storetest"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// graphOf has an edge R from one node to another wherever joined says so.
func graphOf(t *testing.T, nodes uint32, joined func(v, w uint32) bool) *store.Tx {
	tx := storetest.NewTx(t)
	for v := range nodes {
		_, err := tx.CreateNode(schema.NodeRecord{Key: fmt.Sprint(v)})
		require.NoError(t, err)
	}
	for pair := range nodes * nodes {
		if v, w := pair/nodes, pair%nodes; joined(v, w) {
			_, err := tx.CreateEdge(v, "R", w, nil)
			require.NoError(t, err)
		}
	}
	return tx
}

const spokes = 1001

func hub(t *testing.T) *store.Tx {
	return graphOf(t, spokes+1, func(v, w uint32) bool { return v == 0 && w > 0 })
}

func star(edges int) string { return "MATCH (h)" + strings.Repeat(", (h)-[:R]->()", edges) }

func counterOf(ctx context.Context, t *testing.T, tx *store.Tx, text string, limits source.Limits) (*sumproduct.Counter, *match.Meter) {
	p, err := lower.Parse(text)
	require.NoError(t, err)
	run := new(source.Run)
	run.Begin(ctx, tx, limits, nil)
	return sumproduct.New(source.Bind(run, p).Graph(nil), schema.FirstNodes(len(p.Nodes))), &run.Meter
}

// With six edges the count is past what a float holds exactly, and with seven past an integer.
func TestAStarCostsItsDegreeAndIsExactUpTo63Bits(t *testing.T) {
	tx, want := hub(t), uint64(spokes)
	for edges := 2; edges <= 7; edges++ {
		if want *= uint64(spokes + 1 - edges); edges == 7 {
			want = math.MaxUint64
		}
		c, meter := counterOf(t.Context(), t, tx, star(edges), source.Limits{})
		got, ok := c.Count(math.Inf(1))
		require.True(t, ok)
		require.Equal(t, want, got, edges)
		require.Less(t, meter.Work(), int64(20*spokes))
	}
}

func TestNodesThatCanChangePlacesAreVisitedInOneOrder(t *testing.T) {
	const n = 40
	tx := graphOf(t, n, func(v, w uint32) bool { return v < w })
	c, meter := counterOf(t.Context(), t, tx, "MATCH ISOMORPHIC (a)--(b)--(c)--(d)--(a)--(c), (b)--(d)", source.Limits{})
	got, ok := c.Count(math.Inf(1))
	require.True(t, ok)
	require.EqualValues(t, n*(n-1)*(n-2)*(n-3), got)
	require.Less(t, meter.Steps, int64(got/8))
}

func TestLimitsAndCancellationStopACount(t *testing.T) {
	tx := hub(t)
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, stop := range []struct {
		ctx    context.Context //nolint:containedctx // a table of cases
		limits source.Limits
		want   error
	}{
		{cancelled, source.Limits{}, context.Canceled},
		{t.Context(), source.Limits{Reads: spokes + spokes/2}, schema.ErrRefused},
		{t.Context(), source.Limits{Work: 2*spokes + spokes/2}, schema.ErrRefused},
	} {
		c, meter := counterOf(stop.ctx, t, tx, star(3), stop.limits)
		_, ok := c.Count(math.Inf(1))
		require.False(t, ok)
		require.ErrorIs(t, meter.Err(), stop.want)
	}
}

func TestItGivesUpWithoutAnErrorWhereMemoryIsShort(t *testing.T) {
	c, meter := counterOf(t.Context(), t, hub(t), star(3), source.Limits{})
	c.Afford = func(bytes int64) error {
		if bytes > 1000 {
			return schema.ErrRefused
		}
		return nil
	}
	_, ok := c.Count(math.Inf(1))
	require.False(t, ok)
	require.True(t, c.Hopeless())
	require.NoError(t, meter.Err())
}
