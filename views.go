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

// Selection is a way to choose among the views that serve a query.
type Selection uint8

const (
	// Cheapest takes the smallest stored source for each edge, as the planner does.
	Cheapest Selection = Selection(views.Cheapest)
	// Minimal takes a set of views of which none can be left out.
	Minimal Selection = Selection(views.Minimal)
	// Minimum takes as few views as a greedy search finds.
	Minimum Selection = Selection(views.Minimum)
)

// Cover says whether views can answer a pattern.
type Cover struct {
	Contained bool     `json:"contained"`
	Views     []string `json:"views"` // sorted; if it is not contained, they cover as much as any can
	// Uncovered holds the variables of the edges that no view covers, or their text if they have none.
	Uncovered []string `json:"uncovered"`
	Steps     []string `json:"steps"` // where each edge is read, and why near misses do not serve
}

// Cover chooses views for a query of one MATCH clause.
func (db *DB) Cover(ctx context.Context, query string, selection Selection, options ...QueryOption) (Cover, error) {
	pattern, err := exec.ParsePattern(query)
	if err != nil {
		return Cover{}, err
	}
	return inTx(ctx, db, false, options, func(ctx context.Context, tx *exec.Tx, o *exec.Options) (Cover, error) {
		cover, err := tx.Cover(ctx, pattern, views.Selection(selection), o)
		return Cover(cover), err
	})
}

// Containment is how one query's answer lies in another's, on every graph.
type Containment struct {
	// Contained says that each node and edge of the first matches only what one of the second's does.
	Contained bool `json:"contained"`
	// Strongly says that the first can also be answered from the second's answer alone.
	Strongly bool `json:"strongly"`
	// Equivalent says that each is contained in the other.
	Equivalent bool `json:"equivalent"`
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
	return Containment(views.Contains(first, second)), nil
}
