package physical

import (
	"cmp"
	"math"
	"slices"

	"github.com/gstore-db/gstore/schema"
)

const (
	// mostVisits ends the search for a better plan. The first whole one is found greedily, whatever that takes.
	mostVisits = 300
	// skewPenalty is what it is worth to be safe from data that is unlike the averages.
	skewPenalty = 20_000
)

// search returns the cheapest whole plan that it finds, depth first with the cheapest move first.
func (pt *pattern) search(in facts) *partial {
	s := pt.begin(in)
	if pt.firstMove != nil {
		s = pt.firstMove(s)
	}
	pt.visit(s)
	return pt.best
}

func (pt *pattern) visit(s *partial) {
	if s.bound == pt.allNodes() && !slices.Contains(s.boundBy, 0) {
		if s = pt.finish(s); pt.best == nil || s.total < pt.best.total {
			pt.best = s
		}
		return
	}
	moves := pt.moves(s)
	slices.SortStableFunc(moves, func(a, b *partial) int { return cmp.Compare(pt.expectedTotal(a), pt.expectedTotal(b)) })
	for _, next := range moves {
		if pt.visits++; pt.best == nil || pt.visits < mostVisits && pt.leastTotal(next) < pt.best.total {
			pt.visit(next)
		}
	}
}

// expectedTotal guesses the cost of a plan that goes on from s.
func (pt *pattern) expectedTotal(s *partial) float64 {
	return pt.leastTotal(s) + joinStartCost*s.rows*pt.leastShare(s)
}

// lookAhead is the share of a plan's whole cost that counts even where a limit should save it, in case the estimates are wrong.
const lookAhead = 0.01

// joinRisk is the same for the joins that follow a walk in order. If few of its entries match, each is run for all
// of them, so the walk may cost only a few times a plan that starts elsewhere and sorts.
const joinRisk = 0.125

// leastShare returns the least share of the cost from here on that a limit leaves.
func (pt *pattern) leastShare(s *partial) float64 {
	if s.sort != nil && s.stopsEarly(&pt.demand) {
		return lookAhead
	}
	return 1
}

// leastTotal returns a cost that no plan that goes on from s is below.
func (pt *pattern) leastTotal(s *partial) float64 {
	return s.sunk + (s.cost-s.sunk)*pt.leastShare(s) - storedBonus
}

// moves returns the plans that have one more step than s.
func (pt *pattern) moves(s *partial) (moves []*partial) {
	if move := pt.givenEdge(s); move != nil {
		return []*partial{move}
	}
	components := pt.components(s)
	hasSegments := slices.Contains(s.boundBy[len(pt.Edges):], 0)
	if !hasSegments {
		var rest schema.NodeSet
		for _, c := range components {
			rest |= c
		}
		moves = append(moves, pt.join(s, rest|s.bound&^s.tested, joinOptions{}))
	}
	if pt.c.Via == schema.ViaViews && !hasSegments {
		return moves // a view may cover only the whole, and nothing else may be read
	}
	for _, c := range components {
		if hasSegments || len(components) > 1 && pt.isCompared(s, c) {
			moves = append(moves, pt.join(s, c, joinOptions{}))
		}
		for _, stage := range pt.Stages {
			if c&stage&^s.bound != 0 && c&^stage != 0 {
				moves = append(moves, pt.join(s, c&stage, joinOptions{}))
			}
		}
		moves = append(moves, pt.hashJoins(s, c)...)
		moves = append(moves, pt.storedCounts(s, c, len(components))...)
	}
	return slices.Concat(moves, pt.seeks(s), pt.expansions(s), pt.semiJoins(s), pt.extremeNeighbours(s), pt.traversals(s))
}

// components returns the nodes that are still to be bound or joined, as the edges that are still to be matched connect them.
func (pt *pattern) components(s *partial) (components []schema.NodeSet) {
	open := pt.allNodes() &^ s.bound
	for link := range pt.Edges {
		if s.boundBy[link] == 0 {
			open |= pt.Edges[link].Ends()
		}
	}
	for open != 0 {
		c := pt.reach(s, open.First(), open)
		components, open = append(components, c), open&^c
	}
	return components
}

// reach returns the nodes that edges which are still to be matched connect to u, passing only through some nodes.
func (pt *pattern) reach(s *partial, u int, within schema.NodeSet) schema.NodeSet {
	reached := only(u)
	for before := schema.NodeSet(0); before != reached; {
		before = reached
		for link := range pt.Edges {
			if ends := pt.Edges[link].Ends(); s.boundBy[link] == 0 && ends&reached != 0 {
				reached |= ends & within
			}
		}
	}
	return reached
}

// isCompared reports whether some condition reads a component together with a part that is not yet bound. Only then can it pay to bind that by itself.
func (pt *pattern) isCompared(s *partial, component schema.NodeSet) bool {
	for i, c := range pt.conditions {
		if touched := pt.unboundPartsOf(s, c.uses.Variables); !s.applied[i] && c.difference == nil && touched&component != 0 && touched&^component != 0 {
			return true
		}
	}
	return false
}

// unboundPartsOf returns the nodes, and the ends of the links, among some variables that are not yet bound.
func (pt *pattern) unboundPartsOf(s *partial, variables []string) (nodes schema.NodeSet) {
	for _, v := range variables {
		switch p := pt.parts[v]; {
		case pt.has(s, v):
		case p.kind == nodePart:
			nodes = nodes.With(p.index)
		case p.kind == linkPart && p.index < len(pt.Edges):
			nodes |= pt.links[p.index].Ends()
		default:
			return pt.allNodes() | only(schema.MaxPatternNodes-1) // no one join has it
		}
	}
	return nodes
}

// storedBonus decides for a stored figure or a limit, where the averages make reading seem as cheap.
const storedBonus = 1000

// price sets the total of a whole plan: its cost, with what its consumer adds or saves, and with its risks.
func (pt *pattern) price(s *partial) {
	d := &pt.demand
	switch s.total = s.cost; {
	case d.Sort != nil && s.sort != d.Sort:
		if s.total += s.rows * (recordCost + rowCost); d.Limit != nil {
			s.total = 1.5*s.total + skewPenalty/2
		}
	case d.Sort != nil && d.Limit != nil:
		wanted := s.starts * float64(min(pt.window(d.Limit).Reach(), 1<<20))
		if !d.Exact {
			wanted /= filterShare
		}
		s.total = s.sunk + (s.cost-s.sunk)*min(1, lookAhead+wanted/max(1, s.rows))
		s.total = min(s.cost, s.total+joinRisk*s.joinsInOrder)
	}
	if s.stored {
		s.total -= storedBonus
	}
	switch {
	case s.boundKind == boundNow:
		s.total += 2 * storedBonus
	case s.boundKind <= boundByList && s.needsBound:
		s.total = math.MaxFloat64
	case s.boundKind == noBound && pt.c.Via == schema.ViaBounded:
		s.total = (max(0, s.total) + skewPenalty) * mostRows
	case s.boundKind == boundByList && pt.c.Via == schema.ViaBounded:
		s.total = (max(0, s.total) + skewPenalty) * math.Sqrt(mostRows)
	case s.boundKind <= boundByList:
		s.total = 2*s.total + skewPenalty
	}
}
