package rule

import (
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// This file recognises, for steer_paths, the wordings of a limit on a path's length.

// takeLengthTest reports whether the segment now stands in for the condition.
func (s *steered) takeLengthTest(condition syntax.Expr) bool {
	s.Length = s.lengthsAllowed(condition)
	test, exact, ok := s.lengthTestIn(condition)
	if !ok {
		return false
	}
	if _, isConstant := s.constantOperand(&test); isConstant {
		return exact
	}
	if exact && !s.ValueMayFail(test.Operand) {
		test.Replaces = condition
	}
	s.LengthTests = append(s.LengthTests, test)
	return test.Replaces != nil
}

// lengthsAllowed returns the least and the most edges that the constants in a condition leave the segment.
func (s *steered) lengthsAllowed(condition syntax.Expr) syntax.Length {
	if junction, ok := condition.(*syntax.Logical); ok && junction.Op != syntax.Xor {
		allowed := s.lengthsAllowed(junction.Operands[0])
		for _, operand := range junction.Operands[1:] {
			if l := s.lengthsAllowed(operand); junction.Op == syntax.And {
				allowed = syntax.Length{Min: max(allowed.Min, l.Min), Max: min(allowed.Max, l.Max)}
			} else {
				allowed = syntax.Length{Min: min(allowed.Min, l.Min), Max: max(allowed.Max, l.Max)}
			}
		}
		return syntax.Length{Min: max(allowed.Min, s.Length.Min), Max: allowed.Max}
	}
	if test, _, ok := s.lengthTestIn(condition); ok {
		if v, isConstant := s.constantOperand(&test); isConstant {
			return test.Narrow(s.Length, v)
		}
	}
	return s.Length
}

func (s *steered) constantOperand(test *plan.LengthTest) (v schema.Value, ok bool) {
	v, ok = s.Constant(test.Operand)
	return v, ok && (test.Op != schema.OpIn || v.Kind() == schema.KindList)
}

// lengthTestIn recognises a condition that holds only if the segment's length passes a test. It is exact if that is also enough.
func (s *steered) lengthTestIn(condition syntax.Expr) (test plan.LengthTest, exact, ok bool) {
	comparisons, negated := inequalitiesIn(condition)
	for _, sides := range comparisons {
		offset, isWhole, ok := s.lengthIn(sides.Left)
		if !ok || sides.Right == nil || sides.Op == schema.OpNotEqual || !s.isIndependent(sides.Right) || expr.UsesOf(sides.Right).Patterns {
			continue
		}
		test = plan.LengthTest{Offset: offset, Op: sides.Op, Operand: sides.Right, PassesNaN: negated}
		if !isWhole && test.Op == schema.OpEqual {
			test.Op = schema.OpLessOrEqual
		}
		// The other parts of a path may make up any length.
		if isWhole || test.Op == schema.OpLess || test.Op == schema.OpLessOrEqual {
			return test, isWhole && sides.Op != schema.OpIn, true
		}
	}
	return test, false, false
}

// inequalitiesIn is [plan.Orientations] that also reads NOT a < b as a >= b, which differs only for NaN.
func inequalitiesIn(condition syntax.Expr) (all []plan.Sides, negated bool) {
	not, ok := condition.(*syntax.Unary)
	if !ok || not.Op != syntax.Not {
		return plan.Orientations(condition), false
	}
	opposites := map[schema.Op]schema.Op{
		schema.OpLess: schema.OpGreaterOrEqual, schema.OpLessOrEqual: schema.OpGreater,
		schema.OpGreater: schema.OpLessOrEqual, schema.OpGreaterOrEqual: schema.OpLess,
	}
	for _, sides := range plan.Orientations(not.Operand) {
		if sides.Op, ok = opposites[sides.Op]; ok {
			all = append(all, sides)
		}
	}
	return all, true
}

// sizeIn recognises length(p) and the size of its elements. That is the segment's length plus offset, or at least that if it is not whole.
func (s *steered) sizeIn(e syntax.Expr) (offset int, isWhole, ok bool) {
	l, ok := s.pathIn(syntax.ArgumentOf(e, "length"))
	if !ok {
		l, ok = s.elementsIn(syntax.ArgumentOf(e, "size"))
	}
	if l.ofNodes {
		l.more++
	}
	return l.more, l.isWhole, ok
}

// lengthIn is sizeIn with constants added or taken off.
func (s *steered) lengthIn(e syntax.Expr) (offset int, isWhole, ok bool) {
	sum, isSum := e.(*syntax.Arithmetic)
	if !isSum {
		return s.sizeIn(e)
	}
	if _, isSmall := s.smallInteger(sum.First); isSmall && sum.Steps[0].Op == syntax.Add {
		steps := append([]syntax.Step{{Op: syntax.Add, Operand: sum.First}}, sum.Steps[1:]...)
		sum = &syntax.Arithmetic{First: sum.Steps[0].Operand, Steps: steps}
	}
	offset, isWhole, ok = s.lengthIn(sum.First)
	for _, step := range sum.Steps {
		n, isSmall := s.smallInteger(step.Operand)
		if ok = ok && isSmall && (step.Op == syntax.Add || step.Op == syntax.Subtract); step.Op == syntax.Subtract {
			n = -n
		}
		offset += n
	}
	return offset, isWhole, ok
}

func (s *steered) smallInteger(e syntax.Expr) (n int, ok bool) {
	const most = 1 << 16
	v, ok := s.Constant(e)
	return int(v.Int()), ok && v.Kind() == schema.KindInt && -most < v.Int() && v.Int() < most
}

// isSameLength reports whether two expressions are the segment's length plus the same number.
func (s *steered) isSameLength(a, b syntax.Expr) bool {
	first, firstIsWhole, firstOK := s.lengthIn(a)
	second, secondIsWhole, secondOK := s.lengthIn(b)
	return firstOK && secondOK && firstIsWhole && secondIsWhole && first == second
}
