package gstore

import (
	"context"

	"github.com/gstore-db/gstore/exec"
)

type (
	// Bracket is what views alone tell of a query's answer: whether it is Exact, its Upper and
	// Lower approximations, and how many matches its Variables have.
	Bracket = exec.Bracket
	// Approximation is a Query near another, with its Rows from views alone.
	Approximation = exec.Approximation
	// MatchRow is a row of RETURN MATCHES: a Variable, the key of a Node, and for an edge that of its Target.
	MatchRow = exec.MatchRow
	// VariableRange says how many matches of a variable are Certain, and how many Possible.
	VariableRange = exec.VariableRange
	// Accuracy compares approximations with the exact answer.
	Accuracy = exec.Accuracy
	// Score is the Precision, Recall and F-measure of one approximation.
	Score = exec.Score
)

// ApproximateOptions configures [DB.Approximate]. The zero value is the default.
type ApproximateOptions struct {
	// Measure also runs the query itself, on the graph if need be, and fills in Accuracy.
	Measure bool
}

// Approximate answers a query of one MATCH clause from views alone, as if it ended in RETURN
// MATCHES. Where views do not suffice, it answers the closest looser and stricter queries
// that they can. A [Via] has no effect.
func (db *DB) Approximate(ctx context.Context, query string, how ApproximateOptions, options ...QueryOption) (Bracket, error) {
	return inTx(ctx, db, false, options, func(ctx context.Context, tx *exec.Tx, o *exec.Options) (Bracket, error) {
		return tx.Approximate(ctx, query, how.Measure, *o)
	})
}
