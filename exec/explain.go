package exec

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/exec/internal/advise"
	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/schema"
)

// Plan says how a query would be answered.
type Plan struct {
	Via   schema.Via
	Views []string
	// Bound is set whenever there is one, whichever way was chosen.
	Bound *Bound
	// BoundNotes says why there is none, or what it will grow with.
	BoundNotes []string
	// Quote is the most work of a run with these parameters on this snapshot. It is nil if a parameter has no value, and in a profile.
	Quote *int64
	Steps []string // indented to show what belongs to what
	// Advice holds statements that create the indexes which would bound the query or save it much work.
	Advice   []string
	Patterns []PatternPlan
	Warnings []string
	// Operators has the steps among Steps, with their figures apart from their text.
	Operators []Operator
	// Work is that of the whole statement. It is set only in a profile.
	Work *int64

	adviceBounds bool
}

// PatternPlan is a pattern of a query, with the source of each edge.
type PatternPlan struct {
	Nodes []string // as query text
	Edges []EdgePlan
}

// EdgePlan is an edge of a pattern.
type EdgePlan struct {
	From     int // positions among the pattern's nodes
	To       int
	Directed bool
	Text     string // its variable and types
	Source   string // the name of a view, "graph" or "fetch plan"
}

func patternPlan(x *access.Explanation) PatternPlan {
	plan := PatternPlan{Edges: []EdgePlan{}}
	for u := range x.Pattern.Nodes {
		plan.Nodes = append(plan.Nodes, lower.NodeText(x.Pattern, u))
	}
	for i, e := range x.Pattern.Edges {
		edge := EdgePlan{e.Left, e.Right, e.Direction != schema.Either, e.Name, x.Sources[i]}
		if e.Direction == schema.Incoming {
			edge.From, edge.To = e.Right, e.Left
		}
		if len(e.Types) > 0 {
			edge.Text += ":" + strings.Join(e.Types, "|")
		}
		if e.AtLeast > 1 {
			edge.Text += fmt.Sprint(" >= ", e.AtLeast)
		}
		if e.Absent {
			edge.Text = "NOT " + edge.Text
		}
		plan.Edges = append(plan.Edges, edge)
	}
	return plan
}

// inspect prepares a query without running it. A parameter may lack a value.
func (tx *Tx) inspect(ctx context.Context, s *Statement, options *Options, choices physical.Options, work func(*access.Catalog, *instance, physical.Summary) error) error {
	if s.query == nil {
		return s.Errorf("expected a query")
	}
	if err := checkVia(options.Via); err != nil {
		return err
	}
	in := &instance{logical: s.logical, options: choices}
	in.context.Unknown = func(param string) bool { return !options.has(param) }
	return tx.withCatalog(ctx, func(c *access.Catalog) error {
		defer in.context.SetParams(options.Params.Get) // demands read them afterwards
		defer in.close()
		summary, err := in.prepare(ctx, tx, options)
		if err != nil {
			return err
		}
		return work(c, in, summary)
	})
}

// demands returns what must be bounded for a query to be.
func (tx *Tx) demands(ctx context.Context, s *Statement, options *Options) (demands []index.Demand, err error) {
	var planned *instance
	err = tx.inspect(ctx, s, options, physical.Options{ForAdvice: true}, func(_ *access.Catalog, in *instance, _ physical.Summary) error {
		demands, planned = in.plan.Demands(), in
		return nil
	})
	if err == nil {
		planned.context.SetParams(options.Params.Get) // the demands go on reading them
	}
	return demands, err
}

// Explain plans a query, and changes nothing. It reads the graph only to estimate, to quote, and to measure its advice.
func (tx *Tx) Explain(ctx context.Context, s *Statement, options *Options) (plan Plan, err error) {
	err = tx.inspect(ctx, s, options, physical.Options{}, func(_ *access.Catalog, in *instance, summary physical.Summary) error {
		plan = Plan{
			Via: summary.Via, Views: append([]string{}, summary.Views...), Bound: boundOf(summary.Bound), Advice: []string{}, Patterns: []PatternPlan{},
			Warnings: append(append([]string{}, in.warn(s.query)...), in.plan.MergeWarnings()...),
		}
		plan.BoundNotes = in.plan.BoundNotes()
		for _, param := range s.logical.Parameters {
			if !options.has(param) && plan.Bound == nil {
				plan.Warnings = append(plan.Warnings, "$"+schema.QuoteName(param)+" has no value; if it is a list or a limit of a range, the bound depends on it")
			}
		}
		if plan.Quote, err = tx.quoteOf(ctx, s, options); err != nil {
			return err
		}
		if err := plan.addSteps(in); err != nil {
			return err
		}
		plan.Advice, plan.adviceBounds, err = advise.ForQuery(ctx, &tx.derived, tx.advised(s, *options, 0), options.Progress)
		return err
	})
	return plan, err
}

func (p *Plan) adviceHeading() string {
	if p.adviceBounds {
		return "to bound it, run:"
	}
	return "to save work, run:"
}

// Lines returns the plan as text.
func (p *Plan) Lines() []string {
	lines := []string{"via " + p.Via.String()}
	if len(p.Views) > 0 {
		names := slices.Clone(p.Views)
		for i, name := range names {
			names[i] = schema.QuoteName(name)
		}
		lines[0] += " (" + strings.Join(names, ", ") + ")"
	}
	if p.Bound != nil {
		lines = append(lines, fmt.Sprintf("bound: %d nodes and %d edges; it holds %s", p.Bound.Nodes, p.Bound.Edges, p.Bound.Holds))
	} else {
		lines = append(lines, "bound: none")
	}
	for _, note := range p.BoundNotes {
		lines = append(lines, "  "+note)
	}
	if p.Quote != nil {
		lines = append(lines, fmt.Sprint("quote: ", *p.Quote))
	}
	if p.Work != nil {
		lines = append(lines, fmt.Sprint("work: ", *p.Work))
	}
	if lines = append(lines, p.Steps...); len(p.Advice) > 0 {
		lines = append(lines, p.adviceHeading())
	}
	for _, statement := range p.Advice {
		lines = append(lines, "  "+statement+";")
	}
	return lines
}
