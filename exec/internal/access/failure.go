package access

import (
	"cmp"
	"errors"
	"slices"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/match/image"
	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/schema"
)

// failures finds the errors of conditions that belong to whole matches.
//
// While a pattern is matched, an element whose condition fails passes. Once that has happened, the elements of each
// match are tested again. So data on which nothing fails costs nothing, and what is only counted stays so.
type failures struct {
	// operands has the conditions whose operand may be at fault by itself.
	operands []watchedOperand
	operand  error    // of this start
	relaxed  *Matcher // the pattern without the conditions of those at fault

	compiled     bool
	nodes, edges []expr.Test // nil where nothing can fail

	// A simulation is tested once for all its rows.
	checked   bool
	simulated error

	completions, of *join.Join // the first enumerates what the second only counts
}

type watchedOperand struct {
	condition schema.Condition
	operand   *Operand // nil for a parameter of the statement
}

func (f *failures) watch(c *Context, condition schema.Condition) {
	if operand := c.operands[condition.Param]; operand != nil || condition.Op == schema.OpIn {
		f.operands = append(f.operands, watchedOperand{condition, operand})
	}
}

func (f *failures) close() {
	if f.relaxed != nil {
		f.relaxed.Close()
	}
	f.relaxed, f.completions, f.of = nil, nil, nil
}

func (w *watchedOperand) failure(params schema.Params) error {
	if w.operand != nil && w.operand.Err != nil {
		return w.operand.Err
	}
	if w.condition.Op == schema.OpIn {
		if list := params(w.condition.Param); list.Kind() != schema.KindList && !list.IsNull() {
			return expr.WrongType("IN", expr.List, list)
		}
	}
	return nil
}

func (m *Matcher) failedOperand() error {
	for i := range m.failures.operands {
		if err := m.failures.operands[i].failure(m.c.Env.Params); err != nil {
			return err
		}
	}
	return nil
}

// startWithoutFailedOperands seeks the matches of all the rest, to which the error belongs. If only a
// bounded plan or views may answer, and cannot without those conditions, the query is refused.
func (m *Matcher) startWithoutFailedOperands(given []uint32) {
	f, q := &m.failures, m.q
	q.Pattern, q.Varies, q.Image = clonePattern(q.Pattern), nil, false
	eachCondition(q.Pattern, func(conditions *[]schema.Condition) {
		*conditions = slices.DeleteFunc(slices.Clone(*conditions), func(c schema.Condition) bool {
			return slices.ContainsFunc(f.operands, func(w watchedOperand) bool {
				return w.condition.Param == c.Param && w.condition.Op == c.Op && w.failure(m.c.Env.Params) != nil
			})
		})
	})
	if m.q.Image && q.Pattern.Mode.Simulates() {
		q.Combined = schema.FirstNodes(1)
	}
	f.close()
	f.relaxed, m.c.Unbounded = New(m.c, q), true
	switch _, err := f.relaxed.Prepare(); {
	case errors.Is(err, schema.ErrRefused):
		m.c.Meter.Fail(refuse("a condition failed, and this way cannot tell without it whether that is for a match: "+f.operand.Error(), nil))
	case err != nil:
		m.c.Meter.Fail(err)
	default:
		f.relaxed.Start(given)
		m.join = f.relaxed.join
	}
}

// Failure returns the error of a condition on the current row, if there is one. Where repeats do not
// matter, a row has none as long as one of the matches that it stands for has none.
func (m *Matcher) Failure() error {
	f := &m.failures
	if f.operand != nil || !m.c.Meter.Postponed {
		return f.operand
	}
	if err := m.compileTests(); err != nil {
		return err
	}
	if !m.q.Pattern.Mode.Simulates() {
		return m.rowFailure()
	}
	if !f.checked {
		f.checked, f.simulated = true, m.simulationFailure(image.OfSets(m.path.problem, m.path.simulated))
	}
	return f.simulated
}

func (m *Matcher) compileTests() (err error) {
	f, p := &m.failures, m.q.Pattern
	compile := func(variable string, conditions []schema.Condition) (test expr.Test) {
		if err == nil && slices.ContainsFunc(conditions, func(c schema.Condition) bool { return c.Expression != "" }) {
			test, err = lower.Compile(variable, conditions)
		}
		return test
	}
	for u := 0; !f.compiled && u < len(p.Nodes); u++ {
		f.nodes = append(f.nodes, compile(p.Nodes[u].Name, p.Nodes[u].Conditions))
	}
	for e := 0; !f.compiled && e < len(p.Edges); e++ {
		f.edges = append(f.edges, compile(p.Edges[e].Name, p.Edges[e].Conditions))
	}
	f.compiled = true
	return err
}

// suspects returns the demand that enumerates all the elements on which a condition may fail, as well as some edges.
func (m *Matcher) suspects(edges []int) join.Demand {
	demand := join.Demand{Edges: slices.Clone(edges)}
	for u, test := range m.failures.nodes {
		if test != nil {
			demand.Nodes = demand.Nodes.With(u)
		}
	}
	for _, test := range m.q.Tests {
		if test.MayFail {
			demand.Nodes |= test.Nodes
		}
	}
	for e, test := range m.failures.edges {
		if test != nil && !slices.Contains(edges, e) {
			demand.Edges = append(demand.Edges, e)
		}
	}
	return demand
}

func (m *Matcher) rowFailure() error {
	f, want := &m.failures, &m.q.Want
	demand := m.suspects(want.Edges)
	demand.Given = want.Given | want.Nodes
	for _, e := range want.Edges {
		demand.Given |= m.q.Pattern.Edges[e].Ends()
	}
	if demand.Nodes &^= demand.Given; demand.Nodes == 0 && len(demand.Edges) == len(want.Edges) {
		return m.matchFailure(m.join)
	}
	if f.of != m.join {
		f.completions, f.of = join.New(m.join.Problem, demand), m.join
	}
	f.completions.Invalidate()
	copy(f.completions.Nodes, m.join.Nodes)
	var first error
	for f.completions.Start(); f.completions.Next() > 0; {
		if slices.ContainsFunc(want.Edges, func(e int) bool { return f.completions.Bound[e] != m.join.Bound[e] }) {
			continue
		}
		err := m.matchFailure(f.completions)
		if (err == nil) == want.Existence {
			return err
		}
		first = cmp.Or(first, err)
	}
	return first
}

// matchFailure tests the current row of a join that enumerates all suspects.
func (m *Matcher) matchFailure(j *join.Join) (err error) {
	for u, test := range m.failures.nodes {
		if test != nil && err == nil {
			_, err = test(&m.c.Env, schema.NodeValue(j.Nodes[u]))
		}
	}
	for e, test := range m.failures.edges {
		if test != nil && err == nil {
			_, err = test(&m.c.Env, schema.EdgeValue(j.Bound[e]))
		}
	}
	for _, test := range m.q.Tests {
		if test.MayFail && err == nil {
			_, err = test.Holds(j.Nodes)
		}
	}
	return err
}

func (m *Matcher) imageFailure(found *image.Image) error {
	if err := m.compileTests(); err != nil {
		return err
	}
	if m.q.Pattern.Mode.Simulates() {
		return m.simulationFailure(found)
	}
	j := join.New(m.path.problem.Within(found.Nodes), m.suspects(nil))
	for j.Start(); j.Next() > 0; {
		if err := m.matchFailure(j); err != nil {
			return err
		}
	}
	return nil
}

func (m *Matcher) simulationFailure(found *image.Image) (err error) {
	try := func(test expr.Test, element schema.Value) {
		if err == nil {
			_, err = test(&m.c.Env, element)
			err = cmp.Or(err, m.c.Tick(1))
		}
	}
	for u, test := range m.failures.nodes {
		if test != nil {
			for _, id := range found.Nodes[u].IDs() {
				try(test, schema.NodeValue(id))
			}
		}
	}
	var edges []schema.EdgeID
	for e, test := range m.failures.edges {
		if test == nil {
			continue
		}
		for left, rights := range found.Pairs(e) {
			for i := 0; i < len(rights) && err == nil; i++ {
				edges = m.path.problem.Edges[e].Between(edges[:0], left, rights[i])
				for _, edge := range edges {
					try(test, schema.EdgeValue(edge))
				}
			}
		}
	}
	return err
}
