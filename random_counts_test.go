package gstore_test

import (
	"context"
	"errors"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/shareddata"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

// BenchmarkRandomCounts counts 100 random patterns over the movies, whose genres and years are hubs. It reports how many take
// under 1.5 s, and how many of the answers it could check: a count for each value of one node takes the join, which may not finish.
func BenchmarkRandomCounts(b *testing.B) {
	const quick, patience = 1500 * time.Millisecond, time.Second
	folder := shareddata.Path(b, "data/movies")
	db := testdb.Import(b, gstore.Source{Name: filepath.Join(folder, "nodes.csv")}, gstore.Source{Name: filepath.Join(folder, "edges.csv")})
	for _, mode := range []string{"plain", "isomorphic"} {
		b.Run(mode, func(b *testing.B) {
			patterns, err := db.GenerateQueries(b.Context(), gstore.QueryGenerator{Count: 100, Mode: mode, NonEmpty: true, Seed: 1})
			require.NoError(b, err)
			var times []time.Duration
			counts := make([]int64, len(patterns))
			for b.Loop() {
				times = times[:0]
				for i := range patterns {
					patterns[i], _, _ = strings.Cut(patterns[i], " RETURN")
					start := time.Now()
					counts[i] = sumWithin(b, db, patterns[i]+" RETURN count(*)", 20*quick)
					times = append(times, time.Since(start))
				}
			}
			checked := 0
			for i, pattern := range patterns {
				if want := sumWithin(b, db, pattern+" WITH n1, count(*) AS n RETURN n", patience); want >= 0 && counts[i] >= 0 {
					require.Equal(b, want, counts[i], pattern)
					checked++
				}
			}
			slices.Sort(times)
			under, _ := slices.BinarySearch(times, quick)
			b.ReportMetric(float64(under), "under-1.5s")
			b.ReportMetric(times[94].Seconds(), "s-at-95%")
			b.ReportMetric(float64(checked), "checked")
		})
	}
}

// sumWithin returns the sum of a query's one column, or -1 if that takes too long or does not fit an integer.
func sumWithin(b *testing.B, db *testdb.DB, query string, limit time.Duration) (sum int64) {
	ctx, cancel := context.WithTimeout(b.Context(), limit)
	defer cancel()
	answer, err := testdb.Collect(db.Query(ctx, query))
	if errors.Is(err, context.DeadlineExceeded) || err != nil && strings.Contains(err.Error(), "too large for an integer") {
		return -1
	}
	require.NoError(b, err)
	for _, row := range answer.Rows {
		n, err := strconv.ParseInt(row, 10, 64)
		require.NoError(b, err)
		sum += n
	}
	return sum
}
