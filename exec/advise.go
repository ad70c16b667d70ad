package exec

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/exec/internal/advise"
	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/schema"
)

// Advice is a set of new indexes and views for a workload, on the data as it is.
type Advice struct {
	Statements []string
	Proposals  []Proposal     // one for each statement
	Queries    []AdvisedQuery // one for each statement of the workload
	Budget     int64
	Bytes      int64 // of all the proposals together
}

// Proposal is an index or a view that is worth creating.
type Proposal struct {
	// Kind is "index" or "view" if it saves work, and "bound" for an index that gives a query its bound.
	Kind      string
	Statement string
	Bytes     int64 // an estimate of its room in the file
	// Serves holds the positions in the workload, from 1, of the queries that it is for.
	Serves []int
}

// AdvisedQuery is how a statement of a workload fares without the proposals, and with them.
type AdvisedQuery struct {
	Query string
	// WorkBefore and WorkAfter are counted. Each is nil unless the query ran to its end, and Note then says why.
	WorkBefore    *int64
	WorkAfter     *int64
	BoundedBefore bool
	BoundedAfter  bool
	Note          string
}

// Advise picks the indexes and views that save a workload the most work, and the tables that bound it,
// within a budget of bytes. The timeout, unless it is zero, and the limits of options are for each run of
// a query. It builds the candidates, so the transaction must be writable, and must then be rolled back.
func (tx *Tx) Advise(ctx context.Context, workload []*Statement, budget int64, timeout time.Duration, options Options) (Advice, error) {
	const leastDefault = 16 << 20
	goal := advise.Goal{Budget: cmp.Or(budget, max(leastDefault, tx.Store.Size()))}
	queries, found, err := tx.advise(ctx, workload, goal, timeout, options)
	if err != nil {
		return Advice{}, err
	}
	advice := Advice{Statements: []string{}, Proposals: []Proposal{}, Budget: goal.Budget}
	for _, p := range found.Proposals {
		advice.Statements, advice.Bytes = append(advice.Statements, p.Statement), advice.Bytes+p.Bytes
		advice.Proposals = append(advice.Proposals, Proposal{p.Kind, p.Statement, p.Bytes, p.Serves})
	}
	for _, s := range workload {
		advice.Queries = append(advice.Queries, AdvisedQuery{Query: s.String(), Note: "it is no query"})
	}
	for i, q := range queries {
		before, after := found.Before[i], found.After[i]
		for _, position := range q.Positions {
			own := &advice.Queries[position-1]
			*own = AdvisedQuery{own.Query, countedWork(before), countedWork(after), before.Bounded, after.Bounded, cmp.Or(after.Note, before.Note)}
		}
	}
	return advice, nil
}

func countedWork(o advise.Outcome) *int64 {
	if o.Estimated || o.Stopped {
		return nil
	}
	return &o.Work
}

// advise returns the distinct queries of a workload, and the advice for them.
func (tx *Tx) advise(ctx context.Context, workload []*Statement, goal advise.Goal, timeout time.Duration, options Options) (queries []*advise.Query, found advise.Advice, err error) {
	byText := map[string]*advise.Query{}
	for i, s := range workload {
		if !s.isQuery() {
			continue
		}
		text := s.String()
		if byText[text] == nil {
			byText[text] = &advise.Query{Statement: tx.advised(s, options, timeout), Writes: s.kind == Writes}
			queries = append(queries, byText[text])
		}
		byText[text].Positions = append(byText[text].Positions, i+1)
	}
	if len(queries) == 0 {
		return nil, found, errors.New("the workload has no queries")
	}
	goal.MaxWork, goal.Progress = options.MaxWork, options.Progress
	err = tx.withCatalog(ctx, func(*access.Catalog) (err error) {
		found, err = advise.ForWorkload(ctx, &tx.derived, queries, goal)
		return err
	})
	return queries, found, err
}

func (s *Statement) isQuery() bool { return s.query != nil && s.tree == s.query }

// firstMissing returns the name of a parameter that has no value, or "".
func (s *Statement) firstMissing(options *Options) string {
	if i := slices.IndexFunc(s.logical.Parameters, func(name string) bool { return !options.has(name) }); i >= 0 {
		return s.logical.Parameters[i]
	}
	return ""
}

// advisedStatement implements [advise.Statement].
type advisedStatement struct {
	tx        *Tx
	statement *Statement
	options   Options
	timeout   time.Duration
}

func (tx *Tx) advised(s *Statement, options Options, timeout time.Duration) *advisedStatement {
	options.Via = schema.ViaAuto
	return &advisedStatement{tx, s, options, timeout}
}

func (s *advisedStatement) MissingParameter() string { return s.statement.firstMissing(&s.options) }

func (s *advisedStatement) Plan(ctx context.Context, choices physical.Options, read func(*physical.Plan, physical.Summary)) error {
	options := Options{Params: s.options.Params}
	return s.tx.inspect(ctx, s.statement, &options, choices, func(_ *access.Catalog, in *instance, summary physical.Summary) error {
		read(in.plan, summary)
		return nil
	})
}

func (s *advisedStatement) Run(ctx context.Context, maxWork int64) (work, reads int64, err error) {
	if s.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, s.timeout, schema.ErrRefused)
		defer cancel()
	}
	options := s.options
	options.MaxWork = maxWork
	r, err := s.tx.Run(ctx, s.statement, &options)
	if err != nil {
		return 0, 0, err
	}
	defer r.Close()
	_, err = r.Fill(func([]schema.Value) bool { return true })
	return r.Work, r.Reads.Nodes + r.Reads.Edges + r.Reads.View, err
}
