package gstore

import (
	"context"
	"io"

	"github.com/gstore-db/gstore/exec"
	"github.com/gstore-db/gstore/views"
)

// CreateViews runs a script of CREATE VIEW statements on all cores, in one transaction.
func (db *DB) CreateViews(ctx context.Context, script io.Reader, options ...QueryOption) error {
	statements, err := parseAll(script)
	if err != nil {
		return err
	}
	_, err = inTx(ctx, db, true, untimed(options), func(ctx context.Context, tx *exec.Tx, o *exec.Options) (struct{}, error) {
		return struct{}{}, tx.CreateViews(ctx, statements, o.Progress)
	})
	return err
}

// RefreshViews computes the named views again, on all cores and in one transaction. With no
// names it takes those that are stale.
func (db *DB) RefreshViews(ctx context.Context, names []string, options ...QueryOption) error {
	_, err := inTx(ctx, db, true, untimed(options), func(ctx context.Context, tx *exec.Tx, o *exec.Options) (struct{}, error) {
		return struct{}{}, tx.RefreshViews(ctx, names, o.Progress)
	})
	return err
}

type (
	// Selection is a way to choose among the views that serve a query.
	Selection = views.Selection
	// Cover says whether a query is Contained in the views, which Views serve, and which edges are Uncovered.
	Cover = exec.Cover
	// Containment says whether one query is Contained in another, Strongly so, or Equivalent to it.
	Containment = views.Containment
)

const (
	// Cheapest takes the smallest stored source for each edge, as the planner does.
	Cheapest = views.Cheapest
	// Minimal takes a set of views of which none can be left out.
	Minimal = views.Minimal
	// Minimum takes as few views as a greedy search finds.
	Minimum = views.Minimum
)

// Cover chooses views for a query of one MATCH clause.
func (db *DB) Cover(ctx context.Context, query string, selection Selection, options ...QueryOption) (Cover, error) {
	pattern, err := exec.ParsePattern(query)
	if err != nil {
		return Cover{}, err
	}
	return inTx(ctx, db, false, options, func(ctx context.Context, tx *exec.Tx, o *exec.Options) (Cover, error) {
		return tx.Cover(ctx, pattern, selection, o)
	})
}

// Contains says whether, on every graph, the matches of the query inner lie among those of
// outer. Each is one MATCH clause. What it finds true is proved.
func Contains(inner, outer string) (Containment, error) {
	first, err := exec.ParsePattern(inner)
	if err != nil {
		return Containment{}, err
	}
	second, err := exec.ParsePattern(outer)
	if err != nil {
		return Containment{}, err
	}
	return views.Contains(first, second), nil
}
