package access

import (
	"slices"

	"github.com/gstore-db/gstore/index"
	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/schema"
)

// stage is where a run stands among the stages of a fetch plan.
type stage struct {
	given  []uint32
	hasRow bool // whether this stage has given one

	// If there is only one row to find, a match on which a condition fails waits for the end: a later one may not fail.
	failure error
	failed  []uint32
	atEnd   bool
}

// rowNodes returns the nodes that tell one row from another.
func (m *Matcher) rowNodes() schema.NodeSet {
	nodes := m.q.Want.Given | m.q.Want.Nodes
	for _, e := range m.q.Want.Edges {
		nodes |= m.q.Pattern.Edges[e].Ends()
	}
	return nodes
}

// needsOneWitness reports whether all the matches of one start make the same row, whose repeats do not matter.
func (m *Matcher) needsOneWitness(plan *index.Plan) bool {
	for u := range m.rowNodes().All() {
		if plan.Size(u) > 1 {
			return false
		}
	}
	return m.q.Want.Existence && len(m.q.Want.Edges) == 0
}

// takesStages reports whether a fetch plan is to be run in stages.
func (m *Matcher) takesStages(plan *index.Plan) bool {
	switch {
	case m.q.Image || m.q.Pattern.Mode.Simulates():
		return false
	case m.needsOneWitness(plan):
		return true
	case !m.q.Early || m.compileTests() != nil:
		return false
	}
	// Whether a row fails must not depend on the matches that another stage has for it.
	_, inRow := m.completions()
	return inRow || !m.q.Want.Existence
}

func (m *Matcher) nextOfStages() uint64 {
	s, ap := &m.stage, m.path
	for !s.atEnd {
		if n := m.join.Next(); n > 0 {
			if m.holdsBack() {
				continue
			}
			s.hasRow, s.failure = true, nil
			return n
		}
		if !ap.fetcher.Next(m.nodesThatMatter()) {
			if s.atEnd = true; s.failure == nil || m.c.Meter.Err() != nil {
				break
			}
			copy(m.join.Nodes, s.failed)
			return 1
		}
		s.hasRow, ap.join = false, join.New(ap.problem, m.q.Want)
		m.begin(ap.join)
	}
	return 0
}

// holdsBack reports whether the current row must wait for the end.
func (m *Matcher) holdsBack() bool {
	if !m.c.Meter.Postponed || !m.needsOneWitness(m.path.plan) {
		return false
	}
	err := m.Failure()
	if err != nil && m.stage.failure == nil {
		m.stage.failure, m.stage.failed = err, slices.Clone(m.join.Nodes)
	}
	return err != nil
}

// nodesThatMatter returns the nodes in whose candidates a stage must differ from this one, to give a new row.
func (m *Matcher) nodesThatMatter() schema.NodeSet {
	all := schema.FirstNodes(len(m.q.Pattern.Nodes))
	if !m.stage.hasRow || !m.q.Want.Existence || len(m.q.Want.Edges) > 0 {
		return all
	}
	if m.needsOneWitness(m.path.plan) {
		return 0
	}
	for u := range m.rowNodes().All() {
		if m.path.problem.Domains[u].All().Len() > 1 {
			return all
		}
	}
	return m.rowNodes()
}
