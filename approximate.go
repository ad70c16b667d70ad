package gstore

import (
	"context"
	"encoding/json"

	"github.com/gstore-db/gstore/exec"
)

// Bracket is what views alone tell of a query's answer.
type Bracket struct {
	// Exact says that views answer the query itself. Upper and Lower are then both that answer.
	Exact bool `json:"exact"`
	// Upper has all the query's matches of each variable that it has. It is nil if there is none.
	Upper *Approximation `json:"upper"`
	// Lower, if it is complete, has only matches of the query. It is nil if there is none.
	Lower     *Approximation  `json:"lower"`
	Variables []VariableRange `json:"variables"`
	// Accuracy is set only if it was asked for.
	Accuracy *Accuracy `json:"accuracy,omitempty"`
	Warnings []string  `json:"warnings"`
}

// Approximation is a query near another, with its answer from views alone.
type Approximation struct {
	Query string `json:"query"`
	// Complete says of an upper approximation that it has every node of the original, and of
	// a lower one that its rows for the original's variables are matches of the whole original.
	Complete bool `json:"complete"`
	// Part is set for a lower approximation that is not complete. Its rows are matches of this
	// query, which is a part of the original, and perhaps not of the whole.
	Part string `json:"part,omitempty"`
	// Closeness counts the edges dropped or added, and one for each other thing made stricter.
	Closeness int `json:"closeness"`
	// Closest is false if the search reached its work limit, so that there may be a closer one.
	Closest bool       `json:"closest"`
	Drops   []string   `json:"drops"`
	Adds    []string   `json:"adds"`
	Views   []string   `json:"views"`
	Reads   Reads      `json:"reads"`
	Rows    []MatchRow `json:"rows"`
}

// MatchRow is a row of RETURN MATCHES: the key of a node, or those of an edge's two ends.
type MatchRow struct {
	Variable, Node string
	Target         string // empty for a node
}

// MarshalJSON writes the row as a query's row is written: a list, with null for no target.
func (r MatchRow) MarshalJSON() ([]byte, error) {
	row := [3]*string{&r.Variable, &r.Node}
	if r.Target != "" {
		row[2] = &r.Target
	}
	return json.Marshal(row)
}

// VariableRange says how many matches a variable has: nodes, or for an edge pairs of nodes.
type VariableRange struct {
	Variable string `json:"variable"`
	Edge     bool   `json:"edge"`
	// Certain counts those that are known to match. It is nil without a complete lower approximation.
	Certain *int64 `json:"certain"`
	// Possible counts those that may match, the certain ones included. It is nil if any might.
	Possible *int64 `json:"possible"`
}

// Accuracy compares approximations with the exact answer, by their rows for the query's variables.
type Accuracy struct {
	Rows int64 `json:"rows"` // of the exact answer
	// Upper and Lower are nil where there is no such approximation.
	Upper *Score `json:"upper"`
	Lower *Score `json:"lower"`
	// StrongF is the F-measure of the upper one's precision and the lower one's recall, and WeakF
	// that of the other two. They are nil unless there are both approximations.
	StrongF *float64 `json:"strong_f"`
	WeakF   *float64 `json:"weak_f"`
}

// Score says how well one answer agrees with the exact one. A share of no rows counts as 1.
type Score struct {
	Precision float64 `json:"precision"` // the share of its rows that are exact ones
	Recall    float64 `json:"recall"`    // the share of the exact rows that it has
	F         float64 `json:"f"`         // their harmonic mean
}

// ApproximateOptions configures [DB.Approximate]. The zero value is the default.
type ApproximateOptions struct {
	// Measure also runs the query itself, on the graph if need be, and fills in Accuracy.
	Measure bool
}

// Approximate answers a query of one MATCH clause from views alone, as if it ended in RETURN
// MATCHES. Where views do not suffice, it answers the closest looser and stricter queries
// that they can. A [Via] has no effect.
func (db *DB) Approximate(ctx context.Context, query string, goal ApproximateOptions, options ...QueryOption) (Bracket, error) {
	return inTx(ctx, db, false, options, func(ctx context.Context, tx *exec.Tx, o *exec.Options) (Bracket, error) {
		b, err := tx.Approximate(ctx, query, goal.Measure, *o)
		return bracketOf(b), err
	})
}

func bracketOf(found exec.Bracket) Bracket {
	b := Bracket{
		Exact: found.Exact, Upper: approximationOf(found.Upper), Warnings: found.Warnings,
		Variables: convert(found.Variables, func(v exec.VariableRange) VariableRange { return VariableRange(v) }),
	}
	if b.Lower = b.Upper; found.Lower != found.Upper {
		b.Lower = approximationOf(found.Lower)
	}
	if a := found.Accuracy; a != nil {
		b.Accuracy = &Accuracy{a.Rows, (*Score)(a.Upper), (*Score)(a.Lower), a.StrongF, a.WeakF}
	}
	return b
}

func approximationOf(x *exec.Approximation) *Approximation {
	if x == nil {
		return nil
	}
	rows := convert(x.Rows, func(r exec.MatchRow) MatchRow { return MatchRow(r) })
	return &Approximation{x.Query, x.Complete, x.Part, x.Closeness, x.Closest, x.Drops, x.Adds, x.Views, Reads(x.Reads), rows}
}
