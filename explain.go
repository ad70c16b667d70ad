package gstore

import (
	"context"
	"strings"

	"github.com/gstore-db/gstore/exec"
)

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

// Explain plans a query and runs nothing. If the query has no bound, it reads the graph to
// measure its advice. Parameters may be left without values.
func (db *DB) Explain(ctx context.Context, query string, options ...QueryOption) (Plan, error) {
	s, err := exec.Parse(query)
	if err != nil {
		return Plan{}, err
	}
	return inTx(ctx, db, false, options, func(ctx context.Context, tx *exec.Tx, o *exec.Options) (Plan, error) {
		p, err := tx.Explain(ctx, s, o)
		patterns := convert(p.Patterns, func(x exec.PatternPlan) PatternPlan {
			return PatternPlan{x.Nodes, convert(x.Edges, func(e exec.EdgePlan) EdgePlan { return EdgePlan(e) })}
		})
		return Plan{Via(p.Via), p.Views, (*Bound)(p.Bound), p.Steps, p.Advice, patterns, p.Warnings, strings.Join(p.Lines(), "\n")}, err
	})
}
