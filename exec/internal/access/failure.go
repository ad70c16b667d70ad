package access

import (
	"cmp"
	"errors"
	"slices"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/match/image"
	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/internal/match/source"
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

	// inPredicates says that all those conditions are in a [NOT] EXISTS, where relaxed has one that always fails instead.
	inPredicates bool
	standsFor    error // of a relaxed matcher: the error that such a condition stands for

	tests *source.Fallible // nil until needed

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

// alwaysFails takes the place of a condition whose operand has failed.
var alwaysFails = schema.Condition{Expression: "1 / 0 = 0"}

// relax prepares the matcher for all the rest of the pattern, to whose matches the error of an operand belongs. If only
// a bounded plan or views may answer, and cannot without those conditions, the query is refused.
func (m *Matcher) relax() bool {
	f, q := &m.failures, m.q
	q.Pattern, q.Varies = clonePattern(q.Pattern), nil
	without := func(conditions []schema.Condition) []schema.Condition {
		return slices.DeleteFunc(slices.Clone(conditions), func(c schema.Condition) bool {
			return slices.ContainsFunc(f.operands, func(w watchedOperand) bool {
				return w.condition.Param == c.Param && w.condition.Op == c.Op && w.failure(m.c.Env.Params) != nil
			})
		})
	}
	for _, predicate := range q.Pattern.Predicates {
		eachCondition(predicate.Pattern, func(conditions *[]schema.Condition) {
			if rest := without(*conditions); len(rest) < len(*conditions) {
				*conditions = slices.Concat(rest, []schema.Condition{alwaysFails})
			}
		})
	}
	f.inPredicates = true
	eachCondition(q.Pattern, func(conditions *[]schema.Condition) {
		rest := without(*conditions)
		*conditions, f.inPredicates = rest, f.inPredicates && len(rest) == len(*conditions)
	})
	if q.Image && !f.inPredicates {
		if q.Image = false; q.Pattern.Mode.Simulates() {
			q.Combined = schema.FirstNodes(1)
		}
	}
	f.close()
	f.relaxed, m.c.Unbounded = New(m.c, q), true
	f.relaxed.failures.standsFor = f.operand
	_, err := f.relaxed.Prepare()
	if errors.Is(err, schema.ErrRefused) {
		err = refuse("a condition failed, and this way cannot tell without it whether that is for a match: "+f.operand.Error(), nil)
	}
	m.c.Meter.Fail(err)
	return err == nil
}

// Failure returns the error of a condition on the current row, if there is one. Where repeats do not
// matter, a row has none as long as one of the matches that it stands for has none.
func (m *Matcher) Failure() error {
	f := &m.failures
	switch {
	case f.operand != nil && f.inPredicates:
		return f.relaxed.Failure()
	case f.operand != nil || !m.c.Meter.Postponed:
		return f.operand
	case m.stage.atEnd:
		return m.stage.failure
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
	if m.failures.tests == nil {
		m.failures.tests, err = source.NewFallible(&m.c.Run, m.q.Pattern)
	}
	return err
}

// suspects returns the demand that enumerates all the elements on which a condition may fail, as well as some edges.
func (m *Matcher) suspects(edges []int) join.Demand {
	demand := join.Demand{Edges: slices.Clone(edges)}
	for u, test := range m.failures.tests.Nodes {
		if test != nil {
			demand.Nodes = demand.Nodes.With(u)
		}
	}
	for _, test := range m.q.Tests {
		if test.MayFail {
			demand.Nodes |= test.Nodes
		}
	}
	for e, test := range m.failures.tests.Edges {
		if test != nil && !slices.Contains(edges, e) {
			demand.Edges = append(demand.Edges, e)
		}
	}
	return demand
}

// completions returns the demand that enumerates the suspects for one row, and whether the row has them all.
func (m *Matcher) completions() (demand join.Demand, inRow bool) {
	demand = m.suspects(m.q.Want.Edges)
	demand.Given = m.rowNodes()
	demand.Nodes &^= demand.Given
	return demand, demand.Nodes == 0 && len(demand.Edges) == len(m.q.Want.Edges)
}

func (m *Matcher) rowFailure() error {
	f, want := &m.failures, &m.q.Want
	demand, inRow := m.completions()
	if inRow {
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
	for u, test := range m.failures.tests.Nodes {
		if test != nil && err == nil {
			_, err = test(&m.c.Env, schema.NodeValue(j.Nodes[u]))
		}
	}
	for e, test := range m.failures.tests.Edges {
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

func (m *Matcher) simulationFailure(found *image.Image) error {
	if err := m.failures.tests.Failure(m.path.problem, found); err != nil {
		return err
	}
	if err := m.path.binding.PredicateFailure(found.Nodes); err != nil {
		return cmp.Or(m.failures.standsFor, err)
	}
	return nil
}
