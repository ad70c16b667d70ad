package access

import (
	"slices"

	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/internal/match/simulation"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/views"
)

// path is an access path: a pattern bound to one choice of sources.
type path struct {
	via     schema.Via
	views   []string
	cost    float64
	lookups []string // for explaining: by node, the key or index that can find it

	binding *source.Binding
	problem *match.Problem

	// With a fetch plan, what it reads. narrowing, if set, gives the plan's given nodes.
	plan      *index.Plan
	fetcher   *index.Fetcher
	narrowing *match.Problem

	// refines says that the join runs within the result of dual simulation.
	refines bool
	refined join.Refined
	join    *join.Join
	started bool
	// simulated is the matches of each node, in the simulation modes.
	simulated []*match.Set
}

func (m *Matcher) newPath(via schema.Via) *path {
	ap := &path{via: via, binding: source.Bind(&m.c.Run, m.q.Pattern), lookups: make([]string, len(m.q.Pattern.Nodes))}
	ap.binding.Lenient, ap.binding.Early = true, m.q.Early && !m.q.Image && !m.q.Pattern.Mode.Simulates()
	return ap
}

func (m *Matcher) origins(ap *path, catalog *Catalog) source.Origins {
	return func(b *source.Binding, u int) *source.Lookup {
		origin, how := index.Origin(b, u, catalog.Indexes, func(param string) bool { return param != "" && m.q.Varies != nil && m.q.Varies(param) })
		if origin != nil && b == ap.binding {
			ap.lookups[u] = how
		}
		return origin
	}
}

func (m *Matcher) graphPath(catalog *Catalog) *path {
	ap := m.newPath(schema.ViaGraph)
	ap.adopt(&m.q, ap.binding.WithWorkers(func(b *source.Binding) *match.Problem { return b.Graph(m.origins(ap, catalog)) }))
	return ap
}

func (m *Matcher) boundedPath() *path {
	p := m.plans
	if p.bounded == nil {
		ap := m.newPath(schema.ViaBounded)
		ap.plan, ap.fetcher, ap.cost = p.fetch, index.NewFetcher(ap.binding, p.fetch), p.fetch.Cost
		ap.fetcher.Staged = m.takesStages(p.fetch)
		ap.adopt(&m.q, ap.fetcher.Problem)
		p.bounded = ap
	}
	return p.bounded
}

func (m *Matcher) coveredPath() *path {
	p := m.plans
	if p.covered == nil {
		ap := m.newPath(schema.ViaViews)
		ap.useViews(&m.q, p.cover, nil)
		p.covered = ap
	}
	return p.covered
}

func (ap *path) useViews(q *Query, cover *views.Cover, origins source.Origins) {
	ap.views = cover.Views()
	ap.adopt(q, ap.binding.WithWorkers(func(b *source.Binding) *match.Problem { return cover.Bind(b, origins) }))
}

// mixedPath returns the cheapest use of the cover.
func (m *Matcher) mixedPath() *path {
	p := m.plans
	if p.mixed != nil {
		return p.mixed
	}
	ap := m.newPath(schema.ViaMixed)
	ap.useViews(&m.q, p.cover, m.origins(ap, p.catalog))
	var rival *path
	if p.cover.Complete() {
		rival = m.coveredPath()
	} else {
		rival = m.fetchAroundViews()
	}
	if p.mixed = ap; rival != nil && rival.cost <= ap.cost*boundedPremium {
		p.mixed = rival
	}
	return p.mixed
}

// fetchAroundViews returns the path that matches what views cover, and reads the rest by a
// fetch plan from there. It is nil if there is no such plan.
func (m *Matcher) fetchAroundViews() *path {
	p, pattern := m.plans, m.q.Pattern
	// It would match all that the views cover before it gave a row.
	if m.q.Want.Given != 0 || len(pattern.Predicates) > 0 || p.graph.binding.Early {
		return nil
	}
	ap := m.newPath(schema.ViaMixed)
	setting := p.setting
	setting.Given, setting.Sizes = p.cover.Confined(ap.binding)
	for e := range pattern.Edges {
		setting.Supplied = append(setting.Supplied, p.cover.ViewOf(e) != "")
	}
	if ap.plan = p.planner.Plan(m.c.Tx, &setting); ap.plan.Unbounded != 0 {
		return nil
	}
	covered := p.cover.Bind(ap.binding, nil)
	ap.views, ap.fetcher = p.cover.Views(), index.NewFetcher(ap.binding, ap.plan)
	ap.narrowing = &match.Problem{Domains: covered.Domains, Meter: covered.Meter}
	for u := range (schema.FirstNodes(len(pattern.Nodes)) &^ setting.Given).All() {
		ap.narrowing.Domains[u] = placeholder
	}
	for e, edge := range covered.Edges {
		if setting.Supplied[e] {
			ap.narrowing.Edges = append(ap.narrowing.Edges, edge)
			edge.LeftSupported, edge.RightSupported = false, false
			ap.fetcher.Problem.Edges[e] = edge
		}
	}
	ap.cost, _ = simulation.Cost(ap.narrowing, ap.isDual())
	ap.cost += ap.plan.Cost
	ap.adopt(&m.q, ap.fetcher.Problem)
	return ap
}

// placeholder is the domain of a node that is to play no part.
var placeholder = match.Range(0, 1)

func (ap *path) isDual() bool { return ap.binding.Mode != schema.Simulation }

// adopt adds to problem what the query demands beyond its pattern, and works out the cost.
func (ap *path) adopt(q *Query, problem *match.Problem) {
	pattern, adopted := q.Pattern, *problem
	ap.problem = &adopted
	if absent := slices.IndexFunc(pattern.Edges, func(e schema.PatternEdge) bool { return e.Absent }); absent >= 0 {
		adopted.Edges, adopted.Absent = problem.Edges[:absent], problem.Edges[absent:]
	}
	for _, test := range q.Tests {
		adopted.Filters = append(adopted.Filters, test.filter(ap.binding.Run))
	}
	if len(q.Distinct) > 0 {
		ap.binding.RequireDistinct(&adopted, q.Distinct)
	}
	if ap.fetcher != nil {
		return
	}
	var kept float64
	if ap.cost, kept = simulation.Cost(&adopted, ap.isDual()); q.Image || pattern.Mode.Simulates() {
		return
	}
	ap.join = join.New(&adopted, q.Want)
	// Estimates say least about a large cyclic pattern, which is also where a join can go most wrong.
	const largePattern, gain = 9, 4
	worthIt := adopted.Cyclic() && (ap.cost*gain < ap.join.Cost() && kept*2*gain < 1 || len(pattern.Nodes) >= largePattern)
	if ap.refines = worthIt && q.Want.Given == 0 && !q.Early; !ap.refines {
		ap.cost = ap.join.Cost()
	}
}

func (ap *path) reset() {
	if ap.binding.Reset(); ap.fetcher != nil {
		ap.fetcher.Forget()
	}
	if ap.started = false; ap.refines || ap.binding.Mode.Simulates() {
		ap.join, ap.simulated = nil, nil
		ap.refined.Release()
	} else if ap.join != nil {
		ap.join.Invalidate()
	}
}

// load runs the fetch plan, if there is one, and reports whether there may be a match.
func (ap *path) load(given []uint32) bool {
	switch {
	case ap.fetcher == nil:
		return true
	case ap.narrowing != nil:
		sets := simulation.Matches(ap.narrowing, ap.isDual())
		return sets != nil && ap.fetcher.Fetch(func(u int) []uint32 { return sets[u].IDs() })
	}
	return ap.fetcher.Fetch(func(u int) []uint32 { return given[u : u+1] })
}

// start returns the join that gives the rows, or nil if there are none.
func (ap *path) start(q *Query, given []uint32) *join.Join {
	if ap.started && ap.join != nil && (q.Varies != nil || len(q.Tests) > 0) {
		ap.join.Invalidate()
	}
	switch {
	case !ap.started:
	case ap.fetcher != nil:
		ap.reset()
	case q.Varies != nil:
		ap.binding.ResetParams()
	default:
		return ap.join
	}
	ap.started = true
	meter := &ap.binding.Run.Meter
	before := meter.Total()
	if !ap.load(given) {
		return nil
	}
	// A small subgraph is matched in the order that suited the last one.
	const worthPlanning = 2000
	switch {
	case ap.refines || q.Pattern.Mode.Simulates():
		ap.join = ap.joinWithinSimulation(q)
	case ap.join == nil || meter.Total()-before > worthPlanning:
		ap.join = join.New(ap.problem, q.Want)
	}
	return ap.join
}

func (ap *path) joinWithinSimulation(q *Query) *join.Join {
	sets := simulation.Matches(ap.problem, ap.isDual())
	switch {
	case sets == nil:
		return nil
	case ap.refines:
		return ap.refined.Within(ap.problem, sets, q.Want)
	}
	ap.simulated = sets
	return simulationRows(ap.problem, sets, q.Combined, q.Want)
}
