package gstore

import (
	"cmp"
	"context"
	"fmt"

	"github.com/gstore-db/gstore/exec"
)

// Discovery is the constraints that the graph satisfies, and that do not exist yet.
type Discovery struct {
	Statements []string  `json:"statements"`
	Findings   []Finding `json:"findings"` // one for each statement
	Max        int64     `json:"max"`      // none has a greater N
}

// Finding is one discovered constraint.
type Finding struct {
	// Kind is label, unique, property, dependency, degree or pair.
	Kind      string `json:"kind"`
	Statement string `json:"statement"`
	N         int64  `json:"n"`       // the length of its longest row
	Entries   int64  `json:"entries"` // the lengths of all rows together
}

// DiscoverOptions configures [DB.DiscoverConstraints]. The zero value is the default.
type DiscoverOptions struct {
	// Max is the greatest N that a proposal may have. The default is 1000.
	Max int64
	// Indexes proposes indexes, which refuse no write, in the place of constraints.
	Indexes bool
}

// DiscoverConstraints proposes constraints that hold on the data as it is: label counts, unique
// and nearly unique properties, functional dependencies, degree bounds, and bounds for pairs of
// labels. Each has the least N that holds. It leaves out those that exist, and creates nothing.
func (db *DB) DiscoverConstraints(ctx context.Context, goal DiscoverOptions, options ...QueryOption) (Discovery, error) {
	const defaultMax = 1000
	if goal.Max < 0 {
		return Discovery{}, fmt.Errorf("the greatest N (%d) cannot be negative", goal.Max)
	}
	return inTx(ctx, db, false, untimed(options), func(ctx context.Context, tx *exec.Tx, o *exec.Options) (Discovery, error) {
		d, err := tx.Discover(ctx, cmp.Or(goal.Max, defaultMax), goal.Indexes, o.Progress)
		return Discovery{d.Statements, convert(d.Findings, func(f exec.Finding) Finding { return Finding(f) }), d.Max}, err
	})
}
