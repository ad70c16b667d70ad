package source

import (
	"math"
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/internal/match/price"
	"github.com/gstore-db/gstore/internal/match/simulation"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// The prices of the sources. The kernels find them by a type assertion, which would fail silently.
var (
	_ = []price.Priced{(*StoredSet)(nil), everyNode{}, (*Lookup)(nil), (*filteredDomain)(nil), NodeFilters{}, (*propertyFilter)(nil), (*PredicateFilter)(nil)}
	_ = []price.PricedLists{(*lists)(nil), slabLists{}}
)

// Price implements [price.Priced].
func (s *StoredSet) Price(survey *price.Survey) price.Domain {
	size := float64(s.Len()) + survey.NewNodes
	return price.Domain{Size: size, Scans: price.Each(max(1, size)), Tests: price.Each(1), Members: func() ([]uint32, bool) {
		if size > survey.Left/2 || !survey.Afford(size) {
			return nil, false
		}
		return s.All().IDs(), true
	}}
}

// Price implements [price.Priced].
func (e everyNode) Price(survey *price.Survey) price.Domain {
	d := e.StoredSet.Price(survey)
	d.Tests = price.Each(0)
	return d
}

// Price implements [price.Priced].
func (filters NodeFilters) Price(survey *price.Survey) price.Domain {
	tests := make([]price.Filter, len(filters))
	for i, filter := range filters {
		tests[i] = survey.Of(filter).Tests
	}
	return price.Domain{Tests: func(n, copies float64) (work float64) {
		for _, test := range tests {
			work += test(n, copies)
		}
		return work
	}}
}

// Price implements [price.Priced].
func (s *propertyFilter) Price(survey *price.Survey) price.Domain {
	return price.Domain{Tests: price.Each(survey.Conditions(s.conditions))}
}

// Price implements [price.Priced]. Only a simulation has predicates. It tests a domain's nodes all at once, which may read the domain.
func (s *PredicateFilter) Price(survey *price.Survey) price.Domain {
	const calls, ifFailing = 2, 3 // a simulation is run again without what has failed, and again to find the error
	work := simulation.Price(survey, s.problem, 1)
	if PatternMayFail(s.inner.Pattern) {
		work *= 2 * ifFailing
	}
	if OneWitnessDecides(s.predicate) {
		witnesses := join.UnplannedOver(survey, s.problem, schema.FirstNodes(1), fewFoci)
		work += witnesses.Price().Work
	}
	return price.Domain{Tests: func(n, copies float64) float64 { return min(n, calls*copies) * work }}
}

func vary(survey *price.Survey, conditions []schema.Condition) bool {
	return survey.Varies != nil && slices.ContainsFunc(conditions, func(c schema.Condition) bool {
		return c.Expression != "" || c.Param != "" && survey.Varies(c.Param)
	})
}

// PricedFinder is implemented by a [Finder] that has a price.
type PricedFinder interface {
	// Most returns the most nodes that it finds, and the work of finding them.
	Most(*price.Survey) (nodes, work float64)
}

// Price implements [price.Priced].
func (l *Lookup) Price(survey *price.Survey) price.Domain {
	size, finding := price.Endless, price.Endless
	if finder, ok := l.finder.(PricedFinder); ok {
		size, finding = finder.Most(survey)
	}
	test := l.test.Price(survey).Tests
	if l.mayBeInexact() {
		finding += test(size, 1)
	}
	scans := func(times, copies float64) float64 {
		if !l.early {
			survey.Bulk = max(survey.Bulk, size)
		} else if l.mayBeInexact() {
			return min(times, copies)*finding + test(times*size, copies)
		}
		return min(times, copies) * finding
	}
	return price.Domain{Size: size, Varies: vary(survey, l.Known.Conditions), Scans: scans,
		Tests: func(n, copies float64) float64 {
			tested := max(fewLookupProbes, l.size/idsPerLookupProbe)
			work := min(copies, math.Floor(n/tested)) * finding
			if !l.early {
				n = min(n, copies*tested)
			}
			return work + test(n, copies)
		},
		Members: func() ([]uint32, bool) {
			if vary(survey, l.Known.Conditions) || finding > survey.Left || !survey.Afford(size) {
				return nil, false
			}
			return l.All().IDs(), true
		},
	}
}

func (l *Lookup) mayBeInexact() bool {
	return slices.ContainsFunc(l.Known.Conditions, func(c schema.Condition) bool {
		return c.Expression == "" && c.Op != schema.OpEqual && c.Op != schema.OpIn
	})
}

// Price implements [price.Priced].
func (d *filteredDomain) Price(survey *price.Survey) price.Domain {
	origin, filters := survey.Of(d.origin), d.filters.Price(survey).Tests
	scans := func(times, copies float64) float64 {
		work := origin.Scans(times, copies) + filters(times*origin.Size, copies)
		if d.costly && survey.Workers > 1 && match.IsCostlyToSelect(origin.Size) {
			work += origin.Tests(times*origin.Size, copies) // workers test the origin again
		}
		return work
	}
	return price.Domain{Size: origin.Size, Varies: origin.Varies, Scans: scans,
		Tests: func(n, copies float64) float64 {
			work, before := origin.Tests(n, copies)+filters(n, copies), float64(fewDomainProbes)
			if _, isGuess := d.origin.(*Lookup); !isGuess {
				before = max(before, origin.Size/scansPerProbe)
			}
			if loads := min(copies, math.Floor(n/before)); d.costly && loads > 0 {
				work += scans(loads, copies)
			}
			return work
		},
		Members: func() ([]uint32, bool) {
			const workPerEntry = 8
			if origin.Members == nil {
				return nil, false
			}
			ids, ok := origin.Members()
			if !ok || len(d.binding.Predicates) > 0 || vary(survey, d.binding.Nodes[d.node].Conditions) || filters(1, 1) > workPerEntry {
				return ids, ok
			}
			return d.filters.Keep(new([]uint32), ids), true
		},
	}
}

// Price implements [price.PricedLists].
func (l *lists) Price(survey *price.Survey) price.Arc {
	a := ArcOf(survey, l.run.Tx, l.links, l.fromLeft)
	a.Test = survey.Conditions(l.conditions)
	for i := 0; l.from.Reads == &l.run.Meter.View && i < len(l.links); i++ {
		// A view has some of the graph's pairs.
		link, adjacency := &a.Links[i], l.adjacency(i, l.fromLeft)
		link.Name.Source, link.Len, link.List = l, adjacency.Len, adjacency.List
	}
	return a
}

// ArcOf returns the price of the graph's lists along some links, from one end.
func ArcOf(survey *price.Survey, tx *store.Tx, links []Link, fromLeft bool) (a price.Arc) {
	for _, link := range links {
		stats, direction, edges := tx.TypeStats(link.Type), link.Direction(fromLeft), tx.Edges(link.Type)
		pairs, owners, targets := float64(stats.Pairs), float64(stats.Sources), float64(stats.Targets)
		if direction == schema.Incoming {
			owners, targets = targets, owners
		}
		a.Links = append(a.Links, price.Link{
			Name:  price.LinkName{Type: link.Type, Incoming: direction == schema.Incoming},
			Pairs: pairs, Owners: owners, Targets: targets,
			// Once a pair has had parallel edges, its type is read as if it still had.
			Parallel: float64(max(stats.Edges-stats.Pairs, min(1, stats.ParallelPairs))),
			Surplus:  surplusPrice(stats.ParallelPairs),
			Top:      top(pairs, owners, targets, survey.Histogram(link.Type, direction)),
			TopBack:  top(pairs, targets, owners, survey.Histogram(link.Type, direction.Reverse())),
			Len:      edges.Lists(direction).Len, List: edges.Lists(direction).List,
			Edges: func(v, w uint32) int { return edges.Count(ends(v, w, direction == schema.Outgoing)) },
		})
	}
	if n := 2 * survey.NewEdges; n > 0 { // of any type, and in either direction
		all := func(float64) float64 { return n }
		a.Links = append(a.Links, price.Link{Pairs: n, Owners: n, Targets: n, Parallel: n, Surplus: surplusPrice(int64(min(n, 1<<60))), Top: all, TopBack: all})
	}
	return a
}

// top returns the most entries in k lists. Each other owner has at least one of the pairs.
func top(pairs, owners, targets float64, histogram func(k float64) float64) func(k float64) float64 {
	return func(k float64) float64 {
		k = min(k, owners)
		most := min(k*targets, pairs-(owners-k))
		if histogram != nil {
			return min(most, histogram(k))
		}
		return most
	}
}

// surplusPrice is the work of telling the degrees beside so many parallel pairs: asking for each node until that has cost as much as reading all.
func surplusPrice(pairs int64) float64 { return float64(min(1, pairs) * (fewSurpluses + 3*pairs)) }
