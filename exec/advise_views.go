package exec

import (
	"cmp"
	"context"

	"github.com/gstore-db/gstore/exec/internal/advise"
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

// AdviseViews is [Tx.Advise] for views alone, and for queries that read and have all their
// parameters. The budget is by default a quarter of the file.
func (tx *Tx) AdviseViews(ctx context.Context, workload []*Statement, budget int64, options Options) (ViewAdvice, error) {
	const defaultShare = 4
	for _, s := range workload {
		if !s.isQuery() || s.kind != Reads {
			return ViewAdvice{}, s.Errorf("a workload for views may have only queries that read; take this statement out, or use advise")
		}
		if name := s.firstMissing(&options); name != "" {
			return ViewAdvice{}, missingParameter(s.query, name)
		}
	}
	goal := advise.Goal{Budget: cmp.Or(budget, tx.Store.Size()/defaultShare), OnlyViews: true}
	queries, found, err := tx.advise(ctx, workload, goal, 0, options)
	if err != nil {
		return ViewAdvice{}, err
	}
	advice := ViewAdvice{Statements: []string{}, Views: []AdvisedView{}, Budget: goal.Budget}
	for _, p := range found.Proposals {
		advice.Statements, advice.Bytes = append(advice.Statements, p.Statement), advice.Bytes+p.Bytes
		advice.Views = append(advice.Views, AdvisedView{p.Name, p.Statement, p.Size.Nodes, p.Size.Pairs, p.Bytes, p.Serves})
	}
	for i, q := range queries {
		advice.ReadsBefore += found.Before[i].Reads * int64(len(q.Positions))
		advice.ReadsAfter += found.After[i].Reads * int64(len(q.Positions))
	}
	return advice, nil
}
