package exec

import (
	"context"

	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/schema"
)

// Profile runs a query, drops its rows, and returns its plan with what each step did. A query that writes does so.
func (tx *Tx) Profile(ctx context.Context, s *Statement, options *Options) (plan Plan, err error) {
	r := tx.newResult(s)
	err = tx.Store.Guard(func() error {
		if err := r.check(ctx, s.query != nil && s.query.Writes()); err != nil {
			return err
		}
		plan, err = r.profile(ctx, options)
		return err
	})
	if err != nil {
		return Plan{}, r.Abort(err)
	}
	return plan, nil
}

// profile leaves in r the figures of the run.
func (r *Result) profile(ctx context.Context, options *Options) (Plan, error) {
	if r.statement.query == nil {
		return Plan{}, r.statement.Errorf("expected a query")
	}
	if err := checkVia(options.Via); err != nil {
		return Plan{}, err
	}
	in := &instance{logical: r.statement.logical, profile: true}
	if err := r.start(ctx, in, options); err != nil {
		return Plan{}, err
	}
	in.plan.Main.Walk(func(n *physical.Node) { n.Profile = physical.Profile{} }) // a quote may have tried it
	plan := Plan{Bound: r.statedBound, Advice: []string{}, Patterns: []PatternPlan{}}
	for more := true; more; {
		var err error
		if _, more, err = in.program.Next(); err != nil {
			return Plan{}, err
		}
	}
	r.takeFigures()
	plan.Via, plan.Views, plan.Warnings = r.Via, append([]string{}, r.Views...), append([]string{}, r.Warnings...)
	plan.Work = &r.Work
	err := plan.addSteps(in)
	r.Close()
	return plan, err
}

func (r *Result) explain(ctx context.Context, profile bool, options *Options) (err error) {
	var plan Plan
	if profile {
		plan, err = r.profile(ctx, options)
	} else {
		plan, err = r.tx.Explain(ctx, r.statement, options)
	}
	r.Columns, r.Warnings = []string{"plan"}, plan.Warnings
	for _, line := range plan.Lines() {
		r.rows = append(r.rows, []schema.Value{schema.StringValue(line)})
	}
	return err
}
