package exec

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/views"
)

// ViewAdvice is a set of new views that saves a workload reads, on the data as it is.
type ViewAdvice struct {
	Statements []string
	Views      []AdvisedView // one for each statement
	Budget     int64
	Bytes      int64 // of all the views together
	// ReadsBefore and ReadsAfter count the nodes, edges and view entries that the whole workload
	// reads, without the views and with them.
	ReadsBefore int64
	ReadsAfter  int64
}

// AdvisedView is a view that is worth creating.
type AdvisedView struct {
	Name      string
	Statement string
	// Nodes and Edges count the entries of its extension. Bytes estimates their room in the file.
	Nodes int64
	Edges int64
	Bytes int64
	// Serves holds the positions in the workload, from 1, of the queries that use it.
	Serves []int
}

// adviser tries views out on a workload.
type adviser struct {
	*Tx
	ctx     context.Context
	options Options
	queries []*workloadQuery
	names   []string // of the views that there were at the start
}

// workloadQuery stands for all the queries of a workload that have one text.
type workloadQuery struct {
	statement *Statement
	positions []int
	patterns  []*schema.Pattern // with the values of the parameters
}

// mayUse is far cheaper than asking the planner.
func (q *workloadQuery) mayUse(v *views.View) bool {
	return slices.ContainsFunc(q.patterns, func(p *schema.Pattern) bool {
		return len(views.NewCover(nil, p, []*views.View{v}, views.Minimal).Views()) > 0
	})
}

// outcome is how one of those was answered.
type outcome struct {
	reads int64 // for all its positions
	views []string
}

func totalReads(outcomes []outcome) (total int64) {
	for _, o := range outcomes {
		total += o.reads
	}
	return total
}

// AdviseViews picks the views that save a workload the most reads within a budget of bytes,
// which by default is a quarter of the file. It counts those reads by building each candidate
// and running the queries, so the transaction must be writable, and must then be rolled back.
func (tx *Tx) AdviseViews(ctx context.Context, workload []*Statement, budget int64, options Options) (advice ViewAdvice, err error) {
	const mostCandidates, defaultShare = 200, 4
	if budget == 0 {
		budget = tx.Store.Size() / defaultShare
	}
	options.Via = schema.ViaAuto
	a := &adviser{Tx: tx, ctx: ctx, options: options}
	if err := a.setWorkload(workload); err != nil {
		return advice, err
	}
	err = tx.withCatalog(ctx, func(c *access.Catalog) error {
		for _, v := range c.Views {
			a.names = append(a.names, v.Name)
		}
		before, err := a.runAll()
		if err != nil {
			return err
		}
		uses, err := a.uses(before)
		if err != nil {
			return err
		}
		chosen, err := a.choose(views.Candidates(uses, mostCandidates), before, budget)
		if err == nil {
			advice = a.describe(chosen)
			advice.Budget, advice.ReadsBefore = budget, totalReads(before)
		}
		return err
	})
	return advice, err
}

func (a *adviser) setWorkload(workload []*Statement) error {
	if len(workload) == 0 {
		return errors.New("the workload has no queries")
	}
	byText := map[string]*workloadQuery{}
	for i, s := range workload {
		if s.query == nil || s.tree != s.query || s.kind != Reads {
			return s.Errorf("a workload may have only queries that read; take this statement out")
		}
		text := s.String()
		if byText[text] == nil {
			byText[text] = &workloadQuery{statement: s}
			a.queries = append(a.queries, byText[text])
		}
		byText[text].positions = append(byText[text].positions, i+1)
	}
	return nil
}

// runAll runs the workload with the views that there are now.
func (a *adviser) runAll() (outcomes []outcome, err error) {
	for i, q := range a.queries {
		a.options.Progress.Report("running the workload", int64(i), int64(len(a.queries)))
		o, _, err := a.run(q, a.options, "")
		if err != nil {
			return nil, fmt.Errorf("query %d of the workload: %w", q.positions[0], err)
		}
		outcomes = append(outcomes, o)
	}
	return outcomes, nil
}

// uses finds the patterns of each query, and returns them all.
func (a *adviser) uses(outcomes []outcome) (uses []views.Use, err error) {
	for i := 0; err == nil && i < len(a.queries); i++ {
		q := a.queries[i]
		var demands []index.Demand
		demands, err = a.demands(a.ctx, q.statement, &a.options)
		for _, d := range demands {
			if d.Steps == 0 {
				uses = append(uses, views.Use{Pattern: d.Pattern, Reads: outcomes[i].reads})
				q.patterns = append(q.patterns, access.WithValues(d.Pattern, a.options.Params.Get, d.Setting.Varies))
			}
		}
	}
	return uses, err
}

// run counts the reads of a query. If a view is named and the planner does not use it, nothing is run.
func (a *adviser) run(q *workloadQuery, options Options, view string) (_ outcome, ran bool, err error) {
	// After a trial view comes or goes, the planner passes over all until they are known to be current.
	if err := a.derived.SyncViews(a.ctx); err != nil {
		return outcome{}, false, err
	}
	r, err := a.Run(a.ctx, q.statement, &options)
	if err != nil {
		return outcome{}, false, err
	}
	defer r.Close()
	if view != "" && !slices.Contains(r.Views, view) {
		return outcome{}, false, nil
	}
	_, err = r.Fill(func([]schema.Value) bool { return true })
	return outcome{(r.Reads.Nodes + r.Reads.Edges + r.Reads.View) * int64(len(q.positions)), r.Views}, true, err
}

// freeName returns the nth name, from 0, that no view had at the start.
func (a *adviser) freeName(nth int) string {
	for n := 1; ; n++ {
		if name := "advised_" + strconv.Itoa(n); !slices.Contains(a.names, name) {
			if nth--; nth < 0 {
				return name
			}
		}
	}
}

func (a *adviser) describe(chosen *selection) ViewAdvice {
	advice := ViewAdvice{Statements: []string{}, Views: []AdvisedView{}, Bytes: chosen.bytes(), ReadsAfter: totalReads(chosen.outcomes)}
	for i, t := range chosen.trials {
		d := views.Definition{Name: a.freeName(i), Pattern: t.view.Pattern}
		v := AdvisedView{Name: d.Name, Statement: d.String(), Nodes: t.size.Nodes, Edges: t.size.Pairs, Bytes: t.bytes}
		for q, o := range chosen.outcomes {
			if slices.Contains(o.views, t.view.Name) {
				v.Serves = append(v.Serves, a.queries[q].positions...)
			}
		}
		slices.Sort(v.Serves)
		advice.Statements, advice.Views = append(advice.Statements, v.Statement), append(advice.Views, v)
	}
	return advice
}
