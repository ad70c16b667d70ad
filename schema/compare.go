package schema

import (
	"cmp"
	"math"
	"strings"
)

// Op is a comparison.
type Op uint8

// The comparisons. OpIn takes a list on its right; the null tests ignore their right side.
const (
	OpEqual Op = iota
	OpNotEqual
	OpLess
	OpLessOrEqual
	OpGreater
	OpGreaterOrEqual
	OpIn
	OpIsNull
	OpIsNotNull
)

var opNames = [...]string{"=", "<>", "<", "<=", ">", ">=", "IN", "IS NULL", "IS NOT NULL"}

// String returns the operator as a query spells it.
func (op Op) String() string {
	if int(op) >= len(opNames) {
		return "?"
	}
	return opNames[op]
}

// Apply compares a with b as openCypher does. The result is true, false or null.
// OpIn gives null if b is no list.
func (op Op) Apply(a, b Value) Value { return Metered{}.Apply(op, a, b) }

// Apply is [Op.Apply].
func (m Metered) Apply(op Op, a, b Value) Value {
	switch op {
	case OpEqual:
		return m.equal(a, b)
	case OpNotEqual:
		if eq := m.equal(a, b); !eq.IsNull() {
			return BoolValue(!eq.Bool())
		}
		return Value{}
	case OpIn:
		return m.member(a, b)
	case OpIsNull, OpIsNotNull:
		return BoolValue(a.IsNull() == (op == OpIsNull))
	default:
		return m.inequality(op, a, b)
	}
}

func (m Metered) equal(a, b Value) Value {
	switch {
	case a.IsNull() || b.IsNull():
		return Value{}
	case a.IsNumber() && b.IsNumber():
		return BoolValue(!a.isNaN() && compareNumbers(a, b) == 0)
	case a.Kind() != b.Kind():
		return BoolValue(false)
	case a.Kind() == KindList:
		x, y := a.List(), b.List()
		if len(x) != len(y) {
			return BoolValue(false)
		}
		return m.allEqual(len(x), func(i int) Value { return m.equal(x[i], y[i]) })
	case a.Kind() == KindMap:
		x, y := a.Map(), b.Map()
		if len(x) != len(y) {
			return BoolValue(false)
		}
		return m.allEqual(len(x), func(i int) Value {
			if m.compareText(x[i].Name, y[i].Name) != 0 {
				return BoolValue(false)
			}
			return m.equal(x[i].Value, y[i].Value)
		})
	}
	return BoolValue(m.Order(a, b) == 0)
}

func (m Metered) allEqual(n int, equalAt func(int) Value) Value {
	result := BoolValue(true)
	for i := 0; i < n && !m.stop(1); i++ {
		switch eq := equalAt(i); {
		case eq.IsNull():
			result = eq
		case !eq.Bool():
			return eq
		}
	}
	return result
}

func (m Metered) member(v, list Value) Value {
	if list.Kind() != KindList {
		return Value{}
	}
	result := BoolValue(false)
	for _, item := range list.List() {
		switch eq := m.equal(v, item); {
		case m.stop(1):
			return result
		case eq.IsNull():
			result = eq
		case eq.Bool():
			return eq
		}
	}
	return result
}

func (m Metered) inequality(op Op, a, b Value) Value {
	switch {
	case a.IsNumber() && b.IsNumber():
		return BoolValue(!a.isNaN() && !b.isNaN() && op.accepts(compareNumbers(a, b)))
	case a.Kind() != b.Kind() || a.IsNull() || a.Kind() > KindList:
		return Value{}
	case a.Kind() == KindList:
		x, y := a.List(), b.List()
		for i := 0; i < min(len(x), len(y)) && !m.stop(1); i++ {
			if !m.equal(x[i], y[i]).Bool() {
				return m.inequality(op, x[i], y[i])
			}
		}
		return BoolValue(op.accepts(cmp.Compare(len(x), len(y))))
	}
	return BoolValue(op.accepts(m.Order(a, b)))
}

func (op Op) accepts(sign int) bool {
	switch {
	case sign < 0:
		return op == OpLess || op == OpLessOrEqual
	case sign > 0:
		return op == OpGreater || op == OpGreaterOrEqual
	}
	return op == OpLessOrEqual || op == OpGreaterOrEqual
}

// kindRanks is openCypher's order between values of different types.
var kindRanks = [...]uint8{
	KindMap: 1, KindNode: 2, KindEdge: 3, KindList: 4, KindPath: 5, KindDateTime: 6,
	KindDate: 7, KindString: 8, KindBool: 9, KindInt: 10, KindFloat: 10, KindNull: 11,
}

// Order is the total order of ORDER BY. It returns 0 for the values that DISTINCT
// takes as one: 1 and 1.0, two NaNs, two nulls.
func Order(a, b Value) int { return Metered{}.Order(a, b) }

// Order is the function [Order].
func (m Metered) Order(a, b Value) int {
	if c := cmp.Compare(kindRanks[a.Kind()], kindRanks[b.Kind()]); c != 0 {
		return c
	}
	switch a.Kind() {
	case KindInt, KindFloat:
		return compareNumbers(a, b)
	case KindString:
		if a.word < bytesPerUnit {
			return strings.Compare(a.Text(), b.Text())
		}
		return m.compareText(a.Text(), b.Text())
	case KindList, KindPath:
		x, y := a.List(), b.List()
		return m.compareItems(len(x), len(y), func(i int) int { return m.Order(x[i], y[i]) })
	case KindMap:
		x, y := a.Map(), b.Map()
		return m.compareItems(len(x), len(y), func(i int) int {
			return cmp.Or(m.compareText(x[i].Name, y[i].Name), m.Order(x[i].Value, y[i].Value))
		})
	default:
		return cmp.Or(cmp.Compare(int64(a.word), int64(b.word)), cmp.Compare(a.small, b.small), cmp.Compare(int32(a.head), int32(b.head)))
	}
}

func (v Value) isNaN() bool { return v.Kind() == KindFloat && math.IsNaN(v.Float()) }

// compareNumbers is exact also beyond 2^53, and puts NaN last.
func compareNumbers(a, b Value) int {
	switch aNaN, bNaN := a.isNaN(), b.isNaN(); {
	case a.Kind() == KindInt && b.Kind() == KindInt:
		return cmp.Compare(a.Int(), b.Int())
	case aNaN && bNaN:
		return 0
	case aNaN:
		return 1
	case bNaN:
		return -1
	}
	return cmp.Or(cmp.Compare(a.Float(), b.Float()), cmp.Compare(a.roundingError(), b.roundingError()))
}

// roundingError is what an integer loses in Float: at most 512 either way.
func (v Value) roundingError() int64 {
	if v.Kind() != KindInt {
		return 0
	}
	if f := v.Float(); f < 1<<63 {
		return v.Int() - int64(f)
	}
	return v.Int() - math.MaxInt64 - 1
}
