package exec

import (
	"context"
	"iter"
	"slices"
	"strings"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/views"
)

// Bracket is what views alone tell of a query's answer.
type Bracket struct {
	// Exact says that views answer the query itself. Upper and Lower are then both that answer.
	Exact bool
	// Upper has all the query's matches of each variable that it has. It is nil if there is none.
	Upper *Approximation
	// Lower, if it is complete, has only matches of the query. It is nil if there is none.
	Lower     *Approximation
	Variables []VariableRange
	// Accuracy is set only if it was asked for.
	Accuracy *Accuracy
	Warnings []string
}

// Approximation is a query near another, with its answer from views alone.
type Approximation struct {
	Query string
	// Complete says of an upper approximation that it has every node of the original, and of
	// a lower one that its rows for the original's variables are matches of the whole original.
	Complete bool
	// Part is set for a lower approximation that is not complete. Its rows are matches of this
	// query, which is a part of the original, and perhaps not of the whole.
	Part string
	// Closeness counts the edges dropped or added, and one for each other thing made stricter.
	Closeness int
	// Closest is false if the search reached its work limit, so that there may be a closer one.
	Closest bool
	Drops   []string
	Adds    []string
	Views   []string
	Reads   ReadCounts
	Rows    []MatchRow
}

// MatchRow is a row of RETURN MATCHES: the key of a node, or those of an edge's two ends.
type MatchRow struct {
	Variable, Node string
	Target         string // empty for a node
}

// VariableRange says how many matches a variable has: nodes, or for an edge pairs of nodes.
type VariableRange struct {
	Variable string
	Edge     bool
	// Certain counts those that are known to match. It is nil without a complete lower approximation.
	Certain *int64
	// Possible counts those that may match, the certain ones included. It is nil if any might.
	Possible *int64
}

// Approximate brackets the answer of a query of one MATCH clause, whatever that returns. With
// measure it also runs the query itself. The limits in options apply to each query that it runs.
func (tx *Tx) Approximate(ctx context.Context, query string, measure bool, options Options) (b Bracket, err error) {
	p, err := patternWithValues(query, &options)
	if err != nil {
		return b, err
	}
	itself, err := Parse(matchesText(p))
	if err != nil {
		return b, err
	}
	var found views.Bracket
	options.Via = schema.ViaGraph
	err = tx.inspect(ctx, itself, &options, physical.Options{}, func(c *access.Catalog, in *instance, _ physical.Summary) (err error) {
		if found, err = views.Approximate(ctx, tx.Store, p, c.Views); err == nil {
			b.Warnings = append([]string{}, slices.Concat(in.warn(itself.query), shortfalls(found, p, c.Views))...)
		}
		return err
	})
	if err != nil {
		return Bracket{}, err
	}
	options.Via, b.Exact = schema.ViaViews, found.Exact
	b.Upper, err = tx.answer(ctx, found.Upper, options, b.Exact)
	if b.Lower = b.Upper; err == nil && !b.Exact {
		b.Lower, err = tx.answer(ctx, found.Lower, options, found.Lower != nil && found.Lower.Complete)
	}
	if err != nil {
		return Bracket{}, err
	}
	if b.Variables = b.ranges(p, found.Upper); measure {
		options.Via = schema.ViaAuto
		var truth Approximation
		if err := tx.collect(ctx, itself, &options, &truth); err != nil {
			return Bracket{}, err
		}
		b.Accuracy = b.accuracy(truth.Rows)
	}
	return b, nil
}

// shortfalls says why the views did no better, as far as the user could mend it.
func shortfalls(found views.Bracket, query *schema.Pattern, all []*views.View) (reasons []string) {
	if found.Exact {
		return nil
	}
	// A view that was too hard to match would be too hard to explain.
	if found.Upper != nil || found.GaveUp {
		all = slices.DeleteFunc(slices.Clone(all), func(v *views.View) bool { return !v.Stale })
	}
	if reasons = views.NearMisses(query, all); found.GaveUp && (found.Upper == nil || found.Lower == nil) {
		reasons = append(reasons, "the search reached its work limit, and may have missed an approximation")
	}
	return reasons
}

func matchesText(p *schema.Pattern) string { return lower.Text(p) + " RETURN MATCHES" }

// answer runs the very text that the user is given. Unless its matches are certain to be the
// query's, a condition that fails on one of them is not known to fail the query.
func (tx *Tx) answer(ctx context.Context, found *views.Approximation, options Options, certain bool) (*Approximation, error) {
	if found == nil {
		return nil, nil
	}
	x := &Approximation{
		Query: matchesText(found.Pattern), Complete: found.Complete, Closeness: found.Closeness, Closest: found.Closest,
		Drops: append([]string{}, found.Drops...), Adds: append([]string{}, found.Adds...), Rows: []MatchRow{},
	}
	if found.Part != nil {
		x.Part = matchesText(found.Part)
	}
	s, err := Parse(x.Query)
	if err != nil {
		return nil, err
	}
	options.tolerant = !certain
	return x, tx.collect(ctx, s, &options, x)
}

// collect runs a RETURN MATCHES, and puts its rows, views and reads in x.
func (tx *Tx) collect(ctx context.Context, s *Statement, options *Options, x *Approximation) error {
	const rowBytes = 64
	r, err := tx.Run(ctx, s, options)
	if err != nil {
		return err
	}
	defer r.Close()
	var kept source.Run
	var full error
	kept.Begin(ctx, tx.Store, source.Limits{Memory: options.MaxMemory}, nil)
	_, err = r.Fill(func(row []schema.Value) bool {
		if len(x.Rows) == cap(x.Rows) {
			x.Rows = slices.Grow(x.Rows, len(x.Rows)+1) // append alone grows a long slice by only a quarter
		}
		node, target := strings.Clone(row[1].Text()), strings.Clone(row[2].Text())
		x.Rows, full = append(x.Rows, MatchRow{row[0].Text(), node, target}), kept.Charge(int64(rowBytes+len(node)+len(target)))
		return full == nil
	})
	if x.Views, x.Reads = append([]string{}, r.Views...), r.Reads; err != nil {
		return err
	}
	return full
}

func variablesOf(p *schema.Pattern) []VariableRange {
	all := []VariableRange{}
	for _, node := range p.Nodes {
		all = append(all, VariableRange{Variable: node.Name})
	}
	for _, edge := range p.Edges {
		all = append(all, VariableRange{Variable: edge.Name, Edge: true})
	}
	return slices.DeleteFunc(all, func(v VariableRange) bool { return v.Variable == "" })
}

func rowsFor(variable string, rows []MatchRow) iter.Seq[*MatchRow] {
	return func(yield func(*MatchRow) bool) {
		for i := range rows {
			if rows[i].Variable == variable && !yield(&rows[i]) {
				return
			}
		}
	}
}

func (x *Approximation) count(variable string) *int64 {
	var n int64
	for range rowsFor(variable, x.Rows) {
		n++
	}
	return &n
}

func (b *Bracket) ranges(query *schema.Pattern, above *views.Approximation) []VariableRange {
	var covered []VariableRange
	if above != nil {
		covered = variablesOf(above.Pattern)
	}
	// If the upper approximation has no match then neither has the query, for any variable.
	empty := len(covered) > 0 && len(b.Upper.Rows) == 0
	all := variablesOf(query)
	for i := range all {
		v := &all[i]
		if empty || slices.Contains(covered, *v) {
			v.Possible = b.Upper.count(v.Variable)
		}
		if b.Lower != nil && b.Lower.Complete {
			v.Certain = b.Lower.count(v.Variable)
		}
	}
	return all
}
