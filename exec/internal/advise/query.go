package advise

import (
	"cmp"
	"context"
	"slices"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/schema"
)

// Advice for one query, from plans that suppose indexes which have not been built.

// Statement is a query with the values of its parameters, in the adviser's transaction.
type Statement interface {
	// Plan passes read a plan that has been prepared. Parameters may lack values.
	Plan(ctx context.Context, options physical.Options, read func(*physical.Plan, physical.Summary)) error
	// Run drops the rows. It returns what it has counted even if it fails.
	Run(ctx context.Context, maxWork int64) (work, reads int64, err error)
	// MissingParameter returns the name of a parameter that has no value, or "".
	MissingParameter() string
}

// planner plans queries as if some more indexes existed.
type planner struct {
	ctx     context.Context
	derived *access.Derived
	survey  *index.Survey
}

// estimate is what the planner expects of a query.
type estimate struct {
	physical.Notes
	bounded bool
	bound   uint64
	views   []string
}

func (p *planner) plan(s Statement, supposed []*index.Index, options physical.Options, read func(*physical.Plan, physical.Summary)) error {
	if _, err := p.derived.Catalog(); err != nil {
		return err
	}
	if len(supposed) > 0 {
		defer p.derived.Suppose(supposed)()
	}
	return s.Plan(p.ctx, options, read)
}

func (p *planner) estimate(s Statement, supposed []*index.Index) (e estimate, err error) {
	err = p.plan(s, supposed, physical.Options{Notes: &e.Notes}, func(_ *physical.Plan, summary physical.Summary) {
		if e.views, e.bounded = slices.Clone(summary.Views), summary.Bound != nil; e.bounded {
			e.bound = summary.Bound.Total()
		}
	})
	return e, err
}

// ForQuery returns the statements that create the indexes and tables which one query should have. It
// runs nothing and writes nothing, and reads a limited sample of the graph for each candidate.
func ForQuery(ctx context.Context, derived *access.Derived, s Statement, progress schema.ProgressFunc) (statements []string, givesBound bool, err error) {
	p := &planner{ctx, derived, index.NewSurvey(derived.Tx, progress)}
	chosen, err := p.indexesFor(s)
	if err != nil || len(chosen) == 0 {
		return []string{}, false, err
	}
	for _, x := range chosen {
		statements = append(statements, p.survey.Statement(x))
	}
	before, err := p.estimate(s, nil)
	after, failure := p.estimate(s, chosen)
	return statements, !before.bounded && (after.bounded || s.MissingParameter() != ""), cmp.Or(err, failure)
}

// indexesFor returns the new indexes that make a query cheap, and then those that bound it.
func (p *planner) indexesFor(s Statement) ([]*index.Index, error) {
	now, err := p.estimate(s, nil)
	if err != nil || now.bounded && now.Cost < cheapCost {
		return nil, err
	}
	candidates, err := p.suppose(now.Candidates)
	if err != nil {
		return nil, err
	}
	chosen, err := p.thin(s, candidates, isMuchCheaper)
	if err != nil {
		return nil, err
	}
	return p.bound(s, chosen, candidates)
}

// bound adds to some supposed indexes those that bound a query, if any do: tables, as they are
// cheap, and only if those are not enough some of its candidates.
func (p *planner) bound(s Statement, chosen, candidates []*index.Index) ([]*index.Index, error) {
	plain, bounded, err := p.withTables(s, chosen)
	if err != nil || bounded {
		return plain, err
	}
	if others := except(candidates, chosen...); len(others) > 0 {
		all, bounded, err := p.withTables(s, slices.Concat(chosen, others))
		if err != nil {
			return nil, err
		}
		if bounded {
			return p.thin(s, all, func(with, without estimate) bool {
				return !without.bounded || chosen != nil && isMuchCheaper(with, without)
			})
		}
	}
	if s.MissingParameter() != "" {
		return plain, nil // the bound may want only its value
	}
	return chosen, nil
}

func except(all []*index.Index, some ...*index.Index) []*index.Index {
	return slices.DeleteFunc(slices.Clone(all), func(x *index.Index) bool { return slices.Contains(some, x) })
}

// Costs are in the planner's units. A bounded query below cheapCost needs no advice, and no index is worth triflingCost.
const cheapCost, triflingCost = 20_000, 200

func isMuchCheaper(with, without estimate) bool {
	return without.Cost-with.Cost > max(triflingCost, without.Cost/leastShare)
}

// suppose returns those of some indexes that do not exist.
func (p *planner) suppose(candidates []schema.Access) (supposed []*index.Index, err error) {
	catalog, err := p.derived.Catalog()
	if err != nil {
		return nil, err
	}
	for _, a := range candidates {
		if slices.ContainsFunc(catalog.Indexes, func(x *index.Index) bool {
			own := x.Access
			own.Declared = false
			return own.Definition() == a.Definition()
		}) {
			continue
		}
		x, err := p.survey.Suppose(p.ctx, a)
		if err != nil {
			return nil, err
		}
		supposed = append(supposed, x)
	}
	return supposed, nil
}

// thin takes out each index that is not missed, the dearest to keep first.
func (p *planner) thin(s Statement, supposed []*index.Index, isMissed func(with, without estimate) bool) ([]*index.Index, error) {
	if len(supposed) == 0 {
		return nil, nil
	}
	with, err := p.estimate(s, supposed)
	if err != nil {
		return nil, err
	}
	dearestLast := slices.SortedStableFunc(slices.Values(supposed), func(x, y *index.Index) int { return cmp.Compare(p.upkeep(x), p.upkeep(y)) })
	for _, x := range slices.Backward(dearestLast) {
		others := except(supposed, x)
		without, err := p.estimate(s, others)
		if err != nil {
			return nil, err
		}
		if !isMissed(with, without) {
			supposed = others
		}
	}
	return supposed, nil
}

// upkeep ranks indexes by how much they store.
func (p *planner) upkeep(x *index.Index) uint64 {
	return x.Size(p.derived.Tx).Entries * uint64(1+len(x.Properties)+2*len(x.OrderBy))
}

// withTables adds to some supposed indexes the tables that a query's patterns need, and reports whether that bounds it.
func (p *planner) withTables(s Statement, supposed []*index.Index) (_ []*index.Index, bounded bool, _ error) {
	// Tables can change the plan, which may then need others.
	const mostRounds = 4
	for round := 0; ; round++ {
		if e, err := p.estimate(s, supposed); err != nil || e.bounded || round == mostRounds {
			return supposed, e.bounded, err
		}
		var demands []index.Demand
		err := p.plan(s, supposed, physical.Options{ForAdvice: true}, func(plan *physical.Plan, _ physical.Summary) { demands = plan.Demands() })
		catalog, failure := p.derived.Catalog()
		if err := cmp.Or(err, failure); err != nil {
			return nil, false, err
		}
		tables, err := p.survey.Advise(p.ctx, slices.Concat(catalog.Indexes, supposed), demands)
		if tables = except(tables, supposed...); err != nil || len(tables) == 0 {
			return supposed, false, err
		}
		supposed = slices.Concat(supposed, tables)
	}
}
