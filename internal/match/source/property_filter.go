package source

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
)

// propertyFilter tests the records of nodes. It makes plain comparisons itself, on one look-up of
// the record, and leaves other conditions to compiled expressions.
type propertyFilter struct {
	run         *Run
	conditions  []schema.Condition
	comparisons []comparison
	rest        func(schema.Value) bool // nil if there are no others
}

type comparison struct {
	*schema.Condition
	property uint32
	operand  schema.Value
}

func (b *Binding) propertyFilter(variable string, conditions []schema.Condition) *propertyFilter {
	s := &propertyFilter{run: b.Run, conditions: conditions}
	var rest []schema.Condition
	for _, c := range conditions {
		if id, known := b.Run.Tx.PropertyNames().ID(c.Property); known && c.Expression == "" && c.Op != schema.OpIn && c.Property != schema.KeyProperty {
			s.comparisons = append(s.comparisons, comparison{Condition: &c, property: id})
		} else {
			rest = append(rest, c)
		}
	}
	s.rest = b.test(variable, rest)
	return s
}

func (s *propertyFilter) Keep(buf *[]uint32, ids []uint32) []uint32 {
	const group = 32
	for i := range s.comparisons {
		s.comparisons[i].operand = s.comparisons[i].Operand(s.run.Env.Params)
	}
	kept := match.Buffer(buf, len(ids))[:0]
	for some := range slices.Chunk(ids, group) {
		if match.Scattered(some) {
			s.run.Tx.PrefetchNodes(some)
		}
		for _, id := range some {
			if !s.run.Meter.Stop(4) && s.compares(id) && (s.rest == nil || s.rest(schema.NodeValue(id))) {
				kept = append(kept, id)
			}
		}
	}
	return kept
}

func (s *propertyFilter) compares(id uint32) bool {
	if len(s.comparisons) == 0 {
		return true
	}
	s.run.Meter.Records++
	properties := s.run.paced(s.run.Tx.Node(id).Properties())
	var value schema.Value
	for i := range s.comparisons {
		c := &s.comparisons[i]
		if i == 0 || c.property != s.comparisons[i-1].property {
			value = properties.GetByID(c.property)
		}
		if !(schema.Metered{Meter: &s.run.Env}).Apply(c.Op, value, c.operand).Bool() {
			return false
		}
	}
	return true
}
