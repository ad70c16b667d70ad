package index

import (
	"cmp"
	"slices"

	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Setting is what a plan may count on besides constraints and indexes.
type Setting struct {
	Params schema.Params
	// Varies tells the parameters whose values are not known before the query runs. It may be nil.
	Varies func(param string) bool
	// Given is the nodes whose candidates the caller supplies, at most Sizes[u] of each.
	Given schema.NodeSet
	Sizes []uint64
	// Supplied tells the edges whose pairs the caller supplies. It may be nil.
	Supplied []bool
	// Staged says that the plan may be run in stages; see [Fetcher.Staged].
	Staged bool
}

func (s *Setting) varies(param string) bool { return param != "" && s.Varies != nil && s.Varies(param) }

// Planner makes fetch plans for one pattern.
type Planner struct {
	pattern    *schema.Pattern
	nodes      []nodeAccess
	tables     []*Index // all that the nodes mention
	predicates []*Planner
	hasRange   bool // a simulation may start from a [rangeLookup]
}

// NewPlanner finds where each constraint or index applies to p.
func NewPlanner(p *schema.Pattern, all []*Index) *Planner {
	pl := &Planner{pattern: p, nodes: make([]nodeAccess, len(p.Nodes))}
	for u := range p.Nodes {
		node := nodeAccess{lookups: lookupsOf(&p.Nodes[u], all), places: incidentEdges(p, u)}
		var widened []*Index
		pl.hasRange = pl.hasRange || p.Mode.Simulates() && rangeLookupsOf(&p.Nodes[u], all) != nil
		for _, x := range all {
			if len(x.Members) > 0 && x.counts(&p.Nodes[u]) && !slices.ContainsFunc(x.Members, func(m schema.Member) bool {
				return !slices.ContainsFunc(node.places, func(at incidentEdge) bool { return hasMemberLabel(p, m, at) })
			}) {
				node.tables = append(node.tables, x)
			}
			widened = append(widened, x.widenedFor(p, u, node.places)...)
		}
		node.tables = append(node.tables, widened...)
		pl.nodes[u], pl.tables = node, append(pl.tables, node.tables...)
	}
	for _, predicate := range p.Predicates {
		pl.predicates = append(pl.predicates, NewPlanner(predicate.Pattern, all))
	}
	return pl
}

// UsesTables reports whether any constraint or index applies to the pattern.
func (pl *Planner) UsesTables() bool {
	return len(pl.tables) > 0 || pl.hasRange || slices.ContainsFunc(pl.predicates, (*Planner).UsesTables) ||
		slices.ContainsFunc(pl.nodes, func(s nodeAccess) bool {
			return slices.ContainsFunc(s.lookups, func(s lookup) bool { return s.table != nil })
		})
}

// fetch is the step that finds the candidates of a node: by a look-up, by an access path, or
// with neither from the caller.
type fetch struct {
	node     int
	lookup   *lookup
	path     *accessPath
	size     uint64 // at most
	entries  uint64 // of the access path, at most
	expected float64
	measured bool
}

func (pr pricing) lookup(s *lookup, setting *Setting) fetch {
	sum, rows := s.summary(pr.tx), s.rows(setting.Params, setting.varies)
	if rows == unbounded || s.ranges != nil && sum.irregular > 0 {
		return fetch{size: unbounded}
	}
	n, declared := uint64(1), true
	if s.table != nil {
		n, declared = s.table.limit(sum)
	}
	size := saturate.Mul(rows, n)
	if pr.now && s.table != nil {
		size = sum.mostEntries(rows)
	}
	// That a range holds only integers is measured too.
	return fetch{lookup: s, size: size, expected: s.expected(sum, rows), measured: !declared || s.ranges != nil}
}

// Plan says how to fetch a small subgraph that holds all matches of a pattern.
type Plan struct {
	// Unbounded is the nodes with no bound or, with InPredicates, the focus of each predicate
	// with none. Unless it is empty, the rest means nothing.
	Unbounded    schema.NodeSet
	InPredicates bool
	Bound        Bound
	// Cost guesses the work on typical data, in units of reading one entry of a list.
	Cost float64

	pattern       *schema.Pattern
	given         schema.NodeSet
	byHistograms  bool
	figures       []figure // as they were when it was made
	sizes         []uint64
	fetches       []fetch
	verifications []verification
	predicates    []*Plan
}

// planning is one run of the planner.
type planning struct {
	*Planner
	*Plan
	pricing
	pattern  *schema.Pattern
	limits   map[*Index]rowLimit
	expected []float64
}

// Plan returns the plan that has the fewest candidates for every node in the worst case,
// and for those the fewest reads for each edge. If that does not rest on constraints
// alone, it is made by the histograms of the tables instead.
func (pl *Planner) Plan(tx *store.Tx, setting *Setting) *Plan {
	pr := pricing{tx: tx}
	p := pl.plan(pr, setting)
	if p.Unbounded == 0 && !p.keepsItsLimits(tx) || p.Unbounded != 0 && pl.widens() {
		pr.now = true
		p = pl.plan(pr, setting)
	}
	p.figures = pl.appendFigures(nil, tx, setting)
	return p
}

// keepsItsLimits reports whether a bound by the limits stands. Besides one that always holds, that is one which takes
// from the data only that a range holds integers, and so is the same at any size, unless it passes the graph's.
func (p *Plan) keepsItsLimits(tx *store.Tx) bool {
	return !p.Bound.Measured || pricing{tx: tx}.limit(p.tables()...).declared && p.Bound.Total() <= uint64(tx.GraphSize())
}

func (pl *Planner) widens() bool {
	return slices.ContainsFunc(pl.tables, func(x *Index) bool { return x.widened != asDefined }) || slices.ContainsFunc(pl.predicates, (*Planner).widens)
}

// plan settles the smallest node first, as Dijkstra's algorithm does. By the limits alone, an access path gives
// at least as many candidates as any node that it starts from, so that finds all the minima at once.
func (pl *Planner) plan(pr pricing, setting *Setting) *Plan {
	n := len(pl.nodes)
	s := &planning{Planner: pl, pricing: pr, pattern: pl.pattern, limits: make(map[*Index]rowLimit, len(pl.tables)), expected: make([]float64, n)}
	s.Plan = &Plan{pattern: pl.pattern, given: setting.Given, byHistograms: pr.now, sizes: make([]uint64, n), Unbounded: schema.FirstNodes(n)}
	for _, x := range pl.tables {
		if x.widened == asDefined || pr.now && x.isInForce(pr.tx) {
			s.limits[x] = pr.limit(x)
		}
	}
	best := make([]fetch, n)
	for u := range best {
		best[u] = s.bestLookup(setting, u)
	}
	for s.Unbounded != 0 {
		u := s.Unbounded.First()
		for w := range s.Unbounded.All() {
			if best[w].compare(&best[u]) < 0 {
				u = w
			}
		}
		if best[u].size == unbounded {
			return s.Plan
		}
		best[u].node = u
		s.settle(best[u])
		s.relax(best, u, setting.Given)
	}
	s.planEdges(setting)
	if s.planPredicates(setting); s.Unbounded == 0 {
		pr.reprice(s.Plan, setting)
	}
	return s.Plan
}

func (s *planning) bestLookup(setting *Setting, u int) fetch {
	if setting.Given.Has(u) {
		return fetch{size: setting.Sizes[u], expected: float64(setting.Sizes[u])}
	}
	best := fetch{size: unbounded}
	for i := range s.nodes[u].lookups {
		if f := s.lookup(&s.nodes[u].lookups[i], setting); f.compare(&best) < 0 {
			best = f
		}
	}
	return best
}

func boolToInt(b bool) int {
	if b {
		return 1
	}
	return 0
}

// compare prefers fewer candidates, then a bound that always holds, then anything to a whole label, then fewer edges left to verify.
func (f *fetch) compare(g *fetch) int {
	return cmp.Or(cmp.Compare(f.size, g.size), boolToInt(f.measured)-boolToInt(g.measured),
		boolToInt(f.restsOnLabel())-boolToInt(g.restsOnLabel()), g.verified()-f.verified())
}

// restsOnLabel reports whether it reads all of a label whose size no constraint limits.
func (f *fetch) restsOnLabel() bool { return f.lookup != nil && f.lookup.isWholeLabel() && f.measured }

func (f *fetch) verified() (edges int) {
	for i := 0; f.path != nil && i < len(f.path.places); i++ {
		edges += boolToInt(f.path.exact(i) && f.path.firstUse(i) == i)
	}
	return edges
}

// The costs of reading a row or probing an edge, and of holding one entry.
const rowCost, entryCost = 40, 6

func (s *planning) settle(f fetch) {
	s.fetches, s.sizes[f.node], s.expected[f.node] = append(s.fetches, f), f.size, f.expected
	s.Unbounded &^= schema.NodeSet(0).With(f.node)
	s.Bound.Measured = s.Bound.Measured || f.measured
	if f.lookup != nil || f.path != nil {
		s.sizes[f.node] = s.labelled(s.pattern.Nodes[f.node].Labels, f.size)
		s.Cost += f.expected * entryCost * float64(1+len(s.pattern.Nodes[f.node].Conditions))
	}
	if f.path != nil {
		s.Cost += s.costOf(f.path)
	}
}

func (s *planning) expectedTuples(w *accessPath) float64 {
	tuples := 1.0
	for i, at := range w.places {
		if w.firstUse(i) == i {
			tuples *= s.expected[at.other]
		}
	}
	return tuples
}

func (s *planning) costOf(w *accessPath) float64 {
	return s.expectedTuples(w) * (rowCost + entryCost*w.table.mean)
}

// relax looks for better access paths to the neighbours of u, which has just been settled.
func (s *planning) relax(best []fetch, u int, given schema.NodeSet) {
	var neighbours schema.NodeSet
	for _, at := range s.nodes[u].places {
		neighbours = neighbours.With(at.other)
	}
	for v := range (neighbours & s.Unbounded &^ given).All() {
		for _, w := range s.pathsTo(v, ^s.Unbounded) {
			f := fetch{path: w, size: s.distinct(w, s.entries(w, s.sizes)), expected: s.expectedTuples(w) * w.table.mean, measured: !w.table.declared}
			if !slices.ContainsFunc(w.places, func(at incidentEdge) bool { return !at.needed }) && f.compare(&best[v]) < 0 {
				best[v] = f
			}
		}
	}
}

func (s *planning) planPredicates(setting *Setting) {
	for i, planner := range s.Planner.predicates {
		predicate := &s.pattern.Predicates[i]
		plan := planner.plan(s.pricing, s.predicateSetting(i, setting, false))
		if predicate.Local() {
			outward := planner.plan(s.pricing, s.predicateSetting(i, setting, true))
			if outward.Unbounded == 0 && (plan.Unbounded != 0 || outward.Bound.Total() <= plan.Bound.Total()) {
				plan = outward
			}
		}
		if plan.Unbounded != 0 {
			s.Unbounded, s.InPredicates = s.Unbounded.With(predicate.Focus), true
		}
		s.Plan.predicates, s.Cost = append(s.Plan.predicates, plan), s.Cost+plan.Cost
	}
}

// Size returns the most candidates that a node has.
func (p *Plan) Size(u int) uint64 { return p.sizes[u] }

// Bindings returns the most ways to bind all nodes so that the edges hold.
func (p *Plan) Bindings() uint64 {
	n := uint64(1)
	for _, f := range p.fetches {
		if f.path != nil {
			n = saturate.Mul(n, f.path.table.n)
		} else {
			n = saturate.Mul(n, p.sizes[f.node])
		}
	}
	return n
}
