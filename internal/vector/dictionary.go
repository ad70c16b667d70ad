package vector

import (
	"math"
	"sync"
	"sync/atomic"

	"github.com/gstore-db/gstore/schema"
)

// The codes of [Truths]. In every dictionary the first, and no other, is null.
const (
	Null uint16 = iota
	False
	True
)

// MostCodes is the most values in a dictionary.
const MostCodes = math.MaxUint16 + 1

// Dictionary gives the values of codes. It never changes, so goroutines may share it.
type Dictionary struct {
	Values []schema.Value
	Kinds  Kinds
	// Lineage is the same for a dictionary and those that extend it, whose codes mean the same.
	Lineage uint64

	ints   func() []int64
	floats func() []float64
}

var lineages atomic.Uint64

// NewDictionary returns one that has only null.
func NewDictionary() *Dictionary {
	return (&Dictionary{Lineage: lineages.Add(1)}).Extend([]schema.Value{{}})
}

// Extend returns d with more values. It may be called only once on each dictionary.
func (d *Dictionary) Extend(more []schema.Value) *Dictionary {
	e := &Dictionary{Values: append(d.Values, more...), Kinds: d.Kinds, Lineage: d.Lineage}
	for _, v := range more {
		e.Kinds = e.Kinds.With(v)
	}
	e.ints, e.floats = unpacked(e.Values, schema.Value.Int), unpacked(e.Values, schema.Value.Float)
	return e
}

func unpacked[N int64 | float64](values []schema.Value, number func(schema.Value) N) func() []N {
	return sync.OnceValue(func() []N {
		numbers := make([]N, len(values))
		for code, v := range values {
			numbers[code] = number(v)
		}
		return numbers
	})
}

// Truths is the dictionary of conditions.
var Truths = NewDictionary().Extend([]schema.Value{schema.BoolValue(false), schema.BoolValue(true)})

// Truth returns the code of a value in [Truths], if it has one.
func Truth(v schema.Value) (code uint16, ok bool) {
	if v.Kind() != schema.KindBool {
		return Null, v.IsNull()
	}
	return TruthOf(v.Bool()), true
}

// TruthOf returns [True] or [False], with no branch.
func TruthOf(b bool) uint16 {
	code := False
	if b {
		code = True
	}
	return code
}

// Memo keeps something for each code of one dictionary at a time. What is not known yet is zero.
type Memo[T any] struct {
	lineage uint64
	byCode  []T
	rows    int
	isNew   bool
}

// For returns the memo for a coded vector, or nil while it would cost more than it has saved.
func (m *Memo[T]) For(v *Vector) []T {
	const codesPerRow = 64
	if d := v.Dictionary; d.Lineage != m.lineage {
		m.lineage, m.byCode, m.rows = d.Lineage, m.byCode[:0], 0
	}
	missing := len(v.Dictionary.Values) - len(m.byCode)
	if m.rows += len(v.Codes); missing > codesPerRow*m.rows {
		return nil
	}
	m.isNew = len(m.byCode) == 0
	m.byCode = append(m.byCode, make([]T, max(0, missing))...)
	return m.byCode
}

// IsNew reports whether the last memo that For gave was empty.
func (m *Memo[T]) IsNew() bool { return m.isNew }

// Forget empties the memo.
func (m *Memo[T]) Forget() { m.lineage = 0 }
