package advise

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Query stands for all the statements of a workload that have one text.
type Query struct {
	Statement
	Positions []int // in the workload, from 1
	Writes    bool

	// notRun is why the planner's estimate stands in for its work.
	notRun     string
	candidates []schema.Access
	patterns   []*schema.Pattern // with the values of the parameters
}

// Outcome is how a query fares, in one run.
type Outcome struct {
	Work, Reads int64
	Bounded     bool
	// Estimated says that it was not run, and Stopped that the run was given up. Note then says why.
	Estimated, Stopped bool
	Note               string

	cost  float64 // as planned
	views []string
}

// Goal says what to propose.
type Goal struct {
	Budget    int64 // in bytes
	OnlyViews bool
	// MaxWork is the work after which a run is given up. The default allows some passes over the graph.
	MaxWork  int64
	Progress schema.ProgressFunc
}

// Advice is what to create, with an outcome for each query without it and with it.
type Advice struct {
	Proposals     []Proposal
	Before, After []Outcome
}

// adviser tries indexes and views out on a workload.
type adviser struct {
	planner
	Goal
	queries   []*Query
	viewNames []string // of the views that there were at the start
}

// ForWorkload proposes the indexes that save a workload the most work, then the tables that bound its queries,
// and then views, within one budget. It builds them, so the transaction must be writable, and must be rolled back.
func ForWorkload(ctx context.Context, derived *access.Derived, queries []*Query, goal Goal) (advice Advice, err error) {
	a := &adviser{planner: planner{ctx, derived, index.NewSurvey(derived.Tx, goal.Progress)}, Goal: goal, queries: queries}
	a.MaxWork = cmp.Or(a.MaxWork, defaultMaxWork(derived.Tx))
	catalog, err := derived.Catalog()
	if err != nil {
		return advice, err
	}
	for _, v := range catalog.Views {
		a.viewNames = append(a.viewNames, v.Name)
	}
	if advice.Before, err = a.runAll(nil); err != nil {
		return advice, err
	}
	all := &selection{outcomes: advice.Before}
	advice.Before = a.unlimited(advice.Before)
	stages := []func(before []Outcome, room int64) (*selection, error){a.chooseIndexes, a.chooseTables, a.chooseViews}
	if goal.OnlyViews {
		stages = stages[2:]
	}
	for _, stage := range stages {
		s, err := stage(all.outcomes, goal.Budget-all.bytes())
		if err != nil {
			return advice, err
		}
		all = &selection{slices.Concat(all.chosen, s.chosen), s.outcomes}
	}
	advice.Proposals, advice.After = a.describe(all), advice.Before
	if len(all.chosen) > 0 {
		advice.After = a.unlimited(all.outcomes)
	}
	return advice, a.fatal()
}

// unlimited counts the runs that came to their end again as users will meet them, since a limit keeps a query to one core.
func (a *adviser) unlimited(outcomes []Outcome) []Outcome {
	outcomes = slices.Clone(outcomes)
	for i, o := range outcomes {
		if !o.Stopped {
			outcomes[i] = a.run(a.queries[i], o, Outcome{}, 0)
		}
	}
	return outcomes
}

func defaultMaxWork(tx *store.Tx) int64 {
	const passes, least = 20, 2 << 20
	return least + passes*tx.GraphSize()
}

// fatal returns what keeps the adviser from going on, whatever the query. Any other error is that of one query.
func (a *adviser) fatal() error { return cmp.Or(context.Cause(a.ctx), a.derived.Tx.Err()) }

// hasPlanOf reports whether two outcomes are of the same plan, as far as the planner's figures tell.
func (o Outcome) hasPlanOf(other Outcome) bool {
	return o.cost == other.cost && o.Bounded == other.Bounded && slices.Equal(o.views, other.views)
}

// runAll runs the workload as things are now. It spares the queries that have the plans of some earlier outcomes.
func (a *adviser) runAll(before []Outcome) ([]Outcome, error) {
	outcomes := make([]Outcome, len(a.queries))
	for i, q := range a.queries {
		a.Progress.Report("running the workload", int64(i), int64(len(a.queries)))
		o, err := a.planned(q)
		switch {
		case err != nil:
			return nil, err
		case before != nil && o.hasPlanOf(before[i]):
			outcomes[i] = before[i]
		case before != nil:
			outcomes[i] = a.run(q, o, before[i], a.MaxWork)
		default:
			outcomes[i] = a.run(q, o, Outcome{}, a.MaxWork)
		}
	}
	return outcomes, a.fatal()
}

// costOfWork is about the least that the planner charges for one unit of work.
const costOfWork = 2

// planned returns the outcome that the planner expects.
func (a *adviser) planned(q *Query) (Outcome, error) {
	// After a trial view comes or goes, the planner passes over all until they are known to be current.
	if err := cmp.Or(a.derived.SyncViews(a.ctx), a.derived.SyncIndexes(a.ctx)); err != nil {
		return Outcome{}, err
	}
	e, err := a.estimate(q, nil)
	if q.candidates == nil {
		q.candidates = e.Candidates
	}
	switch missing := q.MissingParameter(); {
	case err != nil:
		q.notRun = err.Error()
	case q.Writes:
		q.notRun = "it writes"
	case missing != "":
		q.notRun = "$" + schema.QuoteName(missing) + " has no value"
	}
	work := int64(min(e.Cost/costOfWork, 1<<40))
	return Outcome{Work: work, Bounded: e.bounded, Estimated: true, Note: q.notRun, cost: e.Cost, views: e.views}, a.fatal()
}

// run replaces the planner's estimate by a count, if the query can be run.
func (a *adviser) run(q *Query, o, before Outcome, maxWork int64) Outcome {
	if q.notRun != "" {
		return o
	}
	if before.Stopped {
		maxWork = max(1, before.Work)
	}
	work, reads, err := q.Run(a.ctx, maxWork)
	if o.Work, o.Reads, o.Estimated = work, reads, false; err == nil {
		return o
	}
	if o.Stopped, o.Note = true, err.Error(); errors.Is(err, schema.ErrRefused) {
		o.Note = "it is too dear to run to its end"
	}
	// To fail sooner is no saving.
	if o.Work = max(o.Work, before.Work); before.Stopped {
		o.Work, o.Reads = before.Work, before.Reads
	}
	return o
}

// total returns the work of the whole workload.
func (a *adviser) total(outcomes []Outcome) (work int64) {
	for i, o := range outcomes {
		work += o.Work * int64(len(a.queries[i].Positions))
	}
	return work
}
