package rule

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// This file recognises, for steer_paths, the wordings of a test of each of a path's elements, or of some.

// elements is a list of the nodes or the edges of a path.
type elements struct {
	ofNodes, reversed bool
	// isWhole says that the path is just the segment. Otherwise it has at least so many more edges.
	isWhole bool
	more    int
}

// pathIn recognises a named path that holds the segment.
func (s *steered) pathIn(e syntax.Expr) (l elements, ok bool) {
	for _, p := range s.match.Paths {
		if p.Variable == syntax.NameOf(e) && slices.Contains(p.Parts, s.Variable) {
			for _, edge := range s.match.Edges {
				if slices.Contains(p.Parts, edge.Variable) {
					l.more++
				}
			}
			l.isWhole = len(p.Parts) == 1
			return l, true
		}
	}
	return l, false
}

// elementsIn recognises nodes(p), relationships(p) and the segment's own variable.
func (s *steered) elementsIn(e syntax.Expr) (l elements, ok bool) {
	if l, ok = s.pathIn(syntax.ArgumentOf(e, "nodes")); ok {
		l.ofNodes = true
		return l, true
	}
	if l, ok = s.pathIn(syntax.ArgumentOf(e, "relationships")); ok {
		return l, true
	}
	return elements{isWhole: true}, syntax.NameOf(e) == s.Variable && !s.Single
}

// elementTestIn recognises a condition in normal form that holds only if each element in a window passes a
// test. It is exact if that is also enough.
func (s *steered) elementTestIn(condition syntax.Expr) (test plan.ElementTest, exact, ok bool) {
	each := s.asUniversal(condition)
	if each == nil {
		test, ok = s.oneElementIn(condition)
		return test, false, ok
	}
	if test, ok = s.byPositionIn(each); ok {
		return test, true, true
	}
	test = plan.ElementTest{Variable: each.Variable, Condition: each.Where}
	l, ok := s.peel(each.List, &test)
	test.OfNodes = l.ofNodes
	return test, l.isWhole, ok && (l.isWhole || test.Window == plan.Whole)
}

// waypointIn recognises a condition in normal form that holds only if some element passes a test, as its opposite says that none does.
func (s *steered) waypointIn(condition syntax.Expr) (test plan.ElementTest, ok bool) {
	if one, isOne := condition.(*syntax.Quantifier); isOne && one.Op == syntax.Single {
		condition = &syntax.Quantifier{Pos: one.Pos, Op: syntax.Any, Iteration: one.Iteration, Where: one.Where}
	}
	opposite := s.NormalForm(syntax.Negation(s.asNonEmpty(condition)))
	if s.asUniversal(opposite) == nil {
		return test, false
	}
	test, isWhole, ok := s.elementTestIn(opposite)
	if ok = ok && isWhole; ok {
		test.Window, test.Condition = plan.Whole, s.NormalForm(syntax.Negation(test.Condition))
	}
	return test, ok
}

// asNonEmpty returns size(list) > 0 for a condition that requires a greater size of a filtered list, and otherwise the condition.
func (s *steered) asNonEmpty(condition syntax.Expr) syntax.Expr {
	for _, sides := range plan.Orientations(condition) {
		if filterIn(syntax.ArgumentOf(sides.Left, "size")) == nil || sides.Op != schema.OpEqual && sides.Op != schema.OpGreater && sides.Op != schema.OpGreaterOrEqual {
			continue
		}
		if n, ok := s.smallInteger(sides.Right); ok && n > 0 {
			return syntax.Compare(sides.Left, schema.OpGreater, &syntax.Literal{Value: schema.IntValue(0)})
		}
	}
	return condition
}

// asUniversal returns a condition as all(), or nil.
func (s *steered) asUniversal(condition syntax.Expr) *syntax.Quantifier {
	all := func(it syntax.Iteration, where syntax.Expr) *syntax.Quantifier {
		return &syntax.Quantifier{Pos: condition.Position(), Op: syntax.All, Iteration: it, Where: where}
	}
	switch e := s.NormalForm(asQuantifier(condition)).(type) {
	case *syntax.Quantifier:
		if e.Op == syntax.All {
			return e
		}
	case *syntax.Unary:
		if item, op, list := syntax.SidesOf(e.Operand); op == schema.OpIn {
			other := &syntax.Variable{Pos: e.Pos, Name: s.Declare("item", expr.Any)}
			return all(syntax.Iteration{Variable: other.Name, List: list}, syntax.Compare(other, schema.OpNotEqual, item))
		}
	}
	if kept := s.emptyListIn(condition); kept != nil {
		return all(kept.Iteration, syntax.Negation(keeps(kept)))
	}
	for _, sides := range plan.Orientations(condition) {
		if kept := filterIn(syntax.ArgumentOf(sides.Left, "size")); kept != nil && sides.Op == schema.OpEqual && s.isSizeOf(sides.Right, kept.List) {
			return all(kept.Iteration, keeps(kept))
		}
	}
	return nil
}

// asQuantifier returns reduce(ok = true, x IN list | ok AND c) as all(), its like with OR as any(), and any other condition as it is.
func asQuantifier(condition syntax.Expr) syntax.Expr {
	if not, ok := condition.(*syntax.Unary); ok && not.Op == syntax.Not {
		return syntax.Negation(asQuantifier(not.Operand))
	}
	fold, ok := condition.(*syntax.Reduce)
	if !ok {
		return condition
	}
	initial, isLiteral := fold.Initial.(*syntax.Literal)
	step, isJunction := fold.Step.(*syntax.Logical)
	if !isLiteral || !isJunction || step.Op == syntax.Xor || initial.Value.Kind() != schema.KindBool || initial.Value.Bool() != (step.Op == syntax.And) {
		return condition
	}
	tests := slices.DeleteFunc(slices.Clone(step.Operands), func(e syntax.Expr) bool { return syntax.NameOf(e) == fold.Accumulator })
	where := syntax.Expr(&syntax.Logical{Pos: step.Pos, Op: step.Op, Operands: tests})
	if len(tests) != len(step.Operands)-1 || plan.Reads(where, fold.Accumulator) {
		return condition
	}
	if len(tests) == 1 {
		where = tests[0]
	}
	if step.Op == syntax.And {
		return &syntax.Quantifier{Pos: fold.Pos, Op: syntax.All, Iteration: fold.Iteration, Where: where}
	}
	return &syntax.Quantifier{Pos: fold.Pos, Op: syntax.Any, Iteration: fold.Iteration, Where: where}
}

// keeps returns the condition of a comprehension, with false in the place of null.
func keeps(list *syntax.ListComprehension) syntax.Expr {
	return &syntax.Call{Pos: list.Pos, Name: "coalesce", Args: []syntax.Expr{list.Where, &syntax.Literal{Value: schema.BoolValue(false)}}}
}

func (s *steered) isSizeOf(e, list syntax.Expr) bool {
	return s.isSameLength(e, &syntax.Call{Name: "size", Args: []syntax.Expr{list}})
}

func filterIn(e syntax.Expr) *syntax.ListComprehension {
	if kept, ok := e.(*syntax.ListComprehension); ok && kept.Where != nil {
		return kept
	}
	return nil
}

// emptyListIn returns the [x IN list WHERE ...] that a condition requires to be empty, or nil.
func (s *steered) emptyListIn(condition syntax.Expr) *syntax.ListComprehension {
	if kept := filterIn(syntax.ArgumentOf(condition, "isEmpty")); kept != nil {
		return kept
	}
	comparisons, _ := inequalitiesIn(condition)
	for _, sides := range comparisons {
		if sides.Right == nil {
			break
		}
		if list, ok := sides.Right.(*syntax.List); ok && len(list.Items) == 0 && sides.Op == schema.OpEqual {
			return filterIn(sides.Left)
		}
		n, ok := s.smallInteger(sides.Right)
		if ok && (n == 0 && (sides.Op == schema.OpEqual || sides.Op == schema.OpLessOrEqual) || n == 1 && sides.Op == schema.OpLess) {
			return filterIn(syntax.ArgumentOf(sides.Left, "size"))
		}
	}
	return nil
}

// peel turns a test of the items of a list that is made from a path's elements into a test of those.
func (s *steered) peel(list syntax.Expr, test *plan.ElementTest) (l elements, ok bool) {
	if l, ok = s.elementsIn(list); ok {
		test.Window = plan.Whole
		return l, true
	}
	if inner := syntax.ArgumentOf(list, "reverse"); inner != nil {
		l, ok = s.peel(inner, test)
		l.reversed = !l.reversed
		return l, ok
	}
	if inner := syntax.ArgumentOf(list, "tail"); inner != nil {
		list = &syntax.Slice{Subject: inner, From: &syntax.Literal{Value: schema.IntValue(1)}}
	}
	switch list := list.(type) {
	case *syntax.ListComprehension:
		test.Variable, test.Condition = list.Variable, throughComprehension(list, test)
		return s.peel(list.List, test)
	case *syntax.Slice:
		if l, ok = s.peel(list.Subject, test); ok && keepsPositions(list.Subject) {
			if test.Window, ok = l.oriented(test.Window); ok {
				test.Window, ok = s.narrowed(test.Window, list, l)
			}
			if ok {
				test.Window, ok = l.oriented(test.Window)
			}
			return l, ok
		}
	}
	return l, false
}

// oriented turns a window of the path into one of the list, or back. Of a reversed list it knows those that trim the ends.
func (l elements) oriented(w plan.Window) (_ plan.Window, ok bool) {
	if first, last, trims := w.Margins(); l.reversed {
		return plan.Trimmed(last, first), trims
	}
	return w, true
}

// throughComprehension returns a test of a comprehension's items as one of the items that it is made from.
func throughComprehension(list *syntax.ListComprehension, test *plan.ElementTest) syntax.Expr {
	item := list.Result
	if item == nil {
		item = &syntax.Variable{Pos: list.Pos, Name: list.Variable}
	}
	each := syntax.Iteration{Variable: test.Variable, List: &syntax.List{Items: []syntax.Expr{item}}}
	holds := syntax.Expr(&syntax.Quantifier{Pos: list.Pos, Op: syntax.All, Iteration: each, Where: test.Condition})
	if list.Where == nil {
		return holds
	}
	return &syntax.Case{Pos: list.Pos, Branches: []syntax.Branch{{When: list.Where, Then: holds}}, Else: &syntax.Literal{Value: schema.BoolValue(true)}}
}

// keepsPositions reports whether a list that peel accepts has had no element filtered out.
func keepsPositions(list syntax.Expr) bool {
	switch list := list.(type) {
	case *syntax.ListComprehension:
		return list.Where == nil && keepsPositions(list.List)
	case *syntax.Slice:
		return keepsPositions(list.Subject)
	case *syntax.Call:
		return keepsPositions(list.Args[0])
	}
	return true
}

// narrowed returns the window that a slice leaves of another. Of slices of slices it knows those that trim the ends.
func (s *steered) narrowed(outer plan.Window, slice *syntax.Slice, l elements) (w plan.Window, ok bool) {
	position := func(e syntax.Expr, absent int) (int, bool) {
		if e == nil {
			return absent, true
		}
		if n, ok := s.smallInteger(e); ok || outer != plan.Whole {
			return n, ok
		}
		return s.fromEnd(e, l)
	}
	from, hasFrom := position(slice.From, plan.Whole.From)
	to, hasTo := position(slice.To, plan.Whole.To)
	if w = (plan.Window{From: from, To: to}); outer == plan.Whole || !hasFrom || !hasTo {
		return w, hasFrom && hasTo && from != plan.Whole.To
	}
	first, last, trims := w.Margins()
	outerFirst, outerLast, outerTrims := outer.Margins()
	return plan.Trimmed(first+outerFirst, last+outerLast), trims && outerTrims
}

// fromEnd recognises a position in a list that is written with the path's length.
func (s *steered) fromEnd(e syntax.Expr, l elements) (position int, ok bool) {
	position, isWhole, ok := s.lengthIn(e)
	if l.ofNodes {
		position--
	}
	if position >= 0 {
		return plan.Whole.To, ok && isWhole
	}
	// Further from the end, a short path would make it negative, and so count from the end once more.
	return position, ok && isWhole && position == -1
}

// itemsIn replaces by one variable each item of the path's elements that at accepts. It fails unless they are of one list.
func (s *steered) itemsIn(condition syntax.Expr, at func(position syntax.Expr) bool) (test plan.ElementTest, l elements, ok bool) {
	test.Variable = s.Declare("item", expr.Any)
	var lists []elements
	test.Condition = syntax.Rewrite(condition, func(e syntax.Expr) syntax.Expr {
		item, isItem := e.(*syntax.Index)
		for function, position := range map[string]int64{"head": 0, "last": -1} {
			if list := syntax.ArgumentOf(e, function); list != nil {
				item, isItem = &syntax.Index{Subject: list, Index: &syntax.Literal{Value: schema.IntValue(position)}}, true
			}
		}
		if !isItem {
			return e
		}
		if l, ok := s.elementsIn(item.Subject); ok && l.isWhole && at(item.Index) {
			lists = append(lists, l)
			return &syntax.Variable{Pos: e.Position(), Name: test.Variable}
		}
		return e
	})
	if lists = slices.Compact(lists); len(lists) != 1 {
		return test, l, false
	}
	test.OfNodes = lists[0].ofNodes
	return test, lists[0], true
}

// oneElementIn recognises a condition on the element at one position, such as nodes(p)[1] or last(r).
func (s *steered) oneElementIn(condition syntax.Expr) (test plan.ElementTest, ok bool) {
	var positions []int
	test, _, ok = s.itemsIn(condition, func(position syntax.Expr) bool {
		n, ok := s.smallInteger(position)
		positions = append(positions, n)
		return ok
	})
	if positions = slices.Compact(positions); !ok || len(positions) != 1 {
		return test, false
	}
	if test.Window = (plan.Window{From: positions[0], To: positions[0] + 1}); positions[0] == -1 {
		test.Window.To = plan.Whole.To
	}
	return test, true
}

// byPositionIn recognises all(i IN range(0, size(r) - 1) WHERE ... r[i] ...).
func (s *steered) byPositionIn(each *syntax.Quantifier) (test plan.ElementTest, ok bool) {
	positions, isCall := each.List.(*syntax.Call)
	if !isCall || positions.Name != "range" || len(positions.Args) != 2 {
		return test, false
	}
	test, l, ok := s.itemsIn(each.Where, func(position syntax.Expr) bool { return syntax.NameOf(position) == each.Variable })
	first, isConstant := s.smallInteger(positions.Args[0])
	last, isWhole, isLength := s.lengthIn(positions.Args[1])
	if !l.ofNodes {
		last++
	}
	test.Window = plan.Trimmed(first, -last)
	return test, ok && isConstant && isLength && isWhole && first >= 0 && last <= 0 && !plan.Reads(test.Condition, each.Variable)
}
