package physical

import (
	"slices"
	"strings"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/schema"
)

// Seek extends each row by the entries in some ranges of ordered indexes. It reads no more of them than are taken from it.
type Seek struct {
	At   syntax.Pos
	Text string
	// Ranges are alternatives. An element that is in several comes once.
	Ranges []Range
	// Node and Edge are the variables that it binds, and Owner the one whose ordered neighbours it reads. Each may be empty.
	Node, Edge, Owner string
	// Conditions are those that the ranges stand for. They are tested only where a range cannot tell.
	Conditions []syntax.Expr

	// Order, if set, is the order of its rows. It starts at this position among the properties of its one index.
	Order     []syntax.SortKey
	OrderFrom int
	// Merges says that it takes all its input first, and then merges the entries of all those rows.
	Merges bool
	// Counts says that nothing reads the entries, and that all of them matter.
	Counts bool
	// Limit, if set, takes every row.
	Limit *Window

	MayFail, AfterWrite bool
	stopsEarly          bool
}

// Range is the entries of an index that pass some restrictions.
type Range struct {
	// Index is nil where the one restriction gives the node itself, or with ByID its id.
	Index *ordered.Index
	ByID  bool
	// Equal restricts the first properties, and at most one of them by a list. Tests restrict the next.
	Equal, Tests []Restriction

	rows float64
}

func (r *Range) title() string {
	switch {
	case r.Index != nil:
		return r.Index.Title
	case r.ByID:
		return "id"
	}
	return "identity"
}

func (s *Seek) String() string {
	var titles []string
	for i := range s.Ranges {
		if title := s.Ranges[i].title(); !slices.Contains(titles, title) {
			titles = append(titles, title)
		}
	}
	verb, where, order, merged := "seek ", "", "", ""
	switch first := &s.Ranges[0]; {
	case s.Counts:
		verb = "count "
	case len(first.Equal)+len(first.Tests) == 0 && s.Owner == "" && !s.stopsEarly:
		verb = "scan "
	}
	if len(s.Conditions) > 0 {
		where = "where " + plan.Conjunction(s.Conditions)
	}
	if s.Order != nil {
		order = "in the order of " + plan.OrderText(s.Order)
	}
	if s.Merges {
		merged = "merged over all rows"
	}
	return sentence(verb+s.Text+" by "+strings.Join(titles, " or "), where, order, merged)
}

// takesLengths reports whether it reads just one stored length for each cursor.
func (s *Seek) takesLengths() bool { return s.Counts && s.Owner != "" && len(s.Ranges[0].Tests) == 0 }

// Expressions implements [Step].
func (s *Seek) Expressions() []*syntax.Expr { return plan.PlacesOf(s.Conditions) }

// The costs of opening a cursor, and of one entry.
const cursorCost, entryCost = 80, 10

// seeks returns the plans that go on with a seek, or with what must be bound for one.
func (pt *pattern) seeks(s *partial) (moves []*partial) {
	for u := range (pt.allNodes() &^ s.bound).All() {
		moves = append(moves, pt.nodeSeeks(s, u)...)
	}
	for _, x := range pt.orderedIndexes() {
		for link := range pt.Edges {
			if s.boundBy[link] == 0 && x.Kind != ordered.Nodes && slices.Equal(pt.Edges[link].Types, []string{x.Type}) {
				moves = append(moves, pt.edgeSeeks(s, link, x)...)
			}
		}
	}
	return moves
}

func hasLabel(n *plan.Node, label string) bool {
	return label == "" || slices.Contains(n.Labels, label)
}

func (pt *pattern) nodeSeeks(s *partial, u int) (moves []*partial) {
	variable := pt.Nodes[u].Variable
	for _, r := range pt.nodeRanges(u, pt.restrictionsOn(s, variable)) {
		seek := &Seek{Text: pt.NodeText(u), Node: variable, Ranges: []Range{r}}
		if pt.giveOrder(s, seek, variable); seek.Order != nil || r.restricts() {
			moves = append(moves, pt.seekNode(s, seek, u)...)
		}
	}
	for i, c := range pt.conditions {
		for j := 0; !s.applied[i] && c.nodes.Has(u) && j < len(c.clauses); j++ {
			if ranges := pt.alternatives(s, u, c.clauses[j]); ranges != nil {
				moves = append(moves, pt.seekNode(s, &Seek{Text: pt.NodeText(u), Node: variable, Ranges: ranges}, u)...)
			}
		}
	}
	return moves
}

// nodeRanges returns a range of each index that holds a node, and one for each restriction that identifies it.
func (pt *pattern) nodeRanges(u int, restrictions []Restriction) (ranges []Range) {
	for _, r := range restrictions {
		if (r.property == itself || r.property == itsID) && r.Kind != Compare {
			ranges = append(ranges, Range{ByID: r.property == itsID, Equal: []Restriction{r}})
		}
	}
	for _, x := range pt.orderedIndexes() {
		if x.Kind == ordered.Nodes && hasLabel(&pt.Nodes[u], x.Label) {
			ranges = append(ranges, rangeOf(x, restrictions))
		}
	}
	return ranges
}

// alternatives returns a range for each operand of an OR, or nil if one has none.
func (pt *pattern) alternatives(s *partial, u int, clause syntax.Expr) (ranges []Range) {
	operands := plan.OperandsOf(clause, syntax.Or)
	for i := 0; len(operands) > 1 && i < len(operands); i++ {
		own := pt.restrictionsIn(s, pt.Nodes[u].Variable, plan.OperandsOf(operands[i], syntax.And))
		var best *Range
		for _, r := range pt.nodeRanges(u, own) {
			if r.restricts() {
				if pt.estimate(&r); best == nil || r.rows < best.rows {
					best = &r
				}
			}
		}
		if best == nil {
			return nil
		}
		ranges = append(ranges, *best)
	}
	return ranges
}

func (pt *pattern) seekNode(s *partial, seek *Seek, u int) []*partial {
	s = pt.applySeek(s, seek)
	n, r := &pt.Nodes[u], &seek.Ranges[0]
	s.bound = s.bound.With(u)
	if !slices.ContainsFunc(seek.Ranges, func(r Range) bool { return !r.implies(n.Labels) }) {
		s.tested = s.tested.With(u)
	}
	seek.Counts = len(seek.Ranges) == 1 && r.Index != nil && s.tested.Has(u) && !pt.needsNode(s, u, only(u)) && pt.demand.Repeats && pt.demand.Limit == nil
	// A join looks up equal values by itself, and a fetch plan goes on from there.
	if len(seek.Ranges) == 1 && r.Index != nil && len(r.Index.Properties) == 1 && len(r.Equal) == 1 && seek.Order == nil &&
		(r.Index.Unique || !seek.Counts && !s.stopsEarly(&pt.demand)) {
		return nil
	}
	pt.addSeek(s, seek, 1)
	return []*partial{s}
}

func (pt *pattern) edgeSeeks(s *partial, link int, x *ordered.Index) (moves []*partial) {
	e := &pt.Edges[link]
	if x.Kind == ordered.Edges {
		seek := &Seek{Text: pt.EdgeText(e, nil), Edge: e.Variable, Ranges: []Range{rangeOf(x, pt.restrictionsOn(s, e.Variable))}}
		if pt.giveOrder(s, seek, e.Variable); seek.Order == nil && !seek.Ranges[0].restricts() {
			return nil
		}
		s = pt.applySeek(s, seek)
		pt.addSeek(s, seek, 1)
		s.boundBy[link] = len(s.steps)
		pt.addEdgeEnds(s, e, e.Variable)
		return []*partial{s}
	}
	for _, a := range pt.freeEnds(s, link) {
		sorted := pt.Nodes[a.to].Variable
		if x.OfEdge {
			sorted = e.Variable
		}
		if a.direction != x.Direction || !hasLabel(&pt.Nodes[a.from], x.OwnerLabel) || !hasLabel(&pt.Nodes[a.to], x.Label) {
			continue
		}
		// Operands may read the owner, so whether the index is of use is judged as if that were bound.
		owned := s.clone()
		owned.bound = owned.bound.With(a.from)
		seek := &Seek{Text: pt.EdgeText(e, nil), Owner: pt.Nodes[a.from].Variable, Node: pt.Nodes[a.to].Variable, Edge: e.Variable}
		seek.Ranges = []Range{rangeOf(x, pt.restrictionsOn(owned, sorted))}
		if pt.giveOrder(s, seek, sorted); seek.Order != nil || seek.Ranges[0].restricts() || pt.isOnlyCounted(s, a, x) {
			moves = append(moves, pt.from(s, a, func(s *partial, a arc) []*partial { return pt.seekNeighbours(s, seek, a) })...)
		}
	}
	return moves
}

// isOnlyCounted reports whether the length of a row of an index can stand for an arc, where that of the stored list cannot.
func (pt *pattern) isOnlyCounted(s *partial, a arc, x *ordered.Index) bool {
	labels := pt.Nodes[a.to].Labels
	return pt.demand.Repeats && pt.demand.Limit == nil && pt.Mode == schema.Plain && len(pt.links) <= mostExpanded && a.isLast(pt) &&
		(&Range{Index: x}).implies(labels) && !pt.isRead(s, pt.Nodes[a.to].Variable) && !pt.isRead(s, pt.Edges[a.link].Variable) &&
		!pt.endsHaveLabels(pt.links[a.link], a.to)
}

func (pt *pattern) seekNeighbours(s *partial, seek *Seek, a arc) []*partial {
	s = pt.applySeek(s, seek)
	s.boundBy[a.link], s.bound = len(s.steps)+1, s.bound.With(a.to)
	if seek.Ranges[0].implies(pt.Nodes[a.to].Labels) {
		s.tested = s.tested.With(a.to)
	}
	seek.Counts = s.tested.Has(a.to) && !pt.needsNode(s, a.to, 0) && !pt.needsLink(s, a.link) && pt.demand.Repeats && pt.demand.Limit == nil
	pt.addSeek(s, seek, pt.skew(&pt.Edges[a.link], a.from))
	// The averages hide the hubs for which the index was made.
	s.stored = true
	return []*partial{s}
}

// giveOrder has a seek give its rows in as much of the demanded order as its index has.
func (pt *pattern) giveOrder(s *partial, seek *Seek, variable string) {
	r, order := &seek.Ranges[0], pt.demand.Order
	if r.Index == nil || s.sort != nil || len(order) == 0 {
		return
	}
	first, ok := pt.isPropertyOf(order[0].Expr, variable)
	from := slices.Index(r.Index.Properties, first)
	if !ok || from < 0 || from > len(r.Equal) {
		return
	}
	n := 1
	for ; n < len(order) && from+n < len(r.Index.Properties) && order[n].Descending == order[0].Descending; n++ {
		if property, ok := pt.isPropertyOf(order[n].Expr, variable); !ok || property != r.Index.Properties[from+n] {
			break
		}
	}
	seek.Order, seek.OrderFrom = order[:n], from
}

// applySeek returns s with all checks so far made, and with the conditions that a seek stands for taken by it.
func (pt *pattern) applySeek(s *partial, seek *Seek) *partial {
	s = pt.check(s, 0)
	seek.At, seek.AfterWrite = pt.At, pt.AfterWrite
	for _, r := range slices.Concat(seek.Ranges[0].Equal, seek.Ranges[0].Tests) {
		if r.condition >= 0 {
			c := &pt.conditions[r.condition]
			s.applied[r.condition], seek.Conditions, seek.MayFail = true, append(seek.Conditions, c.expr), seek.MayFail || c.mayFail
		}
	}
	s.mayFail = s.mayFail || seek.MayFail
	return s
}

// addSeek appends a seek that is expected to find skew times the mean number of entries.
func (pt *pattern) addSeek(s *partial, seek *Seek, skew float64) {
	var rows, cursors float64
	holds := boundAlways
	for i := range seek.Ranges {
		r := &seek.Ranges[i]
		pt.estimate(r)
		_, boundKind := r.most(pt.c.Tx)
		rows, cursors, holds = rows+skew*r.rows, cursors+itemsExpected(r.cursors()), min(holds, boundKind)
	}
	if seek.takesLengths() && seek.Ranges[0].cursors() < unlimited {
		holds = boundAlways
	}
	if seek.Order != nil {
		seek.Merges = !s.first || seek.Ranges[0].hasList()
		s.sunk, s.sort, s.sortedBy = s.cost+s.rows*cursors*cursorCost, pt.demand.Sort, len(seek.Order)
	}
	seek.stopsEarly = s.stopsEarly(&pt.demand)
	if pt.ForAdvice && holds == noBound && !seek.stopsEarly {
		s.cost += mostRows // no table can bound it, but one may bound a join in its place
	}
	before := s.cost + s.rows*cursors*cursorCost
	switch s.multiply(seek, cursors*cursorCost+rows*entryCost, rows); {
	case seek.Counts:
		s.cost, s.stored = before, true
	case seek.stopsEarly && seek.Order == nil:
		s.cost = before + (s.cost-before)*filterShare // a join would read the whole range first
	}
	if holds <= boundByList || holds == boundNow && seek.stopsEarly && pt.demand.Exact {
		s.boundByLimit(&seek.Limit, holds)
	} else {
		s.boundKind = min(s.boundKind, holds)
	}
}
