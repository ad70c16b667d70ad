package solve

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
	way      *way
	report   Report
	revision uint64 // as of which the way's sources have read
	join     *join.Join
}

// New returns a matcher. It reads nothing.
func New(c *Context, q Query) *Matcher {
	if varies := q.Varies; c.Unknown != nil {
		q.Varies = func(param string) bool { return c.Unknown(param) || varies != nil && varies(param) }
	}
	m := &Matcher{c: c, q: q}
	if q.Early && !q.Want.Existence {
		// Counting the rest of a row may take far longer than finding the few rows that are wanted.
		if m.q.Want.Nodes = q.Combined; !q.Pattern.Mode.Simulates() {
			m.q.Want.Nodes = schema.FirstNodes(len(q.Pattern.Nodes))
		}
	}
	eachCondition(q.Pattern, func(conditions *[]schema.Condition) {
		for _, c := range *conditions {
			if c.Param != "" && (q.Varies == nil || !q.Varies(c.Param)) {
				m.params, m.sized = append(m.params, c.Param), m.sized || c.Op != schema.OpEqual
			}
		}
	})
	c.matchers = append(c.matchers, m)
	return m
}

func (m *Matcher) demand() index.Demand {
	setting := index.Setting{Params: m.c.Env.Params, Varies: m.q.Varies, Given: m.q.Want.Given}
	if setting.Given != 0 {
		setting.Sizes = slices.Repeat([]uint64{1}, len(m.q.Pattern.Nodes))
	}
	return index.Demand{Pattern: m.q.Pattern, Setting: setting}
}

// Prepare picks the way for this execution. It fails with [schema.ErrRefused] if the way
// that the context asks for cannot serve.
func (m *Matcher) Prepare() (Report, error) {
	m.Close()
	way, err := m.choose()
	if err != nil {
		return Report{}, err
	}
	m.way, m.revision = way, m.c.Tx.Revision()
	m.report.Via, m.report.Views = way.via, way.views
	return m.report, nil
}

// reportBound is called with each new fetch plan, and when the data has changed.
func (m *Matcher) reportBound(plan *index.Plan) {
	m.report.Bound, m.report.Rows, m.report.RowsMeasured, m.report.Parallel = nil, unlimited, false, false
	if plan.Unbounded != 0 {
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
	// N counts nodes, and so says nothing of parallel edges.
	for _, e := range m.q.Want.Edges {
		edge, links := &p.Edges[e], m.plans.graph.binding.Links[e]
		for _, link := range links {
			if m.c.Tx.TypeStats(link.Type).ParallelPairs > 0 {
				m.report.Rows, m.report.Parallel = unlimited, true
				return
			}
		}
		m.report.Rows, m.report.RowsMeasured = saturate.Mul(m.report.Rows, uint64(len(links))), true
		if p.Mode.Simulates() {
			m.report.Rows = saturate.Mul(m.report.Rows, saturate.Mul(plan.Size(edge.Left), plan.Size(edge.Right)))
		}
	}
}

// Close makes the matcher let go of what it has read.
func (m *Matcher) Close() {
	if m.way != nil {
		m.way.reset()
	}
	m.way, m.join = nil, nil
}

// Start begins a run, with the values of the given nodes. No write may come before its last Next.
func (m *Matcher) Start(given []uint32) {
	m.join = nil
	if m.way == nil || m.revision != m.c.Tx.Revision() {
		if _, err := m.Prepare(); err != nil {
			m.c.Meter.Fail(err)
			return
		}
	}
	if m.join = m.way.start(&m.q, given); m.join != nil {
		for u := range m.q.Want.Given.All() {
			m.join.Nodes[u] = given[u]
		}
		m.join.Start()
	}
}

// Next moves to the next row, and returns how often it occurs, or 0 at the end or on an error.
func (m *Matcher) Next() uint64 {
	if m.join == nil {
		return 0
	}
	return m.join.Next()
}

// Nodes returns the row's wanted nodes, by position in the pattern.
func (m *Matcher) Nodes() []uint32 { return m.join.Nodes }

// Edges returns the row's wanted edges, by position in the pattern.
func (m *Matcher) Edges() []schema.EdgeID { return m.join.Bound }

// Image returns all that takes part in a match, or nil if there is none or on an error.
func (m *Matcher) Image() *image.Image {
	if !m.way.load(nil) {
		return nil
	}
	return image.Of(m.way.problem, m.q.Pattern.Mode)
}
