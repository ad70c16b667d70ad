package physical

import (
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// finish adds to a plan that binds all of a pattern what concerns whole matches, and prices it.
func (pt *pattern) finish(s *partial) *partial {
	s = pt.check(s, 0)
	pt.keepUnique(s)
	for _, path := range pt.Paths {
		if pt.isRead(s, path.Variable) {
			s.add(&MakePath{Path: path}, rowCost, 1)
		}
	}
	s.pathsMade = true
	s = pt.check(s, 0)
	if s.lazy != nil && pt.reachesLimit(s, s.lazyAt) {
		s.stored = true
	} else {
		s.forgoLimit()
	}
	if s.mayFail {
		s.add(&Raise{Patient: s.stopsEarly(&pt.demand)}, 0, 1)
	}
	pt.price(s)
	return s
}

// reachesLimit reports whether each row of the nth step, from 1, goes on to a limit in the order that this wants.
func (pt *pattern) reachesLimit(s *partial, n int) bool {
	d := &pt.demand
	return s.stopsEarly(d) && d.Exact && (d.Sort == nil || s.sortedBy == len(d.Sort.Keys)) &&
		!slices.ContainsFunc(s.steps[n:], func(later chosenStep) bool {
			ends, isEnds := later.node.Step.(*EdgeEnds)
			_, isPath := later.node.Step.(*MakePath)
			return !isPath && (!isEnds || ends.LeftBound || ends.RightBound || ends.Left == ends.Right)
		})
}

// keepUnique adds the steps by which elements that different steps have bound differ.
func (pt *pattern) keepUnique(s *partial) {
	var clauses []int
	for _, e := range pt.links {
		clauses = append(clauses, e.Clause)
	}
	slices.Sort(clauses)
	for _, clause := range slices.Compact(clauses) {
		pt.keepEdgesUnique(s, clause)
	}
	isWhole := slices.ContainsFunc(s.steps, func(step chosenStep) bool {
		j, ok := step.node.Step.(*Join)
		return ok && len(j.Nodes) == len(pt.Nodes)
	})
	if pt.Mode == schema.Isomorphic && !isWhole && len(pt.Nodes) > 1 {
		unique := &Unique{Of: "nodes"}
		for _, n := range pt.Nodes {
			unique.Variables = append(unique.Variables, n.Variable)
		}
		s.add(unique, rowCost, 1)
	}
}

func (pt *pattern) keepEdgesUnique(s *partial, clause int) {
	var taken []string
	witness := &FindTrails{}
	for link, e := range pt.links {
		isSearch := link >= len(pt.Edges) && pt.Segments[link-len(pt.Edges)].IsSearch()
		switch {
		case e.Clause != clause || isSearch: // a search has avoided the others
		case slices.Contains(s.relaxed, link):
			traverse, _ := s.steps[s.boundBy[link]-1].node.Step.(*Traverse)
			witness.Segments = append(witness.Segments, traverse)
		case pt.hasRival(link, func(other int) bool { return s.boundBy[other] != s.boundBy[link] }):
			taken = append(taken, e.Variable)
		}
	}
	if len(taken) > 1 {
		s.add(&Unique{Variables: taken, Of: "edges"}, rowCost, 1)
	}
	if witness.Taken = taken; witness.Segments != nil {
		s.add(witness, joinStartCost, 1)
		s.boundKind = noBound
	}
}
