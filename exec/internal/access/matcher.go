package access

import (
	"slices"

	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/match/image"
	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
)

// Matcher answers one query, for one execution at a time.
type Matcher struct {
	c *Context
	q Query
	// params is those that comparisons read; sized says that a bound may depend on their values.
	params []string
	sized  bool

	plans    *plans // nil until first prepared
	path     *path
	report   Report
	revision uint64 // as of which the path's sources have read
	join     *join.Join
	failures failures
	charged  int64 // for what the fetcher remembers
	stage    stage
}

// New returns a matcher. It reads nothing.
func New(c *Context, q Query) *Matcher {
	m := &Matcher{c: c, q: q}
	if q.Early && !q.Want.Existence {
		// Counting the rest of a row may take far longer than finding the few rows that are wanted.
		if m.q.Want.Nodes = q.Combined; !q.Pattern.Mode.Simulates() {
			m.q.Want.Nodes = schema.FirstNodes(len(q.Pattern.Nodes))
		}
	}
	eachCondition(q.Pattern, func(conditions *[]schema.Condition) {
		for _, condition := range *conditions {
			switch {
			case condition.Param == "":
				continue
			case c.varies(condition.Param):
				m.q.Varies = c.varies
			default:
				m.params, m.sized = append(m.params, condition.Param), m.sized || condition.Op != schema.OpEqual
			}
			m.failures.watch(c, condition)
		}
	})
	return m
}

// Demand returns what must be bounded for the pattern to be.
func (m *Matcher) Demand() index.Demand {
	setting := index.Setting{Params: m.c.Env.Params, Varies: m.q.Varies, Given: m.q.Want.Given, Staged: m.q.Early || m.q.Want.Existence}
	if setting.Given != 0 {
		setting.Sizes = slices.Repeat([]uint64{1}, len(m.q.Pattern.Nodes))
	}
	return index.Demand{Pattern: m.q.Pattern, Setting: setting}
}

// Prepare picks the access path for this execution. It fails with [schema.ErrRefused] if the kind
// that the context asks for cannot serve.
func (m *Matcher) Prepare() (Report, error) {
	m.Close()
	chosen, err := m.choose()
	if err != nil {
		return Report{}, err
	}
	m.path, m.revision = chosen, m.c.Tx.Revision()
	return m.reportOn(chosen), nil
}

// Report returns that of the last Prepare.
func (m *Matcher) Report() Report { return m.reportOn(m.path) }

// Tally prices so many starts together; see [index.Plan.Tally]. The pattern must have a bounded fetch plan.
func (m *Matcher) Tally(starts uint64, repeats []uint64, edges []int) index.Tally {
	return m.plans.fetch.Tally(m.c.Tx, &m.plans.setting, starts, repeats, edges)
}

// EnumeratedEdges returns the edges that may make a row of each of their matches: those that are wanted, and those that must differ from them.
func (m *Matcher) EnumeratedEdges() []int {
	p, edges := m.q.Pattern, slices.Clone(m.q.Want.Edges)
	for i := 0; i < len(edges) && !p.Mode.Simulates(); i++ {
		own := p.Edges[edges[i]].Types
		for e, other := range p.Edges {
			mayMeet := len(own) == 0 || len(other.Types) == 0 || slices.ContainsFunc(own, func(name string) bool { return slices.Contains(other.Types, name) })
			if mayMeet && !other.Absent && !slices.Contains(edges, e) {
				edges = append(edges, e)
			}
		}
	}
	return edges
}

// Remember makes the starts of this execution read nothing twice, if they follow the fetch plan.
func (m *Matcher) Remember() { m.setRemembers(true) }

func (m *Matcher) setRemembers(remembers bool) {
	if m.path.via == schema.ViaBounded && m.path.fetcher != nil {
		m.path.fetcher.Remembers = remembers
	}
	m.c.Release(m.charged)
	m.charged = 0
}

// WholeLabels returns the labels whose size the bound rests on.
func (m *Matcher) WholeLabels() []string { return m.plans.fetch.WholeLabels() }

// reportBound is called with each new fetch plan, and when the data has changed.
func (m *Matcher) reportBound(plan *index.Plan) {
	m.report.Bound, m.report.Rows, m.report.RowsMeasured = nil, unlimited, false
	if m.report.Version++; plan.Unbounded != 0 {
		if m.report.Obstacle == "" {
			m.report.Obstacle = plan.Obstacle()
		}
		return
	}
	m.report.Bound, m.report.Rows = &plan.Bound, plan.Bindings()
	p := m.q.Pattern
	if p.Mode.Simulates() {
		m.report.Rows = 1
		for u := range m.q.Combined.All() {
			m.report.Rows = saturate.Mul(m.report.Rows, plan.Size(u))
		}
	}
	// N counts nodes. Two of them have an edge of each type and direction, and at most all the parallel ones.
	for _, e := range m.EnumeratedEdges() {
		edge, between := &p.Edges[e], uint64(0)
		for _, link := range m.plans.graph.binding.Links[e] {
			stats := m.c.Tx.TypeStats(link.Type)
			between += uint64(1 + stats.Edges - stats.Pairs)
		}
		m.report.Rows, m.report.RowsMeasured = saturate.Mul(m.report.Rows, between), true
		if p.Mode.Simulates() {
			m.report.Rows = saturate.Mul(m.report.Rows, saturate.Mul(plan.Size(edge.Left), plan.Size(edge.Right)))
		}
	}
}

// Close makes the matcher let go of what it has read.
func (m *Matcher) Close() {
	if m.path != nil {
		m.setRemembers(false)
		m.path.reset()
	}
	m.path, m.join = nil, nil
	m.failures.close()
}

// Start begins a run, with the values of the given nodes. No write may come before its last Next.
func (m *Matcher) Start(given []uint32) {
	m.join, m.failures.checked, m.stage = nil, false, stage{given: given}
	if m.failures.operand = m.failedOperand(); m.failures.operand != nil {
		if m.relax() {
			m.failures.relaxed.Start(given)
			m.join = m.failures.relaxed.join
		}
		return
	}
	if m.path == nil || m.revision != m.c.Tx.Revision() {
		if _, err := m.Prepare(); err != nil {
			m.c.Meter.Fail(err)
			return
		}
	}
	if m.begin(m.path.start(&m.q, given)); m.path.fetcher != nil && m.path.fetcher.Remembers {
		held := m.path.fetcher.Remembered()
		m.c.Meter.Fail(m.c.Charge(held - m.charged))
		m.charged = held
	}
}

func (m *Matcher) begin(j *join.Join) {
	if m.join = j; j != nil {
		for u := range m.q.Want.Given.All() {
			j.Nodes[u] = m.stage.given[u]
		}
		j.Start()
	}
}

// Next moves to the next row, and returns how often it occurs, or 0 at the end or on an error.
func (m *Matcher) Next() uint64 {
	switch {
	case m.join == nil:
		return 0
	case m.failures.operand != nil:
		n := m.failures.relaxed.Next()
		m.join = m.failures.relaxed.join
		return n
	case m.path.fetcher != nil && m.path.fetcher.Staged:
		return m.nextOfStages()
	}
	return m.join.Next()
}

// Nodes returns the row's wanted nodes, by position in the pattern.
func (m *Matcher) Nodes() []uint32 { return m.join.Nodes }

// Edges returns the row's wanted edges, by position in the pattern.
func (m *Matcher) Edges() []schema.EdgeID { return m.join.Bound }

// Image returns all that takes part in a match, or nil if there is none or on an error.
func (m *Matcher) Image() *image.Image {
	f := &m.failures
	if f.operand = m.failedOperand(); f.operand != nil {
		if !m.relax() {
			return nil
		}
		if f.inPredicates {
			return f.relaxed.Image()
		}
		if f.relaxed.Start(nil); f.relaxed.Next() > 0 {
			m.c.Meter.Fail(f.operand)
		}
		return nil
	}
	if !m.path.load(nil) {
		return nil
	}
	found := image.Of(m.path.problem, m.q.Pattern.Mode)
	if found != nil && m.c.Meter.Postponed && !m.c.Tolerant {
		m.c.Meter.Fail(m.imageFailure(found))
	}
	return found
}
