package access

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match/image"
	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/internal/match/price"
	"github.com/gstore-db/gstore/internal/match/simulation"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Starts is how a matcher is started during one statement.
type Starts struct {
	// Rows has the spread of each given node.
	price.Rows[int]
	// Tests is the work of each of the query's tests.
	Tests []float64
	// Fails says that a condition may fail. OperandFails tells the parameters that may be at fault by themselves; it is nil if none may.
	Fails        bool
	OperandFails func(param string) bool
}

// Price returns the most that some starts do and give. The matcher must have been prepared, and must be again before it runs.
func (m *Matcher) Price(survey *price.Survey, starts Starts) join.Quote {
	survey.Varies = m.q.Varies
	q := m.pricePath(survey, starts)
	if starts.OperandFails != nil {
		// The pattern is then matched without those conditions, by a plan that is made for the purpose.
		relaxed := m.priceUnplanned(survey, starts, m.unplannedAnywhere(survey, starts, starts.OperandFails))
		q.Work, q.Tested = q.Work+relaxed.Work, q.Tested+relaxed.Tested
		q.Rows, q.Matches, q.Repeats = larger(q.Rows, relaxed.Rows), larger(q.Matches, relaxed.Matches), max(q.Repeats, relaxed.Repeats)
	}
	if starts.Fails {
		q.Work += m.priceFailures(survey, starts, q)
	}
	return q
}

func larger(a, b price.Rows[int]) price.Rows[int] {
	rows := price.Starts[int](max(a.All, b.All))
	rows.Each = max(a.Each, b.Each)
	return rows
}

func (m *Matcher) pricePath(survey *price.Survey, starts Starts) join.Quote {
	ap, resets := m.path, min(1, starts.All)
	if m.q.Varies != nil || len(m.q.Tests) > 0 || ap.fetcher != nil {
		resets = starts.All
	}
	switch {
	case survey.Written:
		return m.priceUnplanned(survey, starts, m.unplannedAnywhere(survey, starts, nil))
	case ap.fetcher != nil:
		return m.priceFetch(survey, starts)
	case ap.refines || m.q.Image || m.q.Pattern.Mode.Simulates():
		u := join.UnplannedOver(survey, ap.problem, m.q.Want.Given, starts.All)
		u.Exact, u.PerScan, u.PerRow = !ap.refines || m.q.Image, 0, 0 // a refined join keeps its order while sizes change
		q := m.priceUnplanned(survey, starts, u)
		if m.q.Image {
			resets = starts.All
		}
		q.Work += simulation.Price(survey, ap.problem, resets)
		return q
	}
	return ap.join.Price(survey, join.Runs{Starts: starts.Rows, Resets: resets, FilterWork: starts.Tests})
}

func (m *Matcher) priceFetch(survey *price.Survey, starts Starts) join.Quote {
	ap := m.path
	work, u := ap.fetcher.Price(survey, starts.Rows)
	if ap.narrowing != nil {
		work += simulation.Price(survey, ap.narrowing, starts.All)
	}
	// The subgraph is read for nothing, but edges are tested at each probe, and those of views are read in place.
	probes := len(u.Edges) >= len(u.Sizes) || m.q.Want.Given.Len() > 1 || m.q.Image || m.q.Pattern.Mode.Simulates()
	for _, e := range u.Edges {
		if ap.narrowing != nil {
			u.PerEntry = max(u.PerEntry, e.Forward.Probe())
		} else if probes || e.Forward.Test > 0 && m.q.Want.Given != 0 {
			u.PerEntry = max(u.PerEntry, e.Forward.Probe()-1)
		}
	}
	if m.q.Image || m.q.Pattern.Mode.Simulates() {
		work += starts.All * simulation.PriceWithin(ap.problem.Edges, u.Sizes, func(e int) float64 { return u.Edges[e].Forward.Edges() * u.PerEntry })
	}
	q := m.priceUnplanned(survey, starts, u)
	q.Work += work
	return q
}

// unplannedAnywhere describes the join of whichever access path is chosen later, when the data or the pattern is no longer
// the same. dropped, if set, tells the parameters whose conditions may be gone.
func (m *Matcher) unplannedAnywhere(survey *price.Survey, starts Starts, dropped func(param string) bool) join.Unplanned {
	// A fetch plan, a view or a look-up reads what it has of a node or an edge besides, and tests it again.
	const besides = 4
	graph := m.plans.graph
	u := join.UnplannedOver(survey, graph.problem, m.q.Want.Given, starts.All)
	var test float64
	for v, node := range m.q.Pattern.Nodes {
		if dropped != nil && !m.q.Want.Given.Has(v) && slices.ContainsFunc(node.Conditions, func(c schema.Condition) bool { return dropped(c.Param) }) {
			u.Sizes[v] = survey.Of(graph.binding.Labelled(v)).Size
		}
		each := float64(1+len(node.Labels)) + survey.Conditions(node.Conditions)
		u.PerScan, test = u.PerScan+besides*u.Sizes[v]*each, max(test, each)
	}
	u.PerEntry = besides * (u.PerEntry + test)
	if m.q.Image || m.q.Pattern.Mode.Simulates() || len(u.Edges) >= len(u.Sizes) {
		u.PerScan += besides * (simulation.Price(survey, graph.problem, 1) +
			simulation.PriceWithin(graph.problem.Edges, u.Sizes, func(e int) float64 { return u.Edges[e].Forward.Edges() * u.PerEntry }))
	}
	return u
}

// priceUnplanned prices what the query wants of a join of any order.
func (m *Matcher) priceUnplanned(survey *price.Survey, starts Starts, u join.Unplanned) join.Quote {
	want, simulates := &m.q.Want, m.q.Pattern.Mode.Simulates()
	u.Given, u.MayCount = want.Given, want.Given == 0 && !want.Existence && !u.IsWanted(want)
	for _, test := range starts.Tests {
		u.PerRow += test
	}
	for e, edge := range u.Edges {
		if slices.Contains(want.Edges, e) || len(m.path.problem.DistinctEdges) > 0 || survey.Written {
			u.PerRow += join.AssignmentPrice(edge.Forward)
		}
	}
	if m.q.Image {
		return m.priceImage(u)
	}
	if simulates {
		u = combinations(u, m.q.Combined, want.Edges)
	}
	q := u.Price()
	if want.Nodes == 0 && len(want.Edges) == 0 {
		q.Rows = starts.Times(1, price.Endless)
	}
	return q
}

// combinations returns the join that gives the rows of a simulation.
func combinations(u join.Unplanned, combined schema.NodeSet, wanted []int) join.Unplanned {
	all := u.Edges
	u.Sizes, u.Edges, u.Walks = slices.Clone(u.Sizes), nil, nil
	for v := range (schema.FirstNodes(len(u.Sizes)) &^ combined).All() {
		u.Sizes[v] = 1
	}
	for e, edge := range all {
		switch isLoop := edge.Left == edge.Right; {
		case isLoop && slices.Contains(wanted, e):
			edge.Right, u.Sizes = len(u.Sizes), append(u.Sizes, u.Sizes[edge.Left])
		case isLoop || !combined.Has(edge.Left) || !combined.Has(edge.Right):
			continue
		}
		u.Edges = append(u.Edges, edge)
	}
	return u
}

// priceImage prices the reading of an image, once the simulation has run. Its rows are its nodes and pairs.
func (m *Matcher) priceImage(u join.Unplanned) (q join.Quote) {
	var elements float64
	for _, size := range u.Sizes {
		elements += size
	}
	for _, e := range u.Edges {
		pairs := min(e.Forward.Edges(), u.Sizes[e.Left]*e.Forward.Longest())
		elements, q.Work = elements+pairs, q.Work+u.Starts*pairs*max(1, u.PerEntry)
	}
	if !m.q.Pattern.Mode.Simulates() {
		// A witness is sought for each pair of each edge, and for each node that has none.
		witnesses := u
		witnesses.Exact, witnesses.Walks, witnesses.Given, witnesses.PerEntry = false, nil, 0, max(1, u.PerEntry)
		all := witnesses.Price()
		if q.Tested = float64(len(u.Edges)+len(u.Sizes)) * all.Tested; !image.NeedsNoJoin(m.path.problem) || !u.Exact {
			q.Work += float64(len(u.Edges)+len(u.Sizes)) * all.Work
		}
	}
	q.Rows = price.Starts[int](u.Starts).Times(elements, price.Endless)
	q.Matches, q.Repeats = q.Rows, 1
	return q
}

// priceFailures returns the work of finding the matches that the error of a condition belongs to.
func (m *Matcher) priceFailures(survey *price.Survey, starts Starts, q join.Quote) float64 {
	p, want := m.q.Pattern, &m.q.Want
	mayFail := func(c schema.Condition) bool { return c.Expression != "" }
	var test, elements float64
	var suspects schema.NodeSet
	enumerated := true
	for v, node := range p.Nodes {
		if slices.ContainsFunc(node.Conditions, mayFail) {
			test, suspects = test+survey.Conditions(node.Conditions), suspects.With(v)
		}
	}
	for e, edge := range p.Edges {
		if slices.ContainsFunc(edge.Conditions, mayFail) {
			test, enumerated = test+survey.Conditions(edge.Conditions), enumerated && slices.Contains(want.Edges, e)
		}
	}
	for i, t := range m.q.Tests {
		if t.MayFail {
			test, suspects = test+starts.Tests[i], suspects|t.Nodes
		}
	}
	if test == 0 {
		return 0
	}
	simulates := p.Mode.Simulates()
	if !m.q.Image && !simulates && enumerated && suspects&^(want.Given|want.Nodes) == 0 {
		return q.Rows.All * test
	}
	u := m.unplannedAnywhere(survey, starts, starts.OperandFails)
	if simulates {
		for _, size := range u.Sizes {
			elements += size
		}
		for _, e := range u.Edges {
			elements += e.Forward.Edges()
		}
		return starts.All * elements * (test + u.PerEntry)
	}
	// Each row is completed by a join of its own. Rows that differ only in their edges complete the same nodes.
	u.PerRow, u.Given = u.PerRow+test, want.Given|want.Nodes
	for _, e := range u.Edges {
		u.PerRow += join.AssignmentPrice(e.Forward)
	}
	for _, work := range starts.Tests {
		u.PerRow += work
	}
	if !m.q.Image {
		u.Starts = q.Rows.All
		for v := range u.Given.All() {
			u.Sizes[v] = 1
		}
	}
	return u.Price().Work
}

// Arc returns the price of the lists that the hop reads, onward or backward.
func (h *Hop) Arc(survey *price.Survey, backward bool) price.Arc {
	return source.ArcOf(survey, h.c.Tx, h.Links(), !backward)
}

// Histograms returns the function that gives the histograms of a survey. The indexes must be up to date.
func (c *Catalog) Histograms(tx *store.Tx) func(uint32, schema.Direction) func(float64) float64 {
	known := map[source.Link]func(float64) float64{}
	return func(edgeType uint32, direction schema.Direction) func(float64) float64 {
		link := source.Link{Type: edgeType, Reversed: direction == schema.Incoming}
		if _, ok := known[link]; !ok {
			known[link] = nil
			for _, x := range c.Indexes {
				if own, other := x.ListLengths(tx, edgeType, direction), known[link]; own != nil && other != nil {
					known[link] = func(k float64) float64 { return min(own(k), other(k)) }
				} else if own != nil {
					known[link] = own
				}
			}
		}
		return known[link]
	}
}

// Lists returns the parameters that the pattern takes for lists.
func (m *Matcher) Lists() (params []string) {
	for _, w := range m.failures.operands {
		if w.condition.Op == schema.OpIn {
			params = append(params, w.condition.Param)
		}
	}
	return params
}

// PriceTree returns the work of counting the pattern as a tree, in the graph.
func (m *Matcher) PriceTree(survey *price.Survey) float64 {
	survey.Varies = m.q.Varies
	u := join.UnplannedOver(survey, m.plans.graph.problem, 0, 1)
	work := survey.Workers * u.PerScan
	for _, e := range u.Edges {
		work += e.Forward.Sweep() + 2*(u.Sizes[e.Left]+u.Sizes[e.Right])
	}
	return work + slices.Max(u.Sizes)
}
