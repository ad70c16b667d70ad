package source

import (
	"maps"
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/image"
	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/internal/match/simulation"
	"github.com/gstore-db/gstore/schema"
)

// PredicateFilter is the [NodeFilter] of a [NOT] EXISTS.
//
// A focus is undecided if it matches only by way of elements on which a condition fails. It then passes,
// negated or not, and [Binding.PredicateFailure] gives the error if it ends up in a match.
type PredicateFilter struct {
	predicate *schema.Predicate
	inner     *Binding
	problem   *match.Problem
	local     bool

	global    *match.Set // the result of Focus, for the whole graph
	witnesses *join.Join
	fallible  *Fallible
	undecided map[uint32]bool
}

// PredicateFilter returns the filter of one of b's predicates. problem is that of inner, whose pattern is
// the predicate's, or as much of it as is left to test.
func (b *Binding) PredicateFilter(predicate *schema.Predicate, inner *Binding, problem *match.Problem) *PredicateFilter {
	s := &PredicateFilter{predicate: predicate, inner: inner, problem: problem, local: predicate.Local()}
	b.predicates = append(b.predicates, s)
	b.OnReset(true, func() {
		if s.global, s.undecided = nil, nil; s.witnesses != nil {
			s.witnesses.Invalidate()
		}
	})
	return s
}

// OneWitnessDecides reports whether a focus matches a predicate as soon as one binding of its nodes has it.
func OneWitnessDecides(predicate *schema.Predicate) bool {
	return predicate.Local() && !slices.ContainsFunc(predicate.Pattern.Edges, func(e schema.PatternEdge) bool { return e.AtLeast > 1 })
}

// Focus returns the nodes to take for matches of the focus, given the matches of all the predicate's nodes, or nil.
func (s *PredicateFilter) Focus(sets []*match.Set) *match.Set {
	if sets == nil {
		return match.SetOf(nil)
	}
	if !s.mayHaveFailed() {
		return sets[0]
	}
	certain := match.SetOf(nil)
	if found := simulation.Matches(s.fallible.certain(s.problem, sets), true); found != nil {
		certain = found[0]
	}
	if s.undecided == nil {
		s.undecided = map[uint32]bool{}
	}
	for id := range sets[0].Each() {
		if !certain.Has(id) {
			s.undecided[id] = true
		}
	}
	if s.predicate.Negated {
		return certain
	}
	return sets[0]
}

func (s *PredicateFilter) mayHaveFailed() bool {
	run := s.inner.Run
	if !run.Meter.Postponed || !PatternMayFail(s.inner.Pattern) {
		return false
	}
	if s.fallible == nil {
		var err error
		s.fallible, err = NewFallible(run, s.inner.Pattern)
		run.Meter.Fail(err)
	}
	return true
}

// KeepByFocus returns those of ids that pass, given the result of [PredicateFilter.Focus].
func (s *PredicateFilter) KeepByFocus(buf *[]uint32, ids []uint32, focus *match.Set) []uint32 {
	return NodeFilterFunc(func(id uint32) bool { return focus.Has(id) != s.predicate.Negated }).Keep(buf, ids)
}

// Keep implements [NodeFilter].
func (s *PredicateFilter) Keep(buf *[]uint32, ids []uint32) []uint32 {
	if !s.local {
		if s.global == nil {
			s.global = s.Focus(simulation.Matches(s.problem, true))
		}
		return s.KeepByFocus(buf, ids, s.global)
	}
	if s.seeksWitnesses(len(ids)) {
		if focus := s.witnessed(ids); !s.mayHaveFailed() {
			return s.KeepByFocus(buf, ids, focus)
		}
	}
	return s.KeepByFocus(buf, ids, s.Focus(s.matchesAt(ids)))
}

func (s *PredicateFilter) matchesAt(foci []uint32) []*match.Set {
	restricted := *s.problem
	restricted.Domains = append([]match.Domain{match.Intersection(match.SetOf(foci), restricted.Domains[0])}, restricted.Domains[1:]...)
	return simulation.Matches(&restricted, true)
}

const fewFoci = 64

// seeksWitnesses reports whether to search from each focus. A simulation does better for many, and where
// another node has so few candidates that it can start there.
func (s *PredicateFilter) seeksWitnesses(foci int) bool {
	return foci <= fewFoci && OneWitnessDecides(s.predicate) && !s.mayHaveFailed() &&
		!slices.ContainsFunc(s.problem.Domains[1:], func(d match.Domain) bool { scan, _ := d.Estimate(); return scan <= fewFoci })
}

func (s *PredicateFilter) witnessed(foci []uint32) *match.Set {
	if s.witnesses == nil {
		s.witnesses = join.New(s.problem, join.Demand{Given: schema.FirstNodes(1), Existence: true})
	}
	return match.SetOf(slices.DeleteFunc(slices.Clone(foci), func(id uint32) bool {
		s.witnesses.Nodes[0] = id
		return !s.witnesses.Exists()
	}))
}

// PredicateFailure returns the error that leaves a predicate undecided for one of the pattern's matches, if there is one.
func (b *Binding) PredicateFailure(matches []*match.Set) error {
	for i := range b.Predicates {
		for _, s := range b.predicates {
			if s.predicate != &b.Predicates[i] {
				continue
			}
			for _, id := range slices.Sorted(maps.Keys(s.undecided)) {
				if matches[s.predicate.Focus].Has(id) {
					return s.failureAt(id)
				}
			}
		}
	}
	return nil
}

func (s *PredicateFilter) failureAt(focus uint32) error {
	var sets []*match.Set
	if s.local {
		sets = s.matchesAt([]uint32{focus})
	} else {
		sets = simulation.Matches(s.problem, true)
	}
	if sets == nil {
		return s.inner.Run.Err()
	}
	return s.fallible.Failure(s.problem, image.OfSets(s.problem, sets))
}
