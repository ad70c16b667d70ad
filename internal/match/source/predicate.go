package source

import (
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/simulation"
	"github.com/gstore-db/gstore/schema"
)

// PredicateFilter returns the filter of a [NOT] EXISTS, whose pattern is bound in problem.
func (b *Binding) PredicateFilter(predicate *schema.Predicate, problem *match.Problem) NodeFilter {
	s := &predicateFilter{problem: problem, local: predicate.Local(), negated: predicate.Negated}
	b.OnReset(true, func() { s.global = nil })
	return s
}

type predicateFilter struct {
	problem        *match.Problem
	local, negated bool
	global         *match.Set // all matches of the focus
}

// Focus returns the matches of a predicate's focus, given those of all its nodes.
func Focus(sets []*match.Set) *match.Set {
	if sets == nil {
		return match.SetOf(nil)
	}
	return sets[0]
}

// KeepByFocus returns those of ids that pass a predicate whose focus has these matches.
func KeepByFocus(buf *[]uint32, ids []uint32, focus *match.Set, negated bool) []uint32 {
	return NodeFilterFunc(func(id uint32) bool { return focus.Has(id) != negated }).Keep(buf, ids)
}

func (s *predicateFilter) Keep(buf *[]uint32, ids []uint32) []uint32 {
	if s.local {
		restricted := *s.problem
		restricted.Domains = append([]match.Domain{match.Intersection(match.SetOf(ids), restricted.Domains[0])}, restricted.Domains[1:]...)
		return KeepByFocus(buf, ids, Focus(simulation.Matches(&restricted, true)), s.negated)
	}
	if s.global == nil {
		s.global = Focus(simulation.Matches(s.problem, true))
	}
	return KeepByFocus(buf, ids, s.global, s.negated)
}
