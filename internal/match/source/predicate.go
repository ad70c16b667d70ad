package source

import (
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
)

// PredicateSieve returns the sieve of a [NOT] EXISTS, whose pattern is bound in problem.
func (b *Binding) PredicateSieve(predicate *schema.Predicate, problem *match.Problem) Sieve {
	s := &predicateSieve{problem: problem, local: predicate.Local(), negated: predicate.Negated}
	b.OnReset(true, func() { s.everywhere = nil })
	return s
}

type predicateSieve struct {
	problem        *match.Problem
	local, negated bool
	everywhere     *match.Set // all matches of the focus
}

// Focus returns the matches of a predicate's focus, given those of all its nodes.
func Focus(sets []*match.Set) *match.Set {
	if sets == nil {
		return match.SetOf(nil)
	}
	return sets[0]
}

// KeepByFocus returns those of ids that pass a predicate whose focus has these matches.
func KeepByFocus(room *[]uint32, ids []uint32, focus *match.Set, negated bool) []uint32 {
	return SieveFunc(func(id uint32) bool { return focus.Has(id) != negated }).Keep(room, ids)
}

func (s *predicateSieve) Keep(room *[]uint32, ids []uint32) []uint32 {
	if s.local {
		near := *s.problem
		near.Domains = append([]match.Domain{match.Intersection(match.SetOf(ids), near.Domains[0])}, near.Domains[1:]...)
		return KeepByFocus(room, ids, Focus(near.Simulate(true)), s.negated)
	}
	if s.everywhere == nil {
		s.everywhere = Focus(s.problem.Simulate(true))
	}
	return KeepByFocus(room, ids, s.everywhere, s.negated)
}
