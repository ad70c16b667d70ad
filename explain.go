package gstore

import (
	"context"
	"strings"
	"time"

	"github.com/gstore-db/gstore/exec"
)

// Plan says how a query would be answered.
type Plan struct {
	Via   Via      `json:"via"`
	Views []string `json:"views"`
	// Bound is set whenever there is one, whichever way was chosen.
	Bound *Bound `json:"bound"`
	// BoundNotes says why there is none, or what it will grow with.
	BoundNotes []string `json:"bound_notes,omitempty"`
	// Quote is the most work of a run with these parameters on this snapshot. It is nil if a parameter has no value, and in a profile.
	Quote *int64   `json:"quote"`
	Steps []string `json:"steps"` // indented to show what belongs to what
	// Advice holds statements that create the indexes which would bound the query or save it much work.
	Advice   []string      `json:"advice"`
	Patterns []PatternPlan `json:"patterns"`
	Warnings []string      `json:"warnings"`
	// Operators has the steps among Steps, with their figures apart from their text.
	Operators []Operator `json:"operators"`
	// Work is that of the whole statement. It is set only by [DB.Profile].
	Work *int64 `json:"work,omitempty"`

	text string
}

// String returns the plan as the command line prints it.
func (p Plan) String() string { return p.text }

// Operator is one step of a plan. Its figures are for the whole statement, and include the steps inside it.
type Operator struct {
	Text          string `json:"text"`
	Depth         int    `json:"depth"` // how many steps it lies inside
	EstimatedRows int64  `json:"estimated_rows"`
	// Actual is set only by [DB.Profile].
	Actual *Actual `json:"actual,omitempty"`
}

// Actual is what a step has done.
type Actual struct {
	Rows    int64         `json:"rows"`
	Work    int64         `json:"work"`
	Elapsed time.Duration `json:"elapsed_ns"`
}

// PatternPlan is a pattern of a query, with the source of each edge.
type PatternPlan struct {
	Nodes []string   `json:"nodes"` // as query text
	Edges []EdgePlan `json:"edges"`
}

// EdgePlan is an edge of a pattern.
type EdgePlan struct {
	From     int    `json:"from"` // positions among the pattern's nodes
	To       int    `json:"to"`
	Directed bool   `json:"directed"`
	Text     string `json:"text"`   // its variable and types
	Source   string `json:"source"` // the name of a view, "graph" or "fetch plan"
}

// Explain plans a query and changes nothing. It reads about 1,000 entries for its quote, and a sample of the graph to measure
// its advice, which is that of [DB.Advise] before any trial. Parameters may be left without values.
func (db *DB) Explain(ctx context.Context, query string, options ...QueryOption) (Plan, error) {
	s, err := db.parse(query) // the quote is for the plan that Query would follow
	if err != nil {
		return Plan{}, err
	}
	return inTx(ctx, db, false, options, func(ctx context.Context, tx *exec.Tx, o *exec.Options) (Plan, error) {
		return planOf(tx.Explain(ctx, s.exec, o))
	})
}

// Profile runs a query, drops its rows, and returns its plan with what each step did, as PROFILE
// does. A query that writes does so, in a transaction of its own.
func (db *DB) Profile(ctx context.Context, query string, options ...QueryOption) (Plan, error) {
	s, err := exec.Parse(query)
	if err != nil {
		return Plan{}, err
	}
	return inTx(ctx, db, s.Kind() == exec.Writes, options, func(ctx context.Context, tx *exec.Tx, o *exec.Options) (Plan, error) {
		return planOf(tx.Profile(ctx, s, o))
	})
}

func planOf(p exec.Plan, err error) (Plan, error) {
	patterns := convert(p.Patterns, func(x exec.PatternPlan) PatternPlan {
		return PatternPlan{x.Nodes, convert(x.Edges, func(e exec.EdgePlan) EdgePlan { return EdgePlan(e) })}
	})
	operators := convert(p.Operators, func(x exec.Operator) Operator { return Operator{x.Text, x.Depth, x.EstimatedRows, (*Actual)(x.Actual)} })
	return Plan{Via(p.Via), p.Views, (*Bound)(p.Bound), p.BoundNotes, p.Quote, p.Steps, p.Advice, patterns, p.Warnings, operators, p.Work, strings.Join(p.Lines(), "\n")}, err
}
