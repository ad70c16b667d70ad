package physical

import (
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// HashJoin extends each row by those matches of a part of a pattern that have equal keys. Its inner
// pipeline finds all of them, once for as long as the graph stays the same.
type HashJoin struct {
	// Probe reads the row and Build the matches. Conditions are the equalities between them.
	Probe, Build, Conditions []syntax.Expr
	MayFail                  bool
}

func (h *HashJoin) String() string { return "hash join on " + plan.Conjunction(h.Conditions) }

// Expressions implements [Step].
func (h *HashJoin) Expressions() []*syntax.Expr { return plan.PlacesOf(h.Conditions) }

// hashCost is that of computing a key, and of filing or finding it.
const hashCost = 120

// hashJoins returns s with a component joined by hashing, if equalities tie it to the row and there may be several rows.
func (pt *pattern) hashJoins(s *partial, component schema.NodeSet) []*partial {
	if pt.ForAdvice || s.single || component&s.bound != 0 {
		return nil
	}
	s = pt.check(s, 0)
	h := &HashJoin{}
	var taken []int
	for i, c := range pt.conditions {
		if s.applied[i] || c.uses.Patterns || len(c.clauses) > 1 {
			continue
		}
		for _, sides := range plan.Orientations(c.clauses[0]) {
			if sides.Op == schema.OpEqual && pt.readsOnlyRow(s, sides.Left) && pt.readsOnly(s, sides.Right, component) {
				h.Probe, h.Build, h.Conditions = append(h.Probe, sides.Left), append(h.Build, sides.Right), append(h.Conditions, c.expr)
				taken, h.MayFail = append(taken, i), h.MayFail || c.mayFail
			}
		}
	}
	if taken == nil {
		return nil
	}
	s, build := pt.priceJoin(s, component, joinOptions{independent: true})
	for _, i := range taken {
		s.applied[i] = true
	}
	building := build.Cost + build.Rows*hashCost
	s.cost, s.sunk, s.mayFail, s.boundKind = s.cost+building, s.sunk+building, s.mayFail || h.MayFail, min(s.boundKind, boundKindOf(build.Bound))
	s.multiply(h, hashCost, min(1, build.Rows)).Inner = []Pipeline{{{Step: build.Join, Rows: build.Rows}}}
	return []*partial{s}
}

// readsOnlyRow reports whether an expression reads some variables, all of which are bound.
func (pt *pattern) readsOnlyRow(s *partial, e syntax.Expr) bool {
	return len(expr.UsesOf(e).Variables) > 0 && pt.canEvaluate(s, e)
}

// readsOnly reports whether an expression reads some variables, all of which are of a component.
func (pt *pattern) readsOnly(s *partial, e syntax.Expr, component schema.NodeSet) bool {
	variables := expr.UsesOf(e).Variables
	for _, v := range variables {
		if parts := pt.unboundPartsOf(s, []string{v}); parts == 0 || parts&^component != 0 {
			return false
		}
	}
	return len(variables) > 0
}
