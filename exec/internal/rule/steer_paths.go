package rule

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/match/paths"
	"github.com/gstore-db/gstore/schema"
)

// The number of paths is exponential in their length, so a condition must not wait for whole ones. A test of each
// node or edge, a test of some, and a limit on length go to the search, however they are worded. What is left of the
// conditions on a shortest path goes to its search too, which then tries longer and longer trails.
var _ = register("steer_paths", steering, each(func(q *plan.Query, m *plan.Match) {
	for i := range m.Segments {
		s := &steered{Query: q, match: m, Segment: &m.Segments[i], holders: m.PathsThrough(&m.Segments[i])}
		var rest []syntax.Expr
		for _, condition := range m.Where {
			rest = append(rest, s.take(condition)...)
		}
		m.Where = rest
	}
	for i := range m.Segments {
		s := &steered{Query: q, match: m, Segment: &m.Segments[i], holders: m.PathsThrough(&m.Segments[i])}
		m.Where = slices.DeleteFunc(m.Where, s.takePathTest)
	}
}))

// steered is a segment that is being given conditions.
type steered struct {
	*plan.Query
	*plan.Segment
	match   *plan.Match
	holders []string // the variables that hold its edges
}

// take returns what remains to be tested of a condition.
func (s *steered) take(condition syntax.Expr) (rest []syntax.Expr) {
	if !plan.Reads(condition, s.holders...) {
		return []syntax.Expr{condition}
	}
	parts := plan.OperandsOf(s.NormalForm(condition), syntax.And)
	for _, part := range parts {
		if !s.takeLengthTest(part) && !s.takeElementTest(part) {
			s.noteWaypoint(part)
			rest = append(rest, part)
		}
	}
	if len(rest) == len(parts) {
		return []syntax.Expr{condition}
	}
	return rest
}

// takeElementTest reports whether the segment now stands in for the condition.
func (s *steered) takeElementTest(condition syntax.Expr) bool {
	test, exact, ok := s.elementTestIn(condition)
	if !ok || !s.isIndependent(test.Condition) {
		return false
	}
	if s.typeElement(&test); exact && test.Window == plan.Whole {
		test.Replaces = condition
	}
	s.ElementTests = append(s.ElementTests, test)
	return test.Replaces != nil
}

// noteWaypoint tells the segment if a condition holds only where some node or edge passes a test.
func (s *steered) noteWaypoint(condition syntax.Expr) {
	if test, ok := s.waypointIn(condition); ok && s.isIndependent(test.Condition) && len(s.Waypoints) < paths.MostWaypoints {
		s.typeElement(&test)
		s.Waypoints = append(s.Waypoints, test)
	}
}

// typeElement notes that the variable of a test is a node, or an edge.
func (s *steered) typeElement(test *plan.ElementTest) {
	element := s.Variables[test.Variable]
	if element.Type = expr.Edge; test.OfNodes {
		element.Type = expr.Node
	}
	s.Variables[test.Variable] = element
}

// isIndependent reports whether an expression can be evaluated before any path of the pattern has been found.
func (s *steered) isIndependent(e syntax.Expr) bool {
	return !slices.ContainsFunc(s.match.Segments, func(other plan.Segment) bool { return plan.Reads(e, s.match.PathsThrough(&other)...) }) &&
		!slices.ContainsFunc(s.match.Paths, func(p plan.Path) bool { return plan.Reads(e, p.Variable) })
}

// takePathTest takes a condition that reads this shortest path, and no other path.
func (s *steered) takePathTest(condition syntax.Expr) bool {
	others := &syntax.List{}
	for _, v := range expr.UsesOf(condition).Variables {
		if !slices.Contains(s.holders, v) {
			others.Items = append(others.Items, &syntax.Variable{Name: v})
		}
	}
	if !s.IsSearch() || !plan.Reads(condition, s.holders...) || !s.isIndependent(others) {
		return false
	}
	s.PathTests = append(s.PathTests, condition)
	if s.LengthVariable == "" {
		s.LengthVariable = s.Declare("length", expr.Int)
	}
	ofLength := syntax.Rewrite(condition, func(e syntax.Expr) syntax.Expr {
		if offset, _, ok := s.sizeIn(e); ok {
			return plus(&syntax.Variable{Pos: e.Position(), Name: s.LengthVariable}, offset)
		}
		return e
	})
	if !plan.Reads(ofLength, s.holders...) && !expr.UsesOf(ofLength).Patterns {
		s.LengthFilters = append(s.LengthFilters, ofLength)
	}
	return true
}

func plus(e syntax.Expr, n int) syntax.Expr {
	if n == 0 {
		return e
	}
	return &syntax.Arithmetic{Pos: e.Position(), First: e, Steps: []syntax.Step{{Op: syntax.Add, Operand: &syntax.Literal{Value: schema.IntValue(int64(n))}}}}
}
