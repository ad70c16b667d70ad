package physical

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
)

// Expand follows one edge from a node to any neighbour. If nothing reads the two it takes the stored
// length of the list, and otherwise it reads no more of the list than is taken from it.
type Expand struct {
	noExpressions
	At             syntax.Pos
	Text           string
	From, To, Edge string
	Types          []string
	Direction      schema.Direction
	// Labels are those that every neighbour has, as long as a table has no exceptions.
	Labels     []string
	Hop        *access.Hop
	AfterWrite bool
	// Counts says that nothing reads the neighbour or the edge, and Repeats that their number matters.
	Counts, Repeats bool
	// Limit, if set, takes every row.
	Limit *Window
}

func (e *Expand) String() string {
	if e.Counts {
		return "take the stored degree of " + plan.Name(e.From) + " along " + e.Text
	}
	return "follow " + e.Text + " from " + plan.Name(e.From) + ", as far as is needed"
}

// mostExpanded is the size of a pattern beyond which the join's own ways to count are better.
const mostExpanded = 8

// expansions returns the plans that go on toward an edge with nothing at its far end, where that can give a bound with no limit on degrees.
func (pt *pattern) expansions(s *partial) (moves []*partial) {
	if pt.Mode != schema.Plain || len(pt.links) > mostExpanded {
		return nil
	}
	for link := range pt.Edges {
		for _, end := range pt.freeEnds(s, link) {
			if end.isLeaf(pt, s) && pt.isWorthExpanding(s, end) {
				moves = append(moves, pt.from(s, end, pt.expand)...)
			}
		}
	}
	return slices.DeleteFunc(moves, func(next *partial) bool { return next.boundKind <= boundByList })
}

// arc is an edge of the pattern, as it leads from one end to the other.
type arc struct {
	link, from, to int
	direction      schema.Direction
}

// freeEnds returns the arcs of an edge that is still to be matched which lead to a node that is not bound.
func (pt *pattern) freeEnds(s *partial, link int) (arcs []arc) {
	e := &pt.Edges[link]
	for _, a := range []arc{{link, e.Left, e.Right, e.Direction}, {link, e.Right, e.Left, e.Direction.Reverse()}} {
		if s.boundBy[link] == 0 && a.from != a.to && !s.bound.Has(a.to) {
			arcs = append(arcs, a)
		}
	}
	return arcs
}

// from returns the move along an arc if its start is bound, and the one that matches what is left on that side of it.
func (pt *pattern) from(s *partial, a arc, move func(*partial, arc) []*partial) []*partial {
	var moves []*partial
	if side := pt.reach(s, a.from, pt.allNodes()&^only(a.to)); side&^s.bound != 0 || side.Len() > 1 {
		moves = append(moves, pt.join(s, side, joinOptions{}))
	}
	if s.bound.Has(a.from) {
		moves = append(moves, move(s, a)...)
	}
	return moves
}

// isLast reports whether the arc's end has no other edge, and its edge need not differ from any.
func (a arc) isLast(pt *pattern) bool {
	for link, e := range pt.links {
		if link != a.link && e.Ends().Has(a.to) {
			return false
		}
	}
	return !pt.hasRival(a.link, anyLink)
}

// isLeaf reports whether the arc is last, with no condition, and with no label at its end that would have to be tested.
func (a arc) isLeaf(pt *pattern, s *partial) bool {
	for i, c := range pt.conditions {
		if !s.applied[i] && (c.nodes.Has(a.to) || slices.Contains(c.uses.Variables, pt.Edges[a.link].Variable)) {
			return false
		}
	}
	// A table that proves the label also bounds the whole list, which is enough unless only the first rows are wanted.
	wantsFew := !pt.demand.Repeats || s.stopsEarly(&pt.demand)
	return a.isLast(pt) && (len(pt.Nodes[a.to].Labels) == 0 || a.countsWhateverLabels(pt, s) || wantsFew && a.impliesLabels(pt))
}

// countsWhateverLabels reports whether the arc is only counted, and the store shows that its labels rule nothing out.
func (a arc) countsWhateverLabels(pt *pattern, s *partial) bool {
	return pt.counts(s, a) && pt.endsHaveLabels(&pt.Edges[a.link], a.to)
}

func (a arc) hop(pt *pattern) *access.Hop {
	return access.NewHop(pt.c, schema.PatternEdge{Direction: a.direction, Types: pt.Edges[a.link].Types}, pt.Nodes[a.from].Labels, 1)
}

func (a arc) impliesLabels(pt *pattern) bool {
	if pt.AfterWrite || len(pt.Edges[a.link].Types) == 0 {
		return false
	}
	holds, err := a.hop(pt).LeadsOnlyTo(pt.Nodes[a.to].Labels)
	pt.fail(err)
	return holds
}

// counts reports whether a stored length can stand for an arc to a leaf.
func (pt *pattern) counts(s *partial, a arc) bool {
	return !pt.isRead(s, pt.Nodes[a.to].Variable) && !pt.isRead(s, pt.Edges[a.link].Variable)
}

func (pt *pattern) isWorthExpanding(s *partial, a arc) bool {
	return pt.counts(s, a) || s.stopsEarly(&pt.demand) && pt.demand.Exact && pt.demand.Sort == nil
}

func (pt *pattern) expand(s *partial, a arc) []*partial {
	e := &pt.Edges[a.link]
	step := &Expand{
		At: pt.At, Text: pt.EdgeText(e, nil), From: pt.Nodes[a.from].Variable, To: pt.Nodes[a.to].Variable, Edge: e.Variable,
		Types: e.Types, Direction: a.direction, AfterWrite: pt.AfterWrite,
		Labels: pt.Nodes[a.to].Labels, Hop: a.hop(pt), Counts: pt.counts(s, a), Repeats: pt.demand.Repeats,
	}
	if a.countsWhateverLabels(pt, s) {
		step.Labels = nil // no table has to prove them
	}
	s = pt.check(s, 0)
	cost := s.cost + s.rows*recordCost
	if fanOut := pt.fanOut(e.Types, a.direction); step.Counts {
		s.add(step, 0, fanOut)
		if s.stored = true; step.Repeats {
			s.boundKind = min(s.boundKind, boundNow) // it rests on the number of parallel pairs, and on the labels of the far ends
		}
	} else {
		s.multiply(step, 0, fanOut)
		s.boundByLimit(&step.Limit, noBound)
	}
	if pt.bindLink(s, a.link); len(step.Labels) > 0 {
		s.boundKind = min(s.boundKind, boundNow)
	}
	s.cost, s.tested, s.needsBound = cost, s.tested.With(a.to), true
	return []*partial{s}
}

// fanOut returns the mean number of edges of some types at a node that has any.
func (p *planner) fanOut(types []string, direction schema.Direction) float64 {
	edges, nodes := p.spread(types, direction)
	return edges / max(1, nodes)
}

// spread returns the number of edges of some types that can be followed in a direction, and about how many nodes have any.
func (p *planner) spread(types []string, direction schema.Direction) (edges, nodes float64) {
	for _, link := range source.LinksOf(p.c.Tx, &schema.PatternEdge{Direction: direction, Types: types}) {
		stats := p.c.Tx.TypeStats(link.Type)
		owners := stats.Sources
		if link.Reversed {
			owners = stats.Targets
		}
		edges, nodes = edges+float64(stats.Edges), max(nodes, float64(owners))
	}
	return edges, nodes
}
