package gstore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/gstore-db/gstore/exec"
)

type (
	// ViewAdvice holds the Statements of new views, and the reads of a workload without and with them.
	ViewAdvice = exec.ViewAdvice
	// AdvisedView is one of those views, with its size and the queries that it Serves.
	AdvisedView = exec.AdvisedView
)

// AdviseGoal says what [DB.AdviseViews] aims at. The zero value is the default.
type AdviseGoal struct {
	// Budget is how many bytes the new views may take. The default is a quarter of the file.
	Budget int64
}

// errTrialOver makes Update roll back.
var errTrialOver = errors.New("the trial is over")

// AdviseViews proposes the views that save the queries of a script the most reads, within a
// budget. [Params] gives their parameters typical values.
//
// It creates nothing. It counts the reads by trying views out in a transaction that it rolls
// back, so the database must be open for writing, and other writers wait until it returns.
func (db *DB) AdviseViews(ctx context.Context, workload io.Reader, goal AdviseGoal, options ...QueryOption) (ViewAdvice, error) {
	if goal.Budget < 0 {
		return ViewAdvice{}, fmt.Errorf("the budget (%d bytes) cannot be negative", goal.Budget)
	}
	queries, err := parseAll(workload)
	if err != nil {
		return ViewAdvice{}, err
	}
	advice, err := inTx(ctx, db, true, untimed(options), func(ctx context.Context, tx *exec.Tx, o *exec.Options) (ViewAdvice, error) {
		advice, err := tx.AdviseViews(ctx, queries, goal.Budget, *o)
		return advice, cmp.Or(err, errTrialOver)
	})
	if errors.Is(err, errTrialOver) {
		return advice, nil
	}
	return ViewAdvice{}, err
}
