package gstore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/gstore-db/gstore/exec"
)

// ViewAdvice is a set of new views that saves a workload reads, on the data as it is.
type ViewAdvice struct {
	Statements []string      `json:"statements"`
	Views      []AdvisedView `json:"views"` // one for each statement
	Budget     int64         `json:"budget"`
	Bytes      int64         `json:"bytes"` // of all the views together
	// ReadsBefore and ReadsAfter count the nodes, edges and view entries that the whole workload
	// reads, without the views and with them.
	ReadsBefore int64 `json:"reads_before"`
	ReadsAfter  int64 `json:"reads_after"`
}

// AdvisedView is a view that is worth creating.
type AdvisedView struct {
	Name      string `json:"name"`
	Statement string `json:"statement"`
	// Nodes and Edges count the entries of its extension. Bytes estimates their room in the file.
	Nodes int64 `json:"nodes"`
	Edges int64 `json:"edges"`
	Bytes int64 `json:"bytes"`
	// Serves holds the positions in the workload, from 1, of the queries that use it.
	Serves []int `json:"serves"`
}

// AdviseOptions configures [DB.AdviseViews]. The zero value is the default.
type AdviseOptions struct {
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
func (db *DB) AdviseViews(ctx context.Context, workload io.Reader, goal AdviseOptions, options ...QueryOption) (ViewAdvice, error) {
	if goal.Budget < 0 {
		return ViewAdvice{}, fmt.Errorf("the budget (%d bytes) cannot be negative", goal.Budget)
	}
	queries, err := parseAll(workload)
	if err != nil {
		return ViewAdvice{}, err
	}
	advice, err := inTx(ctx, db, true, untimed(options), func(ctx context.Context, tx *exec.Tx, o *exec.Options) (ViewAdvice, error) {
		a, err := tx.AdviseViews(ctx, queries, goal.Budget, *o)
		views := convert(a.Views, func(v exec.AdvisedView) AdvisedView { return AdvisedView(v) })
		return ViewAdvice{a.Statements, views, a.Budget, a.Bytes, a.ReadsBefore, a.ReadsAfter}, cmp.Or(err, errTrialOver)
	})
	if errors.Is(err, errTrialOver) {
		return advice, nil
	}
	return ViewAdvice{}, err
}
