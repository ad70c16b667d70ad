package index

import (
	"math"
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/internal/match/price"
	"github.com/gstore-db/gstore/internal/match/simulation"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Most implements [source.PricedFinder].
func (f *finder) Most(survey *price.Survey) (nodes, work float64) {
	tx, rows := f.run.Tx, 1.0
	if f.values != nil && f.values.Op == schema.OpIn {
		if rows = float64(len(f.values.Value.List())); f.values.Param != "" {
			rows = survey.Items(f.values.Param)
		}
	}
	if f.table == nil && f.inRange == nil {
		return rows, 2 * rows
	}
	sum, s := f.summary(tx), f.asRange()
	entries := float64(sum.entries)
	if f.inRange != nil {
		entries = float64(s.order.Size(tx).Entries)
	}
	if nodes = entries; f.ranges == nil && f.inRange == nil {
		nodes = min(nodes, rows*float64(sum.longest))
	}
	isOneRange := s.order != nil && !f.isWholeLabel() && (f.values == nil || f.values.Op == schema.OpEqual)
	if isOneRange && nodes > 1 && !survey.Written && !f.varies(&Setting{Varies: survey.Varies}) {
		r := s.values(f.run.Env.Params)
		if f.values != nil {
			r.Equal = append(r.Equal, f.values.Operand(f.run.Env.Params))
		}
		nodes = min(nodes, float64(new(ordered.Cursor).Most(tx, s.order, r)))
	}
	if nodes += survey.NewNodes; f.ranges != nil && (survey.Written || s.order.Stats(tx).SortsLongValues) {
		return nodes, nodes + entries + survey.NewNodes // a record for each long value
	}
	return nodes, nodes + rows
}

// fetchPricing walks a fetch plan. A spread counts a candidate once for each start that fetches it.
type fetchPricing struct {
	*Fetcher
	survey  *price.Survey
	starts  price.Rows[int]
	fetched []*price.Spread
	// sizes has the candidates of one start, and unsifted the same before the tests of a look-up.
	sizes, unsifted []float64
	read            map[*accessPath]float64
	work            float64
}

// Price returns the most work of fetching for some starts, and what a join over the result has to do with. The
// starts have the spread of each given node.
func (f *Fetcher) Price(survey *price.Survey, starts price.Rows[int]) (work float64, subgraph join.Unplanned) {
	n := len(f.binding.Nodes)
	p := &fetchPricing{Fetcher: f, survey: survey, starts: starts, fetched: make([]*price.Spread, n), sizes: make([]float64, n), unsifted: make([]float64, n), read: map[*accessPath]float64{}}
	for i := range f.plan.fetches {
		p.node(&f.plan.fetches[i])
	}
	for i, fetcher := range f.predicates {
		work, inner := fetcher.Price(survey, price.Starts[int](starts.All).With(0, p.fetched[f.binding.Predicates[i].Focus]))
		const ifFailing = 4 // the simulation is run again without what has failed, and again to find the error
		p.work += work + ifFailing*starts.All*max(1, inner.Stages)*simulation.PriceWithin(fetcher.Problem.Edges, inner.Sizes, func(e int) float64 {
			a := inner.Edges[e].Forward
			return a.Edges() * a.Test
		})
	}
	subgraph = join.Unplanned{Starts: starts.All, Sizes: p.sizes, Exact: true, Walks: p.walks}
	for e := range f.binding.Edges {
		edge := &f.binding.Edges[e]
		subgraph.Edges = append(subgraph.Edges, join.UnplannedEdge{Left: edge.Left, Right: edge.Right, Forward: p.arc(e, edge.Left), Backward: p.arcTo(e, edge.Left), Absent: edge.Absent})
	}
	for i := range f.plan.verifications {
		v := &f.plan.verifications[i]
		if p.edge(v); v.path != nil {
			p.limitLists(&subgraph.Edges[v.edge], v)
		}
	}
	if f.Staged {
		subgraph.Stages = p.stages()
	}
	return p.work, subgraph
}

// arc returns the graph's lists of an edge from one of its nodes, and arcTo those that lead to it.
func (p *fetchPricing) arc(e, from int) price.Arc { return p.arcOf(e, p.binding.Edges[e].Left == from) }
func (p *fetchPricing) arcTo(e, to int) price.Arc { return p.arcOf(e, p.binding.Edges[e].Left != to) }

func (p *fetchPricing) arcOf(e int, fromLeft bool) price.Arc {
	a := source.ArcOf(p.survey, p.run.Tx, p.binding.Links[e], fromLeft)
	a.Test = p.survey.Conditions(p.binding.Edges[e].Conditions)
	return a
}

func (p *fetchPricing) node(step *fetch) {
	starts, size := p.starts.All, float64(step.size)
	sieve := p.survey.Of(p.sieves[step.node]).Tests
	var values *price.Spread
	switch {
	case step.lookup != nil:
		nodes, work := (&finder{lookup: step.lookup, run: p.run}).Most(p.survey)
		if p.unsifted[step.node] = nodes; !p.Staged {
			p.survey.Bulk = max(p.survey.Bulk, nodes)
		}
		size = min(size, nodes)
		values, p.work = p.lookUp(step, nodes, sieve), p.work+starts*work+sieve(starts*nodes, starts)
	case step.path != nil:
		values = p.rowsOf(step.path).Capped(starts)
		if ids, ok := p.starNodes(step.path); ok {
			values = price.Listed(ids, starts)
		}
		values = values.Scaled(1, min(starts*size, p.read[step.path]))
		p.work += values.Rows + sieve(values.Rows, starts)
	default:
		if values = price.Unknown(starts * size); p.starts.Knows(step.node) {
			values = p.starts.Of(step.node)
		}
		p.work += sieve(values.Rows, starts)
	}
	p.fetched[step.node], p.sizes[step.node] = values, min(size, values.Distinct, values.Rows)
	p.unsifted[step.node] = max(p.unsifted[step.node], p.sizes[step.node])
}

func (p *fetchPricing) lookUp(step *fetch, nodes float64, sieve price.Filter) *price.Spread {
	const workPerEntry = 8
	varies := step.lookup.varies(&Setting{Varies: p.survey.Varies})
	return price.Domain{Size: nodes, Varies: varies, Members: func() ([]uint32, bool) {
		if varies || nodes > p.survey.Left/2 || !p.survey.Afford(nodes) {
			return nil, false
		}
		ids, _ := (&finder{lookup: step.lookup, run: p.run}).First(math.MaxInt)
		ids = match.SortIDs(ids)
		if p.survey.Varies == nil && sieve(1, 1) <= workPerEntry {
			ids = p.sieves[step.node].Keep(new([]uint32), ids)
		}
		return ids, true
	}}.Values(p.starts.All)
}

// starNodes reads ahead the nodes in the rows of a path of several places, if the allowance has room for them.
func (p *fetchPricing) starNodes(w *accessPath) (ids []uint32, ok bool) {
	if len(w.places) == 1 || w.tables[0].proposed != nil {
		return nil, false
	}
	candidates, tuples := make([][]uint32, len(p.fetched)), 1.0
	for i, at := range w.places {
		if candidates[at.other], ok = p.fetched[at.other].Nodes(); !ok {
			return nil, false
		}
		if w.firstUse(i) == i {
			tuples *= float64(len(candidates[at.other]))
		}
	}
	if tuples > p.survey.Left/2 || !p.survey.Afford(tuples) {
		return nil, false
	}
	p.eachStarRow(w, candidates, func(r storedRow) bool {
		if ok = p.survey.Afford(float64(r.len())); ok {
			ids = r.sets.Append(ids, r.setKey())
		}
		return ok
	})
	return match.SortIDs(ids), ok
}

// follows reports whether the rows of an access path are parts of the graph's lists along its first place.
func (w *accessPath) follows() bool { return len(w.places) == 1 && w.exact(0) }

// tuples returns how many rows of an access path all starts read.
func (p *fetchPricing) tuples(w *accessPath) float64 {
	tuples := p.fetched[w.places[0].other].Rows
	for i, at := range w.places {
		if i > 0 && w.firstUse(i) == i {
			tuples *= p.sizes[at.other]
		}
	}
	return tuples
}

// rowsOf prices the reading of an access path, the first time, and returns the spread of the nodes in its rows.
func (p *fetchPricing) rowsOf(w *accessPath) *price.Spread {
	tuples := p.tuples(w)
	entries := min(tuples*float64(w.table.n), price.Endless)
	values := price.Unknown(entries)
	if at := w.places[0]; w.follows() {
		x := p.survey.Expand(p.fetched[at.other], p.arcTo(at.edge, w.node))
		entries, values = min(entries, x.Edges), x.To
	}
	if _, done := p.read[w]; !done {
		if p.read[w], p.work = entries, p.work+entries; len(w.places) > 1 {
			p.work += tuples
		}
	}
	return values
}

func (p *fetchPricing) edge(v *verification) {
	edge := &p.binding.Edges[v.edge]
	pairs := p.fetched[edge.Left].Rows * p.sizes[edge.Right]
	switch {
	case v.path == nil && p.Staged: // each stage may have only a few partners, and probe for them all
	case v.path == nil:
		entries := p.survey.Expand(p.fetched[edge.Left], p.arc(v.edge, edge.Left)).Edges
		pairs = min(pairs, entries+fewPartners*p.fetched[edge.Left].Rows)
	default:
		p.rowsOf(v.path)
		pairs = p.read[v.path]
	}
	if v.path == nil || !v.path.exact(v.place) {
		p.work += pairs
	}
	// The edges of a list are tested when it is first read, from either end.
	a := p.arc(v.edge, edge.Left)
	p.work += 2 * pairs * a.Between() * a.Test
}

// stages returns how many bindings the stages of one start have together, or 0 if all is in one stage, and adds the work
// of testing candidates and edges again in each. No binding is in two stages, so no node has more candidates over them all.
func (p *fetchPricing) stages() float64 {
	bindings, each, splits := 1.0, 0.0, false
	isTree := len(p.binding.Edges) < len(p.binding.Nodes)
	for _, step := range p.plan.fetches {
		fan := p.unsifted[step.node]
		if w := step.path; w != nil {
			splits = splits || p.read[w]+p.tuples(w) > firstAllowance
			if isTree && len(w.places) == 1 {
				fan = min(fan, float64(w.table.n))
			}
		}
		bindings, splits = min(bindings*max(1, fan), price.Endless), splits || fan > firstAllowance
		each += 1 + p.survey.Of(p.sieves[step.node]).Tests(1, 1)
	}
	if !splits {
		return 0
	}
	for e, edge := range p.binding.Edges {
		each += 2 * (p.arc(e, edge.Left).Probe() - 1)
	}
	p.work += p.starts.All * bindings * each
	return bindings
}

// limitLists says how long the lists of an edge are that is taken from the rows of an access path.
func (p *fetchPricing) limitLists(edge *join.UnplannedEdge, v *verification) {
	longest := float64(v.path.table.n)
	for i, at := range v.path.places {
		if i != v.place && v.path.firstUse(i) == i {
			longest *= p.sizes[at.other]
		}
	}
	if edge.Left == v.path.node {
		edge.Back = longest
	} else {
		edge.Onward = longest
	}
}

// walks returns the bindings of some nodes that the plan fetches one from another, with those that lead to them.
// Each binding in the subgraph is part of one, as every candidate is a neighbour of a candidate that it was fetched from.
func (p *fetchPricing) walks(nodes schema.NodeSet) (rows price.Rows[int], ok bool) {
	tops, needed := 0, nodes
	for _, step := range slices.Backward(p.plan.fetches) {
		if !needed.Has(step.node) {
			continue
		}
		if step.path != nil && step.path.follows() {
			needed = needed.With(step.path.places[0].other)
		}
		if nodes.Has(step.node) && (step.path == nil || !step.path.follows() || !nodes.Has(step.path.places[0].other)) {
			tops++
		}
	}
	if tops != 1 {
		return rows, false
	}
	rows = price.Starts[int](p.starts.All)
	for _, step := range p.plan.fetches {
		switch values := p.fetched[step.node]; {
		case !needed.Has(step.node):
		case step.path == nil || !step.path.follows():
			rows = rows.Times(p.sizes[step.node], values.Rows).With(step.node, values)
		default:
			at := step.path.places[0]
			a := p.arcTo(at.edge, step.node)
			x := p.survey.Expand(rows.Of(at.other), a)
			rows = rows.Times(min(x.Fan, min(p.sizes[step.node], float64(step.path.table.n))*a.Between()), x.Edges)
			rows = rows.With(step.node, x.To.Scaled(1, rows.All))
		}
	}
	return rows, true
}

// ListLengths returns a function that gives the most entries in k of the graph's lists of a type in a direction, or
// nil unless the table has such lists. What it lacks of them may all be in one.
func (x *Index) ListLengths(tx *store.Tx, edgeType uint32, direction schema.Direction) func(k float64) float64 {
	if !x.hasExceptions() || x.proposed != nil || x.members[0].direction != direction.Reverse() || !slices.Contains(x.members[0].types, edgeType) {
		return nil
	}
	sum := x.summary(tx)
	lacking := float64(tx.TypeStats(edgeType).Pairs) - float64(sum.entries)
	return func(k float64) float64 { return lacking + float64(sum.mostEntries(uint64(math.Ceil(k)))) }
}
