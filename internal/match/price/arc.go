package price

import (
	"cmp"
	"math"
	"slices"

	"github.com/gstore-db/gstore/internal/match"
)

// Link is the lists of one type of edge, in one direction.
type Link struct {
	// Name tells these lists from others, so that what has been read of them is read once.
	Name LinkName
	// So many pairs lead from Owners to Targets. Parallel counts the edges beyond the first of each pair.
	Pairs, Owners, Targets, Parallel float64
	// Surplus is the work of telling the degrees of any number of nodes, beyond one read for each.
	Surplus float64
	// Top returns the most entries in k lists, and TopBack in k of the opposite direction.
	Top, TopBack func(k float64) float64

	Len   func(v uint32) int
	List  func(v uint32) []uint32
	Edges func(v, w uint32) int // of a pair that it has
}

// LinkName is a type and a direction, in the graph or in some other source.
type LinkName struct {
	Source   match.Lists // nil for the graph
	Type     uint32
	Incoming bool
}

type listKey struct {
	LinkName
	owner uint32
}

// Arc is the price of [match.Lists]: one direction of a pattern edge.
type Arc struct {
	Links []Link
	Test  float64 // the work of testing one edge
}

// PricedLists is implemented by lists that have a price.
type PricedLists interface{ Price(*Survey) Arc }

// Arc returns the price of some lists.
func (s *Survey) Arc(lists match.Lists) Arc {
	if priced, ok := lists.(PricedLists); ok {
		return priced.Price(s)
	}
	endless := func(float64) float64 { return Endless }
	return Arc{Links: []Link{{Pairs: Endless, Owners: Endless, Targets: Endless, Top: endless, TopBack: endless}}}
}

func (a Arc) sum(of func(*Link) float64) (sum float64) {
	for i := range a.Links {
		sum += of(&a.Links[i])
	}
	return sum
}

// Edges returns how many edges all lists have.
func (a Arc) Edges() float64 { return a.sum(func(l *Link) float64 { return l.Pairs + l.Parallel }) }

// Targets returns how many distinct nodes all lists have.
func (a Arc) Targets() float64 { return a.sum(func(l *Link) float64 { return l.Targets }) }

// Longest returns the most edges at one node.
func (a Arc) Longest() float64 { return a.sum(func(l *Link) float64 { return l.Top(1) + l.Parallel }) }

// LongestBack returns the most edges that lead to one node.
func (a Arc) LongestBack() float64 {
	return a.sum(func(l *Link) float64 { return l.TopBack(1) + l.Parallel })
}

// Between returns the most edges that join two nodes.
func (a Arc) Between() float64 { return a.sum(func(l *Link) float64 { return 1 + l.Parallel }) }

// Surplus returns that of all links.
func (a Arc) Surplus() float64 { return a.sum(func(l *Link) float64 { return l.Surplus }) }

// Probe returns the work of one test of a pair.
func (a Arc) Probe() float64 { return 1 + a.Test*a.Between() }

// Sweep returns the work of reading every list once.
func (a Arc) Sweep() float64 { return a.Edges()*(1+a.Test) + a.Surplus() }

// Expansion is what comes of following an arc from each of some rows.
type Expansion struct {
	// Edges counts those of all rows, and Fan the most of one.
	Edges, Fan float64
	To         *Spread
}

// Expand follows an arc from the values of a variable.
func (s *Survey) Expand(from *Spread, a Arc) Expansion {
	var x Expansion
	var ends []*Spread
	for i := range a.Links {
		part := s.expandLink(from, &a.Links[i])
		x.Edges, x.Fan, ends = min(x.Edges+part.Edges, Endless), x.Fan+part.Fan, append(ends, part.To)
	}
	x.To = Union(ends...)
	return x
}

func (s *Survey) expandLink(from *Spread, l *Link) Expansion {
	entries, fan, complete := 0.0, 0.0, false
	if l.Len != nil && !s.Written && from.lookAhead() {
		entries, fan, complete = s.measure(from, l)
	} else {
		entries, fan = l.most(from.Rows, from.Distinct, from.Most), l.Top(1)
	}
	entries = min(entries, from.Rows*fan)
	x := Expansion{Edges: min(entries+l.Parallel*min(entries, from.Most), Endless), Fan: fan + l.Parallel*min(1, fan)}
	// A node is in each list once.
	most := min(from.Rows, from.Most*l.TopBack(1)) + l.Parallel*from.Most
	x.To = &Spread{Rows: x.Edges, Distinct: min(entries, l.Targets, l.Top(from.Distinct)), Most: min(most, x.Edges)}
	if complete {
		x.To.find = func() ([]Member, bool) { return s.neighbours(from.members, l) }
	}
	return x
}

// most returns the most entries in the lists of some rows: at worst the longest lists are those of the commonest values.
func (l *Link) most(rows, distinct, commonest float64) float64 {
	if rows == 0 || commonest == 0 {
		return 0
	}
	return min(rows*l.Top(1), commonest*l.Top(min(distinct, math.Ceil(rows/commonest))))
}

// measure takes the stored lengths of the members' lists, the commonest first, as far as the allowance goes.
func (s *Survey) measure(from *Spread, l *Link) (entries, longest float64, complete bool) {
	if s.lengths == nil {
		s.lengths, s.lists = map[listKey]float64{}, map[listKey][]uint32{}
	}
	var rest Spread
	slices.SortStableFunc(from.members, func(a, b Member) int { return cmp.Compare(b.Rows, a.Rows) })
	// Where every owner has one neighbour, a length would tell little.
	worthReading := l.Top(1) > 1 || from.Distinct <= s.Left/8
	for _, m := range from.members {
		length, known := s.lengths[listKey{l.Name, m.Node}]
		if !known && worthReading && s.Afford(1) {
			length, known = float64(l.Len(m.Node)), true
			s.lengths[listKey{l.Name, m.Node}] = length
		}
		if known {
			entries, longest = entries+m.Rows*length, max(longest, length)
		} else {
			rest.Rows, rest.Distinct, rest.Most = rest.Rows+m.Rows, rest.Distinct+1, max(rest.Most, m.Rows)
		}
	}
	if rest.Distinct > 0 {
		entries, longest = entries+l.most(rest.Rows, rest.Distinct, rest.Most), l.Top(1)
	}
	return min(entries, l.most(from.Rows, from.Distinct, from.Most)), longest, rest.Distinct == 0
}

// neighbours reads the lists of some members, whose lengths are known, if the allowance has room for all.
func (s *Survey) neighbours(owners []Member, l *Link) ([]Member, bool) {
	var unread float64
	for _, m := range owners {
		if key := (listKey{l.Name, m.Node}); s.lists[key] == nil {
			unread += s.lengths[key]
		}
	}
	if !s.Afford(unread) {
		return nil, false
	}
	var sum tally
	for _, m := range owners {
		key := listKey{l.Name, m.Node}
		if s.lists[key] == nil && s.lengths[key] > 0 {
			s.lists[key] = slices.Clone(l.List(m.Node))
		}
		for _, w := range s.lists[key] {
			if l.Parallel > 0 {
				sum.add(w, m.Rows*float64(l.Edges(m.Node, w)))
			} else {
				sum.add(w, m.Rows)
			}
		}
	}
	return sum.members, true
}
