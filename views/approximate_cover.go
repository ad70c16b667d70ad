package views

import (
	"math"
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// A draft is made stricter, a view at a time, until views cover all of it.

// goal is an edge of a draft, or a node, on which some view must be mapped.
type goal struct {
	isEdge   bool
	position int
	seeds    []seed
}

func (g *goal) reached(d *draft) bool { return g.isEdge && d.marks[g.position].covered }

// goals returns what views do not yet supply, the most constrained first. It leaves out a
// predicate unless some view has tested it.
func (s *lowerSearch) goals(p *schema.Pattern, uncovered []element) (goals []goal) {
	for _, n := range uncovered {
		if n.part == 0 {
			goals = append(goals, goal{n.edge >= 0, max(n.edge, n.node), s.seeds(p, n)})
		}
	}
	for i := range p.Predicates {
		if predicate := &p.Predicates[i]; lacksPart(uncovered, 1+i) {
			testers := slices.DeleteFunc(s.seeds(p, element{0, -1, predicate.Focus}), func(a seed) bool {
				return !newQueryGraph(a.view.Pattern).implies(predicate, a.node)
			})
			if len(testers) > 0 {
				goals = append(goals, goal{position: predicate.Focus, seeds: testers})
			}
		}
	}
	slices.SortStableFunc(goals, func(a, b goal) int { return len(a.seeds) - len(b.seeds) })
	return goals
}

func lacksPart(uncovered []element, part int) bool {
	return slices.ContainsFunc(uncovered, func(n element) bool { return n.part == part })
}

// uncovered returns what the views cannot supply of p.
func (s *lowerSearch) uncovered(p *schema.Pattern) []element {
	const workOfView = 8
	if s.work += workOfView * len(s.views); s.ctx.Err() != nil {
		s.work += s.limit // the search then ends
	}
	a := coverageOf(p, s.views)
	return a.uncovered(a.matches)
}

// coverCore returns the cheapest draft of p whose core views supply, if one costs less than
// bound. It takes views greedily, as the paper does, and then searches for better while the
// work limit lasts.
func (s *lowerSearch) coverCore(p *schema.Pattern, uncovered []element, bound int) (best *draft) {
	start := draft{Pattern: *p, marks: make([]edgeMark, len(p.Edges))}
	goals := s.goals(p, uncovered)
	if len(goals) == 0 {
		return &start
	}
	accept := func(d draft) {
		if !lacksPart(s.uncovered(&d.Pattern), 0) {
			best, bound = &d, d.cost
		}
	}
	if d, ok := s.greedily(start, goals, bound); ok {
		accept(d)
	}
	s.exhaustively(start, goals, &bound, accept)
	return best
}

// greedily gives each goal in turn the view that costs least for each goal that it reaches.
func (s *lowerSearch) greedily(d draft, goals []goal, bound int) (_ draft, ok bool) {
	for i := range goals {
		if goals[i].reached(&d) {
			continue
		}
		var best draft
		least, cheapest := math.Inf(1), bound
		consider := func(next draft) {
			reached := 1
			for _, later := range goals[i+1:] {
				reached += boolToInt(later.reached(&next) && !later.reached(&d))
			}
			if ratio := float64(next.cost-d.cost) / float64(reached); ratio < least {
				best, least, cheapest = next, ratio, next.cost
			}
		}
		for _, a := range goals[i].seeds {
			s.place(d, a, goals[i].position, &cheapest, consider)
		}
		if cheapest == bound && s.work > s.limit {
			s.placeOnNewNodes(d, &goals[i], &cheapest, consider)
		}
		if cheapest == bound {
			return d, false
		}
		d = best
	}
	return d, true
}

// placeOnNewNodes is for when the work limit has passed, and there may be no result yet. With
// new nodes for all that does not fit at once, a view takes a step for each of its elements.
func (s *lowerSearch) placeOnNewNodes(d draft, g *goal, bound *int, found func(draft)) {
	limit := s.limit
	s.newNodesOnly = true
	for _, a := range g.seeds {
		s.limit = s.work + 2*(len(a.view.Pattern.Nodes)+len(a.view.Pattern.Edges))
		s.place(d, a, g.position, bound, found)
	}
	s.newNodesOnly, s.limit = false, limit
}

// exhaustively passes on the drafts that reach all goals for less than *bound.
func (s *lowerSearch) exhaustively(d draft, goals []goal, bound *int, found func(draft)) {
	for len(goals) > 0 && goals[0].reached(&d) {
		goals = goals[1:]
	}
	if len(goals) == 0 {
		found(d)
		return
	}
	// Many views lead to the same draft.
	var seen []draft
	for _, a := range goals[0].seeds {
		s.place(d, a, goals[0].position, bound, func(next draft) {
			if !slices.ContainsFunc(seen, func(old draft) bool { return old.dominates(&next, &d) }) {
				seen = append(seen, next)
				s.exhaustively(next, goals[1:], bound, found)
			}
		})
	}
}

// dominates reports whether nothing is to be gained from other that is not from d. Both came from parent.
func (d *draft) dominates(other, parent *draft) bool {
	if d.cost != other.cost || len(d.Predicates)+len(other.Predicates) > 2*len(parent.Predicates) {
		return false
	}
	return slices.EqualFunc(d.Edges, other.Edges, func(a, b schema.PatternEdge) bool {
		return a.Left == b.Left && a.Right == b.Right && a.Direction == b.Direction && a.AtLeast == b.AtLeast && edgeSubsumes(&a, &b) && edgeSubsumes(&b, &a)
	}) && slices.EqualFunc(d.Nodes, other.Nodes, func(a, b schema.PatternNode) bool { return nodeSubsumes(&a, &b) && nodeSubsumes(&b, &a) })
}

// coverPredicates makes each predicate that views lack stricter, until they supply it. It
// returns the position of one for which that fails, or -1.
func (s *lowerSearch) coverPredicates(d *draft) (failed int) {
	for i := 0; i < len(d.Predicates); {
		uncovered, predicate := s.uncovered(&d.Pattern), d.Predicates[i]
		if !lacksPart(uncovered, 1+i) {
			i++
			continue
		}
		before := predicate.Pattern
		if predicate.Negated {
			// The less a witness needs, the more nodes it rules out.
			if predicate.Pattern = coveredPart(before, 1+i, uncovered); predicate.Pattern == nil {
				return i
			}
			d.cost += max(1, len(before.Edges)-len(predicate.Pattern.Edges))
		} else {
			inner := s.coverCore(before, s.uncovered(before), math.MaxInt)
			// A predicate cannot hold another.
			if inner == nil || inner.cost == 0 || len(inner.Predicates) > 0 {
				return i
			}
			predicate.Pattern, d.cost = &inner.Pattern, d.cost+inner.cost
		}
		d.Predicates = replaced(d.Predicates, i, predicate)
	}
	return -1
}
