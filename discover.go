package gstore

import (
	"cmp"
	"context"
	"fmt"

	"github.com/gstore-db/gstore/exec"
)

type (
	// Discovery holds the Statements of constraints that the graph satisfies, and a Finding for each.
	Discovery = exec.Discovery
	// Finding is one such constraint, with its Kind, its N and its Entries.
	Finding = exec.Finding
)

// DiscoverGoal says what [DB.DiscoverConstraints] looks for. The zero value is the default.
type DiscoverGoal struct {
	// Max is the greatest N that a proposal may have. The default is 1000.
	Max int64
	// Indexes proposes indexes, which refuse no write, in the place of constraints.
	Indexes bool
}

// DiscoverConstraints proposes constraints that hold on the data as it is: label counts, unique
// and nearly unique properties, functional dependencies, degree bounds, and bounds for pairs of
// labels. Each has the least N that holds. It leaves out those that exist, and creates nothing.
func (db *DB) DiscoverConstraints(ctx context.Context, goal DiscoverGoal, options ...QueryOption) (Discovery, error) {
	const defaultMax = 1000
	if goal.Max < 0 {
		return Discovery{}, fmt.Errorf("the greatest N (%d) cannot be negative", goal.Max)
	}
	return inTx(ctx, db, false, untimed(options), func(ctx context.Context, tx *exec.Tx, o *exec.Options) (Discovery, error) {
		return tx.Discover(ctx, cmp.Or(goal.Max, defaultMax), goal.Indexes, o.Progress)
	})
}
