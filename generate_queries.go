package gstore

import (
	"cmp"
	"context"
	"fmt"

	"github.com/gstore-db/gstore/exec"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/workload"
	"github.com/gstore-db/gstore/schema"
)

// Range is the whole numbers from Min to Max.
type Range struct{ Min, Max int }

// QueryGenerator describes random queries for a stored graph. Each takes its numbers of nodes,
// edges and conditions from the ranges. The same file and description always give the same queries.
type QueryGenerator struct {
	Count int
	// Nodes is by default from 3 to 7.
	Nodes Range
	// Edges is by default from n-1 to 1.5n, for n nodes.
	Edges Range
	// Conditions compare a node's property with a value. By default there are none.
	Conditions Range
	// Mode is "plain", which is the default, "isomorphic", "simulation" or "dual".
	Mode string
	// NonEmpty copies each query from a part of the graph, so that it has a match.
	NonEmpty bool
	Seed     uint64
}

func (g QueryGenerator) options() (workload.Options, error) {
	modes := map[string]schema.Mode{"plain": schema.Plain, "isomorphic": schema.Isomorphic, "simulation": schema.Simulation, "dual": schema.DualSimulation}
	mode, known := modes[cmp.Or(g.Mode, "plain")]
	if !known {
		return workload.Options{}, fmt.Errorf("unknown mode %q: use plain, isomorphic, simulation or dual", g.Mode)
	}
	options := workload.Options{
		Count: g.Count, Nodes: workload.Range(cmp.Or(g.Nodes, Range{3, 7})), Edges: workload.Range(g.Edges),
		Conditions: workload.Range(g.Conditions), Mode: mode, NonEmpty: g.NonEmpty, Seed: g.Seed,
	}
	return options, options.Validate()
}

// Validate reports a description that no graph could satisfy.
func (g QueryGenerator) Validate() error {
	_, err := g.options()
	return err
}

// GenerateQueries draws random connected patterns over the labels, types and values of the
// graph. Each is returned as a query that ends in RETURN MATCHES.
func (db *DB) GenerateQueries(ctx context.Context, g QueryGenerator, options ...QueryOption) ([]string, error) {
	wanted, err := g.options()
	if err != nil {
		return nil, err
	}
	return inTx(ctx, db, false, untimed(options), func(ctx context.Context, tx *exec.Tx, o *exec.Options) (queries []string, err error) {
		err = tx.Store.Guard(func() error {
			patterns, err := workload.Patterns(ctx, tx.Store, wanted, o.Progress)
			for _, p := range patterns {
				queries = append(queries, lower.Text(p)+" RETURN MATCHES")
			}
			return err
		})
		return queries, err
	})
}
