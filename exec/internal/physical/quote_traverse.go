package physical

import (
	"math"
	"slices"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/match/price"
)

// walks is the most that a search along one arc follows.
type walks struct {
	// edges counts the last edge of each path for all starts, and each for one. nodes counts the times that the edges of a node are read.
	edges, each, nodes float64
	longest            float64
	// ends has the spread of the paths of each length, from 0.
	ends []*price.Spread
}

// mostLevels is up to what length paths are priced level by level.
const mostLevels = 64

// walk prices the paths of up to so many edges. Breadth first, one start reads the edges of a node only once.
func (q *quoter) walk(from *price.Spread, a price.Arc, most int, breadthFirst bool) walks {
	starts, all := from.Rows, a.Edges()
	w := walks{ends: []*price.Spread{from}, longest: min(float64(most), all)}
	// A trail is known by its last edge, too, if each node has only one edge in or one edge out.
	eachEdgeOnce := breadthFirst || a.Longest() <= 1 || a.LongestBack() <= 1
	for level, fan := from, 1.0; float64(len(w.ends)) <= w.longest; {
		if len(w.ends) > mostLevels || eachEdgeOnce && w.edges >= starts*all {
			w.edges, w.each, w.nodes = price.Endless, price.Endless, price.Endless
			w.ends = append(w.ends, &price.Spread{Rows: price.Endless, Distinct: a.Targets(), Most: price.Endless})
			break
		}
		x := q.survey.Expand(level, a)
		fan = min(fan*x.Fan, price.Endless)
		w.edges, w.each, w.nodes, w.ends = w.edges+x.Edges, w.each+fan, w.nodes+level.Rows, append(w.ends, x.To)
		if level = x.To; breadthFirst {
			level = level.Capped(starts)
		}
		if x.Edges == 0 {
			w.longest = float64(len(w.ends) - 2)
		}
	}
	if eachEdgeOnce {
		w.edges, w.each = min(w.edges, starts*all), min(w.each, all)
	}
	if w.nodes = min(w.nodes, starts+w.edges); breadthFirst {
		w.nodes, w.longest = min(w.nodes, starts*(1+a.Targets())), min(w.longest, 2*a.Targets())
	}
	return w
}

// reading returns the work of following the edges, each of which is read, tested and stepped along. Those of a node come in chunks.
func (w *walks) reading(test float64) float64 {
	const chunk = 64
	return w.edges*(2+1.0/chunk+test) + w.nodes
}

// tests returns the work of testing one edge and its end, and adds that of starting a search for each row.
func (t *Traverse) tests(q *quoter, in load) (work float64) {
	for _, test := range slices.Concat(t.ElementTests, t.Waypoints) {
		if q.Variables[test.Variable] = expr.Element(expr.Edge); test.OfNodes {
			q.Variables[test.Variable] = expr.Element(expr.Node)
		}
		work += q.priceOnce(test.Condition)
		for _, v := range expr.UsesOf(test.Condition).Variables {
			if s, defined := q.Variables[v]; defined {
				q.Work += in.All * s.Visit() // it is compared with that of the last row
			}
		}
	}
	for _, test := range t.LengthTests {
		q.Price(test.Operand, in.All)
	}
	q.Work += in.All * q.priceOnce(t.EndEquals...)
	if q.Work += 2 * in.All * work; t.EndGiven && slices.ContainsFunc(t.ElementTests, hasWideMargin) {
		q.Work += 2 * in.All * t.Hop.Arc(q.survey, false).Edges()
	}
	return work
}

// search returns the work of searching breadth first from both ends. Reading ahead would cost as much as it may.
func (t *Traverse) search(q *quoter, starts, test float64) (work float64, onward walks) {
	const weighing, orienting = 1, 1
	for _, backward := range []bool{true, false} {
		onward = q.walk(price.Unknown(starts), t.Hop.Arc(q.survey, backward), t.Length.Max, true)
		work += onward.reading(test) + weighing*(starts+onward.edges) + orienting*onward.edges
	}
	return work, onward
}

func (t *Traverse) quote(q *quoter, in load) load {
	a, test, from := t.Hop.Arc(q.survey, false), t.tests(q, in), in.Of(t.From)
	enumerates := t.Method == Trails || t.Search == syntax.AllShortestPaths || MayDeepen(&t.Segment)
	var w walks
	if t.EndGiven {
		work, onward := t.search(q, in.All, test)
		if w, q.Work = onward, q.Work+work; t.Length.Max == syntax.Unbounded && t.Length.Min > 0 {
			q.Work += (in.All + 1) * a.Edges() * (2 + test) // to find all cycles
		}
	} else if t.Method != Trails {
		w = q.walk(from, a, t.Length.Max, true)
		q.Work += w.reading(test) + in.All*q.held(in).Visit()
	}
	if enumerates {
		w = t.trails(q, in, test, w.longest)
	}
	out := t.rows(in, w, a, enumerates)
	edges := expr.ListOf(w.longest, expr.Element(expr.Edge))
	if t.Single {
		edges = expr.Element(expr.Edge)
	}
	q.define(&out, t.To, expr.Element(expr.Node))
	if t.WantsEdges {
		q.define(&out, t.Variable, edges)
		q.Work += max(out.All, t.offered(in, w, enumerates)) * w.longest
	}
	if t.MayFail {
		q.Work += t.offered(in, w, enumerates) * (1 + w.longest) * test
	}
	if MayDeepen(&t.Segment) {
		t.quoteDeepening(q, &out, t.offered(in, w, enumerates), in.All*w.longest)
	}
	return out
}

// offered returns the most paths that the search finds, whether or not they make a row.
func (t *Traverse) offered(in load, w walks, enumerates bool) float64 {
	if t.EndGiven && !enumerates {
		return in.All
	}
	return in.All + w.edges
}

// trails prices the enumeration of paths. A shortest one has at most so many edges.
func (t *Traverse) trails(q *quoter, in load, test, shortest float64) walks {
	most := t.Length.Max
	if t.Method != Trails && !MayDeepen(&t.Segment) {
		most = int(min(float64(most), shortest))
	}
	w := q.walk(in.Of(t.From), t.Hop.Arc(q.survey, false), most, false)
	work := w.reading(test)
	if t.EndGiven && (t.TwoSided || MayDeepen(&t.Segment)) { // it may follow them from the other end
		back := q.walk(in.Of(t.To), t.Hop.Arc(q.survey, true), most, false)
		work += back.reading(test)
	}
	if len(t.Waypoints) > 0 {
		work += t.waypoints(q, in, test, w)
	}
	if MayDeepen(&t.Segment) { // once for each length, with a guide
		guide, _ := t.search(q, in.All, test)
		work = (work + guide + in.All) * (1 + min(float64(most), t.Hop.Arc(q.survey, false).Edges()))
	}
	q.Work += work
	return w
}

// waypoints returns the work of surveying them, and of testing each edge of the trails against them.
func (t *Traverse) waypoints(q *quoter, in load, test float64, trails walks) float64 {
	if t.EndGiven && t.Hop.Arc(q.survey, false).Edges() > 0 {
		return in.All * price.Endless // it seeks trails through each that share no edge
	}
	around := q.walk(in.Of(t.From), t.Hop.Arc(q.survey, false), t.Length.Max, true)
	ways := math.Exp2(float64(1 + len(t.Waypoints)))
	return around.reading(test) + in.All*test + around.edges*ways + trails.edges*test
}

// rows returns the rows that the paths make.
func (t *Traverse) rows(in load, w walks, a price.Arc, enumerates bool) load {
	if t.EndGiven && (t.Method == Reach || t.Search == syntax.ShortestPath) {
		return in
	}
	least := min(t.Length.Min, len(w.ends)-1)
	if t.Method != Trails {
		least = min(least, 1)
	}
	ends, empty := price.Union(w.ends[least:]...), float64(1-min(1, t.Length.Min))
	fan, all := w.each+empty, min(ends.Rows, w.edges+in.All*empty)
	if !enumerates {
		ends, fan = ends.Capped(in.All), min(fan, a.Targets()+empty)
	}
	out := in.times(fan, min(all, ends.Rows))
	if !t.EndGiven {
		out.Rows = out.With(t.To, ends.Scaled(1, out.All).Within(a.Targets()+empty*in.Of(t.From).Distinct))
	}
	return out
}

// quoteDeepening prices the conditions on whole paths, for so many paths and lengths.
func (t *Traverse) quoteDeepening(q *quoter, out *load, paths, lengths float64) {
	if t.Path != nil {
		q.makePath(out, t.Path, paths)
	}
	q.Variables[t.LengthVariable] = expr.Scalar(expr.Int)
	work := paths*q.priceOnce(t.PathTests...) + (paths+lengths)*q.priceOnce(t.LengthFilters...)
	q.Work += work
}

func (f *FindTrails) quote(q *quoter, in load) load {
	out := in
	for _, t := range f.Segments {
		a, test := t.Hop.Arc(q.survey, false), t.tests(q, in)
		// A trail that is too short is sought again from each of its possible beginnings.
		beginnings := q.walk(in.Of(t.From), a, t.Length.Min, false)
		work, _ := t.search(q, in.All+beginnings.edges, test)
		longest := min(float64(t.Length.Max), a.Edges())
		if q.Work += work + beginnings.reading(test) + in.All*(longest+(1+longest)*test); len(f.Segments) > 1 {
			q.Work += in.All * price.Endless // each clash between two trails doubles the search
		}
		q.define(&out, t.Variable, expr.ListOf(longest, expr.Element(expr.Edge)))
	}
	return out
}
