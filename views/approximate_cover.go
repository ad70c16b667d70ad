package views

import (
	"math"
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// goal is an edge of a draft, or a node, on which some view must be laid.
type goal struct {
	isEdge   bool
	position int
	anchors  []anchor
}

func (g *goal) reached(d *draft) bool { return g.isEdge && d.marks[g.position].supplied }

// goals returns what views do not yet supply, the most constrained first. It leaves out a
// predicate unless some view has tested it.
func (s *lowering) goals(p *schema.Pattern, unmet []need) (goals []goal) {
	for _, n := range unmet {
		if n.part == 0 {
			goals = append(goals, goal{n.edge >= 0, max(n.edge, n.node), s.anchors(p, n)})
		}
	}
	for i := range p.Predicates {
		if predicate := &p.Predicates[i]; lacksPart(unmet, 1+i) {
			testers := slices.DeleteFunc(s.anchors(p, need{0, -1, predicate.Focus}), func(a anchor) bool {
				return !newHost(a.view.Pattern).implies(predicate, a.node)
			})
			if len(testers) > 0 {
				goals = append(goals, goal{position: predicate.Focus, anchors: testers})
			}
		}
	}
	slices.SortStableFunc(goals, func(a, b goal) int { return len(a.anchors) - len(b.anchors) })
	return goals
}

func lacksPart(unmet []need, part int) bool {
	return slices.ContainsFunc(unmet, func(n need) bool { return n.part == part })
}

// unmet returns what the views cannot supply of p.
func (s *lowering) unmet(p *schema.Pattern) []need {
	const workOfView = 8
	if s.work += workOfView * len(s.views); s.ctx.Err() != nil {
		s.work += s.limit // the search then winds up
	}
	a := analyse(p, s.views)
	return a.unmet(a.offers)
}

// supplyCore returns the cheapest draft of p whose core views supply, if one costs less than
// bound. It takes views greedily, as the paper does, and then searches for better while the
// work limit lasts.
func (s *lowering) supplyCore(p *schema.Pattern, unmet []need, bound int) (best *draft) {
	start := draft{Pattern: *p, marks: make([]edgeMark, len(p.Edges))}
	goals := s.goals(p, unmet)
	if len(goals) == 0 {
		return &start
	}
	accept := func(d draft) {
		if !lacksPart(s.unmet(&d.Pattern), 0) {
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
func (s *lowering) greedily(d draft, goals []goal, bound int) (_ draft, ok bool) {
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
		for _, a := range goals[i].anchors {
			s.place(d, a, goals[i].position, &cheapest, consider)
		}
		if cheapest == bound && s.work > s.limit {
			s.placeInAHurry(d, &goals[i], &cheapest, consider)
		}
		if cheapest == bound {
			return d, false
		}
		d = best
	}
	return d, true
}

// placeInAHurry is for when the work limit has passed, and there may be no result yet. With
// new nodes for all that does not fit at once, a view takes a step for each of its elements.
func (s *lowering) placeInAHurry(d draft, g *goal, bound *int, found func(draft)) {
	limit := s.limit
	s.hurried = true
	for _, a := range g.anchors {
		s.limit = s.work + 2*(len(a.view.Pattern.Nodes)+len(a.view.Pattern.Edges))
		s.place(d, a, g.position, bound, found)
	}
	s.hurried, s.limit = false, limit
}

// exhaustively passes on the drafts that reach all goals for less than *bound.
func (s *lowering) exhaustively(d draft, goals []goal, bound *int, found func(draft)) {
	for len(goals) > 0 && goals[0].reached(&d) {
		goals = goals[1:]
	}
	if len(goals) == 0 {
		found(d)
		return
	}
	// Many views lead to the same draft.
	var seen []draft
	for _, a := range goals[0].anchors {
		s.place(d, a, goals[0].position, bound, func(next draft) {
			if !slices.ContainsFunc(seen, func(old draft) bool { return old.makesNeedless(&next, &d) }) {
				seen = append(seen, next)
				s.exhaustively(next, goals[1:], bound, found)
			}
		})
	}
}

// makesNeedless reports whether nothing is to be gained from other that is not from d. Both came from parent.
func (d *draft) makesNeedless(other, parent *draft) bool {
	if d.cost != other.cost || len(d.Predicates)+len(other.Predicates) > 2*len(parent.Predicates) {
		return false
	}
	return slices.EqualFunc(d.Edges, other.Edges, func(a, b schema.PatternEdge) bool {
		return a.Left == b.Left && a.Right == b.Right && a.Direction == b.Direction && a.AtLeast == b.AtLeast && edgeServes(&a, &b) && edgeServes(&b, &a)
	}) && slices.EqualFunc(d.Nodes, other.Nodes, func(a, b schema.PatternNode) bool { return nodeServes(&a, &b) && nodeServes(&b, &a) })
}

// supplyPredicates makes each predicate that views lack stricter, until they supply it. It
// returns the position of one for which that fails, or -1.
func (s *lowering) supplyPredicates(d *draft) (failed int) {
	for i := 0; i < len(d.Predicates); {
		unmet, predicate := s.unmet(&d.Pattern), d.Predicates[i]
		if !lacksPart(unmet, 1+i) {
			i++
			continue
		}
		before := predicate.Pattern
		if predicate.Negated {
			// The less a witness needs, the more nodes it rules out.
			if predicate.Pattern = suppliedPart(before, 1+i, unmet); predicate.Pattern == nil {
				return i
			}
			d.cost += max(1, len(before.Edges)-len(predicate.Pattern.Edges))
		} else {
			inner := s.supplyCore(before, s.unmet(before), math.MaxInt)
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
