package access

import (
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/schema"
)

// FillsBatches reports whether Fill may take the place of Next in the current run.
func (m *Matcher) FillsBatches() bool {
	return m.join != nil && m.failures.operand == nil && !m.q.Early && !m.q.Pattern.Mode.Simulates() && (m.path.fetcher == nil || !m.q.Want.Existence)
}

// Fill is Next for many rows.
func (m *Matcher) Fill(rows *join.Rows, most int) { m.join.Fill(rows, most) }

// FailureOf is Failure for one of the rows of the last Fill.
func (m *Matcher) FailureOf(rows *join.Rows, i int) error {
	current := m.join
	nodes, edges := current.Nodes, current.Bound
	defer func() { current.Nodes, current.Bound = nodes, edges }()
	current.Nodes, current.Bound = append([]uint32(nil), nodes...), append([]schema.EdgeID(nil), edges...)
	for u, column := range rows.Nodes {
		if len(column) == len(rows.Counts) {
			current.Nodes[u] = column[i]
		}
	}
	for _, e := range m.q.Want.Edges {
		current.Bound[e] = rows.Edges[e][i]
	}
	return m.Failure()
}

// ScannedNode returns the node whose candidates StartWith takes, if the prepared matcher has one.
func (m *Matcher) ScannedNode() (u int, ok bool) {
	ap := m.path
	if ap == nil || ap.fetcher != nil || ap.refines || ap.join == nil || m.q.Varies != nil || m.q.Image || m.q.Pattern.Mode.Simulates() || m.failedOperand() != nil {
		return 0, false
	}
	return ap.join.ScannedNode()
}

// Candidates returns all those of a node.
func (m *Matcher) Candidates(u int) *match.Set { return m.path.problem.Domains[u].All() }

// ShareWith tells it of a matcher of the same query that scans other candidates.
func (m *Matcher) ShareWith(worker *Matcher) { m.path.join.ShareTreeCounts(worker.path.join) }

// StartWith is Start for the matches in which the scanned node is one of some of its candidates.
func (m *Matcher) StartWith(ids []uint32) {
	m.join, m.failures.operand, m.path.started = m.path.join, nil, true
	m.join.StartWith(ids)
}
