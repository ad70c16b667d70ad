package physical_test

import (
	"errors"
	"flag"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/querytest"
)

var boundGraphs = flag.Uint64("bound-graphs", 30, "how many random graphs to bound queries on")

// The statements are prepared once and outlive the writes, so a bound that has gone stale shows too.
func TestNoRunReadsMoreThanItsBound(t *testing.T) {
	var runs, bounded, answered, reached int
	for seed := range *boundGraphs {
		d := &dice{Rand: rand.New(rand.NewPCG(seed, 1))}
		d.nodes = 3 + d.IntN(3)
		db, plain, script := querytest.Open(t), querytest.Open(t), ""
		write := func(text string, targets ...*gstore.DB) {
			for _, target := range targets {
				_, err := target.Exec(t.Context(), text)
				require.NoError(t, err, text)
			}
			script += strings.TrimSuffix(strings.TrimSpace(text), ";") + ";\n"
		}
		write(d.graph(), db, plain)
		write(d.catalog(), db)
		var texts []string
		var statements []*gstore.Stmt
		for range 40 {
			texts = append(texts, d.query())
			s, err := db.Prepare(texts[len(texts)-1])
			require.NoError(t, err, texts[len(texts)-1])
			statements = append(statements, s)
		}
		for round := range 4 {
			for i, s := range statements {
				params := gstore.Params{"n": 1 + d.IntN(4), "list": []int{1, 0, 2}[:1+d.IntN(3)]}
				got, err := querytest.Collect(s.Query(t.Context(), params, gstore.ViaBounded, gstore.MaxWork(20_000)))
				if runs++; errors.Is(err, gstore.ErrRefused) || errors.Is(err, gstore.ErrLimit) {
					continue
				}
				reads, bound := got.Stats.Reads, got.Stats.Bound
				if err != nil || bound == nil || reads.Nodes > bound.Nodes || reads.Edges > bound.Edges {
					t.Fatalf("seed %d, round %d: %v; read %+v within %+v:\n%s%s\n%v", seed, round, err, reads, bound, script, texts[i], params)
				}
				bounded, answered = bounded+1, answered+min(1, len(got.Rows))
				slack := max(bound.Nodes-reads.Nodes, bound.Edges-reads.Edges)
				reached += 1 - int(min(1, slack))
				if round%2 == 1 && !strings.Contains(texts[i], "LIMIT") && !strings.Contains(texts[i], "[..") && !strings.Contains(texts[i], "shortestPath") {
					want := querytest.Query(t, plain, texts[i], params)
					require.Equal(t, sortedRows(want), sortedRows(got), "%s%s\n%v", script, texts[i], params)
				}
			}
			write(d.write(), db, plain)
			if round > 0 { // new figures, with the old plans
				write(d.write(), db, plain)
			}
		}
	}
	t.Logf("of %d runs, %d were bounded, %d of those had rows, and %d read just their bound", runs, bounded, answered, reached)
	require.Greater(t, answered, runs/3)
	require.Greater(t, reached, runs/50)
}

func sortedRows(r querytest.Result) []string {
	return slices.Sorted(slices.Values(querytest.Notation{}.Rows(r.Rows)))
}
