package index

import (
	"slices"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/internal/ordered"
	"github.com/gstore-db/gstore/schema"
)

// rangeLookup finds the candidates of a node in a range of any ordered index, or of the keys. It has no bound. It serves the
// simulation modes, whose patterns are matched whole, so that no seek can come before them.
type rangeLookup struct {
	order *ordered.Index
	known schema.PatternNode
	// Of the conditions in its tuple and its ranges only the operands count. ops has the comparison for each of the ranges.
	operands lookup
	ops      []ordered.Op
}

// rangeLookupsOf returns the narrowest range of each order that the conditions of a node restrict.
func rangeLookupsOf(node *schema.PatternNode, all []*Index) (lookups []*rangeLookup) {
	orders := []*ordered.Index{ordered.Keys}
	for _, x := range all {
		if x.order != nil && x.order.Kind == ordered.Nodes && x.counts(node) {
			orders = append(orders, x.order)
		}
	}
	for _, order := range orders {
		s := &rangeLookup{order: order}
		if s.restrict(node); s.known.Conditions != nil {
			lookups = append(lookups, s)
		}
		if order.Label != "" {
			s.known.Labels = []string{order.Label}
		}
	}
	return lookups
}

func (s *rangeLookup) restrict(node *schema.PatternNode) {
	for _, property := range s.order.Properties {
		if equal := equalities(node, []string{property}); equal != nil {
			s.operands.tuple, s.known.Conditions = append(s.operands.tuple, equal[0]), append(s.known.Conditions, *equal[0])
			continue
		}
		for _, c := range node.Conditions {
			if test, op, ok := rangeTestOf(c); ok && test.Property == property {
				s.operands.ranges, s.ops, s.known.Conditions = append(s.operands.ranges, &test), append(s.ops, op), append(s.known.Conditions, c)
			}
		}
		return
	}
}

// rangeTestOf recognises a limit of a range, or STARTS WITH a literal or a parameter. It returns the property and the operand.
func rangeTestOf(c schema.Condition) (test schema.Condition, op ordered.Op, ok bool) {
	if c.Expression == "" {
		op, ok = rangeOps[c.Op]
		return c, op, ok
	}
	tree, _ := syntax.ParseExpr(c.Expression) // whoever compiles it reports a fault
	prefix, ok := tree.(*syntax.Binary)
	if !ok || prefix.Op != syntax.StartsWith {
		return test, op, false
	}
	property, ok := prefix.Left.(*syntax.Property)
	if !ok || syntax.NameOf(property.Subject) != schema.Self {
		return test, op, false
	}
	switch operand := prefix.Right.(type) {
	case *syntax.Literal:
		return schema.Condition{Property: property.Name, Value: operand.Value}, ordered.StartsWith, true
	case *syntax.Parameter:
		return schema.Condition{Property: property.Name, Param: operand.Name}, ordered.StartsWith, true
	}
	return test, op, false
}

func (s *rangeLookup) values(params schema.Params) *ordered.Range {
	var r ordered.Range
	for _, c := range s.operands.tuple {
		r.Equal = append(r.Equal, c.Operand(params))
	}
	for i, c := range s.operands.ranges {
		r.Tests = append(r.Tests, ordered.Test{Op: s.ops[i], Value: c.Operand(params)})
	}
	return &r
}

// expected returns about how many candidates it finds. It asks the index, unless an operand has no value yet.
func (s *rangeLookup) expected(run *source.Run, varies func(param string) bool) float64 {
	if slices.ContainsFunc(slices.Concat(s.operands.tuple, s.operands.ranges), func(c *schema.Condition) bool { return varies(c.Param) }) {
		return float64(s.order.Size(run.Tx).Entries) / float64(2*len(s.known.Conditions)+1)
	}
	return float64(max(1, new(ordered.Cursor).Estimate(run.Tx, s.order, s.values(run.Env.Params))))
}

// rangeOrigin is [Origin] among the ranges. It is nil unless one has fewer than least candidates.
func rangeOrigin(b *source.Binding, u int, all []*Index, varies func(param string) bool, least float64) (*source.Lookup, string) {
	var best *rangeLookup
	for _, s := range rangeLookupsOf(&b.Nodes[u], all) {
		if size := s.expected(b.Run, varies); size < least {
			best, least = s, size
		}
	}
	if best == nil {
		return nil, ""
	}
	return b.Lookup(best.known, least, &finder{lookup: &best.operands, inRange: best, run: b.Run}), best.order.Title
}
