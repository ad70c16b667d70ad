package gstore

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/gstore-db/gstore/exec"
)

// Advice is a set of new indexes and views for a workload, on the data as it is.
type Advice struct {
	Statements []string       `json:"statements"`
	Proposals  []Proposal     `json:"proposals"` // one for each statement
	Queries    []AdvisedQuery `json:"queries"`   // one for each statement of the workload
	Budget     int64          `json:"budget"`
	Bytes      int64          `json:"bytes"` // of all the proposals together
}

// Proposal is an index or a view that is worth creating.
type Proposal struct {
	// Kind is "index" or "view" if it saves work, and "bound" for an index that gives a query its bound.
	Kind      string `json:"kind"`
	Statement string `json:"statement"`
	Bytes     int64  `json:"bytes"` // an estimate of its room in the file
	// Serves holds the positions in the workload, from 1, of the queries that it is for.
	Serves []int `json:"serves"`
}

// AdvisedQuery is how a statement of a workload fares without the proposals, and with them.
type AdvisedQuery struct {
	Query string `json:"query"`
	// WorkBefore and WorkAfter are counted. Each is nil unless the query ran to its end, and Note then says why.
	WorkBefore    *int64 `json:"work_before"`
	WorkAfter     *int64 `json:"work_after"`
	BoundedBefore bool   `json:"bounded_before"`
	BoundedAfter  bool   `json:"bounded_after"`
	Note          string `json:"note,omitempty"`
}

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

// AdviseOptions configures [DB.Advise] and [DB.AdviseViews]. The zero value is the default.
type AdviseOptions struct {
	// Budget is how many bytes the proposals may take. For Advise the default is the size of
	// the file, and at least 16 MiB. For AdviseViews it is a quarter of the file.
	Budget int64
}

// Advise proposes the indexes and views that save the queries of a script the most work, and the
// tables that give them a bound, within a budget. It proposes no constraint. [Params] gives the
// parameters typical values. [Timeout] and [MaxWork] limit each run of a query; one that
// passes them, that writes or that lacks a value gets advice by its plan.
//
// It creates nothing. It counts the work by trying candidates out in a transaction that it rolls
// back, so the database must be open for writing, and other writers wait until it returns.
func (db *DB) Advise(ctx context.Context, workload io.Reader, goal AdviseOptions, options ...QueryOption) (Advice, error) {
	timeout := db.defaults.with(options).timeout
	options = append(slices.Clip(options), Timeout(0))
	a, err := inTrial(ctx, db, workload, goal, options, func(ctx context.Context, tx *exec.Tx, queries []*exec.Statement, o *exec.Options) (exec.Advice, error) {
		return tx.Advise(ctx, queries, goal.Budget, timeout, *o)
	})
	proposals := convert(a.Proposals, func(p exec.Proposal) Proposal { return Proposal(p) })
	queries := convert(a.Queries, func(q exec.AdvisedQuery) AdvisedQuery { return AdvisedQuery(q) })
	return Advice{a.Statements, proposals, queries, a.Budget, a.Bytes}, err
}

// AdviseViews is [DB.Advise] for views alone. Each query must only read, and have all its
// parameters. A [Timeout] is for the whole call.
func (db *DB) AdviseViews(ctx context.Context, workload io.Reader, goal AdviseOptions, options ...QueryOption) (ViewAdvice, error) {
	a, err := inTrial(ctx, db, workload, goal, untimed(options), func(ctx context.Context, tx *exec.Tx, queries []*exec.Statement, o *exec.Options) (exec.ViewAdvice, error) {
		return tx.AdviseViews(ctx, queries, goal.Budget, *o)
	})
	views := convert(a.Views, func(v exec.AdvisedView) AdvisedView { return AdvisedView(v) })
	return ViewAdvice{a.Statements, views, a.Budget, a.Bytes, a.ReadsBefore, a.ReadsAfter}, err
}

// errTrialOver makes Update roll back.
var errTrialOver = errors.New("the trial is over")

// inTrial passes a workload to work, in a transaction that may write and is rolled back.
func inTrial[T any](ctx context.Context, db *DB, workload io.Reader, goal AdviseOptions, options []QueryOption,
	work func(context.Context, *exec.Tx, []*exec.Statement, *exec.Options) (T, error),
) (none T, _ error) {
	if goal.Budget < 0 {
		return none, fmt.Errorf("the budget (%d bytes) cannot be negative", goal.Budget)
	}
	queries, err := parseAll(workload)
	if err != nil {
		return none, err
	}
	result, err := inTx(ctx, db, true, options, func(ctx context.Context, tx *exec.Tx, o *exec.Options) (T, error) {
		result, err := work(ctx, tx, queries, o)
		return result, cmp.Or(err, errTrialOver)
	})
	if errors.Is(err, errTrialOver) {
		return result, nil
	}
	return none, err
}
