package gstore

import (
	"cmp"
	"context"
	"os"
	"strings"

	"github.com/gstore-db/gstore/exec"
)

type (
	// Contents describes a database: its counts, constraints, indexes and views.
	Contents = exec.Contents
	// IndexInfo describes a constraint or an index.
	IndexInfo = exec.IndexInfo
	// ViewInfo describes a view.
	ViewInfo = exec.ViewInfo
	// PatternPlan is a pattern of a query, with the source of each edge.
	PatternPlan = exec.PatternPlan
)

// inTx runs work in a transaction of its own, under the database's defaults and these options.
func inTx[T any](ctx context.Context, db *DB, writable bool, options []QueryOption, work func(context.Context, *exec.Tx, *exec.Options) (T, error)) (result T, err error) {
	s := db.defaults.with(options)
	if s.err != nil {
		return result, s.err
	}
	ctx, cancel := s.limit(ctx)
	defer cancel()
	run := db.View
	if writable {
		run = db.Update
	}
	err = run(ctx, func(tx *Tx) (err error) {
		result, err = work(ctx, tx.exec, &s.Options)
		return err
	})
	return result, err
}

// Contents describes the database from its statistics, without reading the graph.
func (db *DB) Contents(ctx context.Context) (Contents, error) {
	return inTx(ctx, db, false, nil, func(ctx context.Context, tx *exec.Tx, _ *exec.Options) (Contents, error) {
		contents, err := tx.Contents(ctx)
		if info, missing := os.Stat(db.exec.Store.Path()); missing == nil {
			contents.Bytes = info.Size()
		}
		return contents, err
	})
}

// Plan says how a query would be answered.
type Plan struct {
	Via   Via      `json:"via"`
	Views []string `json:"views"`
	// Bound is set whenever there is one, whichever way was chosen.
	Bound *Bound   `json:"bound"`
	Steps []string `json:"steps"` // indented to show what belongs to what
	// Advice holds statements that would bound the query, with N measured on the data.
	Advice   []string      `json:"advice"`
	Patterns []PatternPlan `json:"patterns"`
	Warnings []string      `json:"warnings"`

	text string
}

// String returns the plan as the command line prints it.
func (p Plan) String() string { return p.text }

// Explain plans a query and runs nothing. If the query has no bound, it reads the graph to
// measure its advice. Parameters may be left without values.
func (db *DB) Explain(ctx context.Context, query string, options ...QueryOption) (Plan, error) {
	s, err := exec.Parse(query)
	if err != nil {
		return Plan{}, err
	}
	return inTx(ctx, db, false, options, func(ctx context.Context, tx *exec.Tx, o *exec.Options) (Plan, error) {
		p, err := tx.Explain(ctx, s, o)
		return Plan{Via(p.Via), p.Views, p.Bound, p.Steps, p.Advice, p.Patterns, p.Warnings, strings.Join(p.Lines(), "\n")}, err
	})
}

// Check reads the whole file. It verifies every page and checksum; that keys, labels, counts and
// both directions of the edges agree; and that every index and view equals a rebuild. The first
// fault is returned as an [ErrDamaged]: see [Repair]. The database's default timeout does not apply.
func (db *DB) Check(ctx context.Context, options ...QueryOption) error {
	var fault error // unlike the transaction's own error, it names the index or view
	_, err := inTx(ctx, db, false, untimed(options), func(ctx context.Context, tx *exec.Tx, o *exec.Options) (struct{}, error) {
		fault = tx.Check(ctx, o.Progress)
		return struct{}{}, nil
	})
	return cmp.Or(fault, err)
}

// untimed lifts the default timeout, which is meant for queries.
func untimed(options []QueryOption) []QueryOption {
	return append([]QueryOption{Timeout(0)}, options...)
}
