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
	// Limit is the N that the statement declares, with any headroom. It is 0 for an index.
	Limit int64 `json:"limit"`
	// Fragile marks a constraint whose N is no rule of the data, so that growth will break it.
	Fragile bool `json:"fragile"`
}

// DiscoverOptions configures [DB.DiscoverConstraints]. The zero value is the default.
type DiscoverOptions struct {
	// Max is the greatest N that a proposal may have. The default is 1000.
	Max int64
	// Indexes proposes indexes, which refuse no write, in the place of constraints.
	Indexes bool
	// Headroom multiplies the N of each fragile constraint: 2 lets it double. The default is 1.
	Headroom float64
}

// DiscoverConstraints proposes constraints that hold on the data as it is: label counts, unique
// and nearly unique properties, functional dependencies, degree bounds, and bounds for pairs of
// labels. Each has the least N that holds. It leaves out those that exist, and creates nothing.
// To make queries cheap and bounded on data that grows, use [DB.Advise].
func (db *DB) DiscoverConstraints(ctx context.Context, goal DiscoverOptions, options ...QueryOption) (Discovery, error) {
	const defaultMax = 1000
	if goal.Max < 0 {
		return Discovery{}, fmt.Errorf("the greatest N (%d) cannot be negative", goal.Max)
	}
	if goal.Headroom != 0 && !(goal.Headroom >= 1) {
		return Discovery{}, fmt.Errorf("the headroom (%v) is a factor, and cannot be less than 1", goal.Headroom)
	}
	return inTx(ctx, db, false, untimed(options), func(ctx context.Context, tx *exec.Tx, o *exec.Options) (Discovery, error) {
		d, err := tx.DiscoverWithHeadroom(ctx, cmp.Or(goal.Max, defaultMax), goal.Indexes, goal.Headroom, o.Progress)
		return Discovery{d.Statements, convert(d.Findings, func(f exec.Finding) Finding { return Finding(f) }), d.Max}, err
	})
}
