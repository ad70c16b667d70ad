package gstore

import (
	"context"
	"fmt"
	"io"

	"github.com/gstore-db/gstore/exec"
)

// Extension is a set of new indexes that bounds a workload on the data as it is.
type Extension struct {
	Statements []string `json:"statements"`
	// Bounded says that all queries become bounded. Otherwise Unbounded holds the others.
	Bounded   bool     `json:"bounded"`
	Unbounded []string `json:"unbounded"`
	Max       int64    `json:"max"` // no new index has a greater N
}

// ExtendOptions configures [DB.ExtendIndexes]. The zero value asks for the least Max
// that bounds the whole workload.
type ExtendOptions struct {
	// Max is the greatest N that a new index may have.
	Max int64
	// Share, from 0 to 1, is how much of the workload must become bounded if Max is not given.
	Share float64
}

// ExtendIndexes proposes a small set of indexes that bounds the queries of a script on the
// data as it is. It creates nothing.
func (db *DB) ExtendIndexes(ctx context.Context, workload io.Reader, goal ExtendOptions, options ...QueryOption) (Extension, error) {
	if goal.Max < 0 || !(goal.Share >= 0 && goal.Share <= 1) {
		return Extension{}, fmt.Errorf("the greatest N (%d) cannot be negative, and the share (%v) must be from 0 to 1", goal.Max, goal.Share)
	}
	if goal.Share == 0 {
		goal.Share = 1
	}
	queries, err := parseAll(workload)
	if err != nil {
		return Extension{}, err
	}
	return inTx(ctx, db, false, untimed(options), func(ctx context.Context, tx *exec.Tx, o *exec.Options) (Extension, error) {
		e, err := tx.Extend(ctx, queries, goal.Max, goal.Share, *o)
		return Extension(e), err
	})
}
