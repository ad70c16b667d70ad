package operator

import (
	"time"

	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/internal/vector"
)

// measure wraps the operators of one step, the last of which gives its rows.
func (b *builder) measure(operators []operator, profile *physical.Profile) {
	for i, op := range operators {
		operators[i] = &measured{operator: op, x: b.execution, profile: profile, isLast: i == len(operators)-1}
	}
}

// measured adds what an operator does to the profile of its step.
type measured struct {
	operator
	x       *execution
	profile *physical.Profile
	isLast  bool
}

// since adds the time and the work since they were as given.
func (m *measured) since(began time.Time, work int64) {
	m.profile.Elapsed += time.Since(began)
	m.profile.Work += m.x.Work() - work
}

func (m *measured) accept(count uint64) error {
	defer m.since(time.Now(), m.x.Work())
	return m.operator.accept(count)
}

func (m *measured) acceptBatch(b *vector.Batch) (bool, error) {
	defer m.since(time.Now(), m.x.Work())
	if op, ok := m.operator.(batchOperator); ok {
		return op.acceptBatch(b)
	}
	return false, nil
}

func (m *measured) end() error {
	defer m.since(time.Now(), m.x.Work())
	return m.operator.end()
}

func (m *measured) next() (uint64, error) {
	defer m.since(time.Now(), m.x.Work())
	count, err := m.operator.next()
	counts := []uint64{count}
	if m.x.emitted != nil {
		counts = m.x.emitted.Counts
	}
	if count > 0 {
		m.profile.Work += int64(len(counts)) // the pipeline counts the rows once this has returned
	}
	for i := 0; m.isLast && i < len(counts); i++ {
		m.profile.Rows = saturate.Add(m.profile.Rows, counts[i])
	}
	return count, err
}
