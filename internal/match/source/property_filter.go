package source

import (
	"slices"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// propertyFilter tests the records of nodes. It makes plain comparisons itself, on one look-up of
// the record, and leaves other conditions to compiled expressions.
type propertyFilter struct {
	run         *Run
	conditions  []schema.Condition
	comparisons []comparison
	rest        func(schema.Value) bool // nil if there are no others
	// The same two, for many nodes at once.
	compareAll, testAll *batchFilter
}

type comparison struct {
	*schema.Condition
	property uint32
	operand  schema.Value
}

func (b *Binding) propertyFilter(variable string, conditions []schema.Condition) *propertyFilter {
	s := &propertyFilter{run: b.Run, conditions: conditions}
	var plain, rest []schema.Condition
	for _, c := range conditions {
		if id, known := b.Run.Tx.PropertyNames().ID(c.Property); known && c.Expression == "" && c.Op != schema.OpIn && c.Property != schema.KeyProperty {
			s.comparisons, plain = append(s.comparisons, comparison{Condition: &c, property: id}), append(plain, c)
		} else {
			rest = append(rest, c)
		}
	}
	s.rest, s.compareAll, s.testAll = b.test(variable, rest), b.batchFilter(plain), b.batchFilter(rest)
	return s
}

func (s *propertyFilter) Keep(buf *[]uint32, ids []uint32) []uint32 {
	kept := match.Buffer(buf, len(ids))[:0]
	for some := range slices.Chunk(ids, match.ChunkSize) {
		records, compared, passed := s.run.Meter.Records, false, false
		if len(some) >= LeastBatch && !s.run.Meter.Stop(len(some)) {
			if left, ok := s.compareAll.keep(some); ok {
				// However many comparisons there are, they count as one look-up of a record.
				s.run.Meter.Records = min(s.run.Meter.Records, records+int64(len(some)))
				some, compared = left, true
				if left, passed = s.testAll.keep(left); passed {
					kept = append(kept, left...)
				}
			}
		}
		if !passed {
			kept = s.appendEach(kept, some, compared)
		}
	}
	return kept
}

// appendEach appends the nodes that pass, taking one at a time.
func (s *propertyFilter) appendEach(kept, ids []uint32, compared bool) []uint32 {
	const group = 32
	for i := range s.comparisons {
		s.comparisons[i].operand = s.comparisons[i].Operand(s.run.Env.Params)
	}
	for some := range slices.Chunk(ids, group) {
		if match.Scattered(some) {
			s.run.prefetchNodes(some)
		}
		for _, id := range some {
			if !s.run.Meter.Stop(4) && (compared || s.compares(id)) && (s.rest == nil || s.rest(schema.NodeValue(id))) {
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
	var properties store.Properties
	var value schema.Value
	cached := true
	for i := range s.comparisons {
		c := &s.comparisons[i]
		if i == 0 || c.property != s.comparisons[i-1].property {
			if cached {
				if value, cached = s.run.Tx.Columns().Node(id, c.property); !cached {
					properties = s.run.paced(s.run.Tx.Node(id).Properties())
				}
			}
			if s.run.readsColumns = cached; !cached {
				value = properties.GetByID(c.property)
			}
		}
		if !(schema.Metered{Meter: &s.run.Env}).Apply(c.Op, value, c.operand).Bool() {
			return false
		}
	}
	return true
}
