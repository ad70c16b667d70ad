package physical

import (
	"math"
	"slices"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// Traverse extends each row by the paths along a segment, from an end that is in the row.
type Traverse struct {
	// Segment has only the tests that steer this search.
	plan.Segment
	Text   string
	Method Method

	From, To string
	Backward bool // From is the segment's right end
	EndGiven bool
	// WantsEdges says that the segment's variable is read. Path, if set, is the named path that its path tests read.
	WantsEdges bool
	Path       *plan.Path
	// Avoid has the variables of the edges that it must not use.
	Avoid []string
	// EndEquals has the equalities by which a shortest path names an end that is not given. If its start meets them, the ends are the same.
	EndEquals []syntax.Expr

	Hop *access.Hop
	// BackHop tells the bound of reading from the other end, if that is given. TwoSided says that this execution does.
	BackHop  *access.Hop
	TwoSided bool
	// CountsOnce says that in this execution a list counts as read only the first time, so that the bound need not pass what the graph holds.
	CountsOnce bool

	// Unproven says that its path is only a first try, which [FindTrails] may replace.
	Unproven            bool
	MayFail, AfterWrite bool
}

// Method is how the paths of a segment are found.
type Method uint8

const (
	// Trails enumerates every path, depth first.
	Trails Method = iota
	// Reach gives each end once, breadth first. It takes a least length above 1 as 1.
	Reach
	// Shortest gives one or all of the shortest paths to each end.
	Shortest
)

// MayDeepen reports whether a search may have to go on past the paths that are shortest in the graph.
func MayDeepen(s *plan.Segment) bool {
	return s.IsSearch() && (len(s.PathTests) > 0 || mayExceedShortest(s))
}

// mayExceedShortest reports whether the least length may be above 1.
func mayExceedShortest(s *plan.Segment) bool {
	return s.Length.Min > 1 || slices.ContainsFunc(s.LengthTests, func(t plan.LengthTest) bool { return t.Op != schema.OpLess && t.Op != schema.OpLessOrEqual })
}

func (t *Traverse) String() string {
	verb, side := "follow every trail along ", "from "+plan.Name(t.From)
	switch t.Method {
	case Shortest:
		verb = "search breadth first for " + t.Search.String() + " along "
	case Reach:
		verb = "search breadth first for what can be reached along "
	}
	if t.TwoSided {
		side = "from both ends"
	}
	return sentence(append([]string{verb + t.Text, side}, t.Notes()...)...)
}

// FindTrails keeps the rows in which some segments, whose ends are known to be connected, have
// trails of their lengths that share no edge. It leaves those trails in their variables.
type FindTrails struct {
	Segments []*Traverse
	Taken    []string // the variables of the other edges that they must avoid
}

func (*FindTrails) String() string { return "find trails that share no edge" }

// Expressions implements [Step].
func (f *FindTrails) Expressions() (places []*syntax.Expr) {
	for _, t := range f.Segments {
		places = append(places, t.Expressions()...)
	}
	return places
}

// edgeCost is that of following one edge in a search.
const edgeCost = 30

// traversals returns the plans that go on along a segment.
func (pt *pattern) traversals(s *partial) (moves []*partial) {
	// A shortest path is the shortest of those that avoid the other edges, so those come first, and then each search in turn.
	searchIsDue := !slices.Contains(s.boundBy[:len(pt.Edges)], 0)
	for i, segment := range pt.Segments {
		searchIsDue = searchIsDue && (segment.IsSearch() || s.boundBy[len(pt.Edges)+i] > 0)
	}
	for i := range pt.Segments {
		segment, link := &pt.Segments[i], len(pt.Edges)+i
		if s.boundBy[link] > 0 || segment.IsSearch() && !searchIsDue {
			continue
		}
		if searchIsDue = false; segment.Ends()&s.bound != 0 && (!segment.IsSearch() || pt.canSearch(s, segment)) {
			moves = append(moves, pt.traverse(s, segment, link))
		}
	}
	return moves
}

// canSearch reports whether the row has all that decides which paths are the shortest.
func (pt *pattern) canSearch(s *partial, segment *plan.Segment) bool {
	own := append(pt.PathsThrough(segment), segment.LengthVariable)
	for _, test := range slices.Concat(segment.ElementTests, segment.Waypoints) {
		own = append(own, test.Variable)
	}
	return (!MayDeepen(segment) || segment.Ends()&^s.bound == 0) &&
		!slices.ContainsFunc(segment.Expressions(), func(e *syntax.Expr) bool { return !pt.canEvaluate(s, *e, own...) })
}

func (pt *pattern) traverse(s *partial, segment *plan.Segment, link int) *partial {
	s = pt.check(s, 0)
	t := &Traverse{Segment: *segment, Text: pt.EdgeText(&segment.Edge, &segment.Length), EndGiven: segment.Ends()&^s.bound == 0, AfterWrite: pt.AfterWrite}
	pt.steer(s, t)
	forward, backward := pt.fanOut(t.Types, t.Direction), pt.fanOut(t.Types, t.Direction.Reverse())
	from, to, direction := t.Left, t.Right, t.Direction
	hopOf := func(u int, direction schema.Direction) *access.Hop {
		return access.NewHop(pt.c, schema.PatternEdge{Direction: direction, Types: t.Types}, pt.Nodes[u].Labels, t.Length.Max)
	}
	// With both ends given, the start is the one that gives a bound, or else the cheaper.
	if t.Backward = !s.bound.Has(from); t.EndGiven {
		left, right := pt.boundKindOf(hopOf(from, direction)), pt.boundKindOf(hopOf(to, direction.Reverse()))
		t.Backward = right > left || right == left && backward < forward && from != to
	}
	if t.Backward {
		from, to, direction, forward = to, from, direction.Reverse(), backward
	}
	t.From, t.To, t.Hop = pt.Nodes[from].Variable, pt.Nodes[to].Variable, hopOf(from, direction)
	if t.EndGiven {
		t.BackHop = hopOf(to, direction.Reverse())
	}
	holds := pt.boundKindOf(t.Hop)
	if holds != noBound && !MayDeepen(segment) {
		t.Waypoints = nil // their survey would read beyond the bound
	}
	s.boundBy[link] = len(s.steps) + 1
	pt.chooseMethod(s, t, link, holds)
	if !t.EndGiven && holds == noBound && t.Length.Max > 1 && slices.ContainsFunc(pt.restrictionsOn(s, t.To), func(r Restriction) bool { return r.Kind != Compare }) {
		s.cost += skewPenalty // with its end looked up first, the search could go round a hub on either side
	}
	if cost, rows := pt.priceTraversal(t, forward, direction); t.EndGiven && t.Method != Trails && t.Search != syntax.AllShortestPaths {
		s.add(t, cost, rows)
	} else {
		s.multiply(t, cost, rows)
	}
	if s.bound, s.boundKind, s.mayFail = s.bound.With(to), min(s.boundKind, holds), s.mayFail || t.MayFail; MayDeepen(segment) {
		s.boundKind = noBound
	}
	return s
}

func (pt *pattern) boundKindOf(hop *access.Hop) boundKind {
	bound, err := hop.Bound()
	pt.fail(err)
	return boundKindOf(bound)
}

// steer leaves a traversal the tests that the row allows, and notes the conditions that they replace.
func (pt *pattern) steer(s *partial, t *Traverse) {
	take := func(e, replaces syntax.Expr, own string) bool {
		if !pt.canEvaluate(s, e, own) {
			return false
		}
		if i := slices.IndexFunc(pt.conditions, func(c condition) bool { return c.expr == replaces }); i >= 0 {
			s.applied[i] = true
		}
		return true
	}
	t.LengthTests = slices.DeleteFunc(slices.Clone(t.LengthTests), func(test plan.LengthTest) bool { return !take(test.Operand, test.Replaces, "") })
	t.ElementTests = slices.DeleteFunc(slices.Clone(t.ElementTests), func(test plan.ElementTest) bool { return !take(test.Condition, test.Replaces, test.Variable) })
	t.Waypoints = slices.DeleteFunc(slices.Clone(t.Waypoints), func(test plan.ElementTest) bool { return !pt.canEvaluate(s, test.Condition, test.Variable) })
	t.MayFail = slices.ContainsFunc(t.PathTests, pt.Query.MayFail) ||
		slices.ContainsFunc(t.ElementTests, func(test plan.ElementTest) bool { return test.Replaces != nil && pt.Query.MayFail(test.Condition) })
}

func (pt *pattern) chooseMethod(s *partial, t *Traverse, link int, holds boundKind) {
	isRead, hasRivals := pt.isRead(s, t.Variable), pt.hasRival(link, anyLink)
	// Connected ends do not prove a trail that is longer than the shortest, or that avoids other edges.
	needsWitness := hasRivals || mayExceedShortest(&t.Segment)
	switch t.WantsEdges = isRead || hasRivals; {
	case t.IsSearch():
		t.Method, t.WantsEdges = Shortest, t.WantsEdges || MayDeepen(&t.Segment)
		for other, e := range pt.links {
			if other != link && s.boundBy[other] > 0 && e.MayMeet(&t.Edge) {
				t.Avoid = append(t.Avoid, e.Variable)
			}
		}
		for _, r := range pt.restrictionsOn(s, t.To) {
			if !t.EndGiven && r.Kind == Equal && r.condition >= 0 && !pt.conditions[r.condition].mayFail {
				t.EndEquals = append(t.EndEquals, pt.conditions[r.condition].expr)
			}
		}
		if i := slices.IndexFunc(pt.Paths, func(p plan.Path) bool { return slices.Contains(p.Parts, t.Variable) }); i >= 0 && len(t.PathTests) > 0 {
			t.Path = &pt.Paths[i]
		}
	case pt.demand.Repeats || isRead && !t.AnyPath:
	case !needsWitness:
		t.Method = Reach
	case holds == noBound && t.Length.Max > max(1, t.Length.Min)+1 && !pt.HasSearch():
		// Short or bounded trails are as cheap to enumerate.
		t.Method, t.WantsEdges, t.Unproven, s.relaxed = Reach, true, true, append(s.relaxed, link)
	}
}

// priceTraversal returns the cost and the rows of one start. Long paths are taken to die out or to come round after a few edges.
func (pt *pattern) priceTraversal(t *Traverse, fanOut float64, direction schema.Direction) (cost, rows float64) {
	const deepest, longestTrail, mostPaths = 5, 10, 1e9
	edges, starts := pt.spread(t.Types, direction)
	_, ends := pt.spread(t.Types, direction.Reverse())
	fanOut *= math.Pow(filterShare, min(1, float64(len(t.ElementTests)))/2)
	depth := deepest
	if t.Method == Trails {
		depth = longestTrail
	}
	var paths, pathsBack float64
	for length := 1; length <= min(t.Length.Max, depth); length++ {
		paths, pathsBack = paths+math.Pow(fanOut, float64(length)), pathsBack+math.Pow(edges/max(1, ends), float64(length))
	}
	// There are as many paths from all the starts as from all the ends, so few go down a tree.
	paths = min(paths, pathsBack*ends/max(1, starts), mostPaths)
	if rows = paths; t.Method != Trails {
		paths, rows = min(paths, edges), min(paths, ends)
	}
	if rows += float64(1 - min(1, t.Length.Min)); !t.EndGiven {
		return joinStartCost + edgeCost*paths, rows
	}
	// The two sides meet half way.
	const leastShare = 0.01
	rows = max(leastShare, rows/max(1, ends))
	return joinStartCost + edgeCost*(min(paths, 4*math.Sqrt(paths))+2*rows), rows
}

// SameEndsWarning is for a shortest path from a node to itself, which has no match unless the empty path counts.
const SameEndsWarning = "a shortest path needs two different ends, so none was sought from a node to itself; to find cycles, write (a)-[*]->(a)"
