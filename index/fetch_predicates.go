package index

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/simulation"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
)

// fetchedPredicate is a [NOT] EXISTS with a fetch plan of its own.
type fetchedPredicate struct {
	*Fetcher
	filter *source.PredicateFilter
}

func fetchPredicates(b *source.Binding, plans []*Plan) (predicates []fetchedPredicate) {
	// Whether a failure matters shows only in the whole subgraph, and a new stage forgets what was undecided.
	mayFail := slices.ContainsFunc(b.Predicates, func(p schema.Predicate) bool { return source.PatternMayFail(p.Pattern) })
	for i, plan := range plans {
		predicate := &b.Predicates[i]
		inner := b.Bind(predicate.Pattern)
		f := NewFetcher(inner, plan)
		f.Staged = !mayFail && source.OneWitnessDecides(predicate)
		predicates = append(predicates, fetchedPredicate{f, b.PredicateFilter(predicate, inner, f.Problem)})
	}
	return predicates
}

func (f *Fetcher) applyPredicate(i int) bool {
	p, u := f.predicates[i], f.binding.Predicates[i].Focus
	return f.settle(u, p.filter.KeepByFocus(&f.ids[u], f.ids[u], p.focusAmong(f.ids[u])))
}

// focusAmong returns the matches of the focus, at least those among some candidates.
func (p fetchedPredicate) focusAmong(candidates []uint32) *match.Set {
	var found match.Builder
	var matter schema.NodeSet
	for ok := p.Fetch(func(int) []uint32 { return candidates }); ok; ok = p.Next(matter) {
		focus := p.filter.Focus(simulation.Matches(p.Problem, true))
		if found.Add(focus.IDs()); focus.Len() == len(p.ids[0]) {
			matter = schema.FirstNodes(1)
		} else {
			matter = schema.FirstNodes(len(p.ids))
		}
	}
	return found.Set()
}
