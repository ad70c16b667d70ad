package solve

import (
	"slices"

	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/internal/match/simulation"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/views"
)

// way is a pattern bound to one choice of sources.
type way struct {
	via     schema.Via
	views   []string
	cost    float64
	lookups []string // for explaining: the nodes found by key or index

	binding *source.Binding
	problem *match.Problem

	// With a fetch plan, what it reads. narrowing, if set, gives the plan's given nodes.
	plan      *index.Plan
	fetcher   *index.Fetcher
	narrowing *match.Problem

	// refines says that the join runs within the result of dual simulation.
	refines bool
	join    *join.Join
	started bool
}

func (m *Matcher) newWay(via schema.Via) *way {
	return &way{via: via, binding: source.Bind(&m.c.Run, m.q.Pattern)}
}

func (m *Matcher) origins(w *way, catalog *Catalog) source.Origins {
	return func(b *source.Binding, u int) *source.Lookup {
		origin, how := index.Origin(b, u, catalog.Indexes, func(param string) bool { return param != "" && m.q.Varies != nil && m.q.Varies(param) })
		if origin != nil && b.Run == w.binding.Run {
			w.lookups = append(w.lookups, "look up "+lower.NodeText(b.Pattern, u)+" by "+how)
		}
		return origin
	}
}

func (m *Matcher) graphWay(catalog *Catalog) *way {
	w := m.newWay(schema.ViaGraph)
	w.adopt(&m.q, w.binding.WithWorkers(func(b *source.Binding) *match.Problem { return b.Graph(m.origins(w, catalog)) }))
	return w
}

func (m *Matcher) boundedWay() *way {
	p := m.plans
	if p.bounded == nil {
		w := m.newWay(schema.ViaBounded)
		w.plan, w.fetcher, w.cost = p.fetch, index.NewFetcher(w.binding, p.fetch), p.fetch.Cost
		w.adopt(&m.q, w.fetcher.Problem)
		p.bounded = w
	}
	return p.bounded
}

func (m *Matcher) coveredWay() *way {
	p := m.plans
	if p.covered == nil {
		w := m.newWay(schema.ViaViews)
		w.useViews(&m.q, p.cover, nil)
		p.covered = w
	}
	return p.covered
}

func (w *way) useViews(q *Query, cover *views.Cover, origins source.Origins) {
	w.views = cover.Views()
	w.adopt(q, w.binding.WithWorkers(func(b *source.Binding) *match.Problem { return cover.Bind(b, origins) }))
}

// mixedWay returns the cheapest use of the cover.
func (m *Matcher) mixedWay() *way {
	p := m.plans
	if p.mixed != nil {
		return p.mixed
	}
	w := m.newWay(schema.ViaMixed)
	w.useViews(&m.q, p.cover, m.origins(w, p.catalog))
	var rival *way
	if p.cover.Complete() {
		rival = m.coveredWay()
	} else {
		rival = m.fetchAroundViews()
	}
	if p.mixed = w; rival != nil && rival.cost <= w.cost*boundedPremium {
		p.mixed = rival
	}
	return p.mixed
}

// fetchAroundViews returns the way that matches what views cover, and reads the rest by a
// fetch plan from there. It is nil if there is no such plan.
func (m *Matcher) fetchAroundViews() *way {
	p, pattern := m.plans, m.q.Pattern
	if m.q.Want.Given != 0 || len(pattern.Predicates) > 0 {
		return nil
	}
	w := m.newWay(schema.ViaMixed)
	setting := p.setting
	setting.Given, setting.Sizes = p.cover.Confined(w.binding)
	for e := range pattern.Edges {
		setting.Supplied = append(setting.Supplied, p.cover.ViewOf(e) != "")
	}
	if w.plan = p.planner.Plan(m.c.Tx, &setting); w.plan.Unbounded != 0 {
		return nil
	}
	covered := p.cover.Bind(w.binding, nil)
	w.views, w.fetcher = p.cover.Views(), index.NewFetcher(w.binding, w.plan)
	w.narrowing = &match.Problem{Domains: covered.Domains, Meter: covered.Meter}
	for u := range (schema.FirstNodes(len(pattern.Nodes)) &^ setting.Given).All() {
		w.narrowing.Domains[u] = placeholder
	}
	for e, edge := range covered.Edges {
		if setting.Supplied[e] {
			w.narrowing.Edges = append(w.narrowing.Edges, edge)
			edge.LeftSupported, edge.RightSupported = false, false
			w.fetcher.Problem.Edges[e] = edge
		}
	}
	w.cost, _ = simulation.Cost(w.narrowing, w.isDual())
	w.cost += w.plan.Cost
	w.adopt(&m.q, w.fetcher.Problem)
	return w
}

// placeholder is the domain of a node that is to play no part.
var placeholder = match.Range(0, 1)

func (w *way) isDual() bool { return w.binding.Mode != schema.Simulation }

// adopt adds to problem what the query demands beyond its pattern, and works out the cost.
func (w *way) adopt(q *Query, problem *match.Problem) {
	pattern, adopted := q.Pattern, *problem
	w.problem = &adopted
	if absent := slices.IndexFunc(pattern.Edges, func(e schema.PatternEdge) bool { return e.Absent }); absent >= 0 {
		adopted.Edges, adopted.Absent = problem.Edges[:absent], problem.Edges[absent:]
	}
	if adopted.Filters = q.Filters; len(q.Distinct) > 0 {
		w.binding.RequireDistinct(&adopted, q.Distinct)
	}
	if w.fetcher != nil {
		return
	}
	var kept float64
	if w.cost, kept = simulation.Cost(&adopted, w.isDual()); q.Image || pattern.Mode.Simulates() {
		return
	}
	w.join = join.New(&adopted, q.Want)
	// Estimates say least about a large cyclic pattern, which is also where a join can go most wrong.
	const largePattern, gain = 9, 4
	worthIt := adopted.Cyclic() && (w.cost*gain < w.join.Cost() && kept*2*gain < 1 || len(pattern.Nodes) >= largePattern)
	if w.refines = worthIt && q.Want.Given == 0 && !q.Early; !w.refines {
		w.cost = w.join.Cost()
	}
}

func (w *way) reset() {
	w.binding.Reset()
	if w.started = false; w.refines || w.binding.Mode.Simulates() {
		w.join = nil
	} else if w.join != nil {
		w.join.Invalidate()
	}
}

// load runs the fetch plan, if there is one, and reports whether there may be a match.
func (w *way) load(given []uint32) bool {
	switch {
	case w.fetcher == nil:
		return true
	case w.narrowing != nil:
		sets := simulation.Matches(w.narrowing, w.isDual())
		return sets != nil && w.fetcher.Fetch(func(u int) []uint32 { return sets[u].IDs() })
	}
	return w.fetcher.Fetch(func(u int) []uint32 { return given[u : u+1] })
}

// start returns the join that gives the rows, or nil if there are none.
func (w *way) start(q *Query, given []uint32) *join.Join {
	if w.started && w.join != nil && (q.Varies != nil || len(q.Filters) > 0) {
		w.join.Invalidate()
	}
	switch {
	case !w.started:
	case w.fetcher != nil:
		w.reset()
	case q.Varies != nil:
		w.binding.ResetParams()
	default:
		return w.join
	}
	w.started = true
	meter := &w.binding.Run.Meter
	before := meter.Total()
	if !w.load(given) {
		return nil
	}
	// A small subgraph is matched in the order that suited the last one.
	const worthPlanning = 2000
	switch {
	case w.refines || q.Pattern.Mode.Simulates():
		w.join = w.joinWithinSimulation(q)
	case w.join == nil || meter.Total()-before > worthPlanning:
		w.join = join.New(w.problem, q.Want)
	}
	return w.join
}

func (w *way) joinWithinSimulation(q *Query) *join.Join {
	sets := simulation.Matches(w.problem, w.isDual())
	switch {
	case sets == nil:
		return nil
	case w.refines:
		return join.New(w.problem.Within(sets), q.Want)
	}
	return simulationRows(w.problem, sets, q.Combined, q.Want)
}
