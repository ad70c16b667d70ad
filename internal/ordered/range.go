package ordered

import (
	"bytes"
	"encoding/binary"
	"math"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Range selects the entries for which some conditions are true, as a WHERE does. So `= null`
// selects nothing, and `> 5` only numbers other than NaN. The zero Range selects all, nulls included.
type Range struct {
	Owner uint32 // for Neighbours
	// Equal has the values that the first properties must equal.
	Equal []schema.Value
	// Tests must all hold of the next property, if there is one.
	Tests []Test
	// Backward gives the order of DESC, in which nulls come first.
	Backward bool
}

// Test compares a property with a value.
type Test struct {
	Op    Op
	Value schema.Value // ignored by the tests for null
}

// Op is a comparison that a range can hold.
type Op uint8

// The comparisons.
const (
	Less Op = iota
	LessOrEqual
	Greater
	GreaterOrEqual
	StartsWith
	IsNotNull
	IsNull
)

// bounds is the entries in [low, high). They are none unless low is less than high.
type bounds struct {
	low, high []byte
	// exact is false if some of them may fail the conditions.
	exact bool

	limit []byte // scratch
}

func (b *bounds) isEmpty() bool { return bytes.Compare(b.low, b.high) >= 0 }

func (b *bounds) clear() { b.low, b.high, b.exact = b.low[:0], b.high[:0], true }

func (b *bounds) contain(key []byte) bool {
	return bytes.Compare(b.low, key) <= 0 && bytes.Compare(key, b.high) < 0
}

// atLeast and below narrow the bounds by a key that starts after their common prefix of n bytes.
func (b *bounds) atLeast(n int, key ...byte) {
	if bytes.Compare(key, b.low[n:]) > 0 {
		b.low = append(b.low[:n], key...)
	}
}

func (b *bounds) below(n int, key ...byte) {
	if bytes.Compare(key, b.high[n:]) < 0 {
		b.high = append(b.high[:n], key...)
	}
}

// EqualsItself reports whether v = v is true. If so, just the values with the key of v equal it.
// Otherwise, as for null, NaN and the lists that hold them, none does.
func EqualsItself(v schema.Value) bool { return schema.OpEqual.Apply(v, v).Bool() }

var nanKey = schema.FloatValue(math.NaN()).AppendKey(nil)

// setForEntries makes the bounds those of a range, on the entries of an index.
func (b *bounds) setForEntries(x *Index, r *Range) {
	if b.clear(); x.Kind == Neighbours {
		b.low = binary.BigEndian.AppendUint32(b.low, r.Owner)
	}
	for _, v := range r.Equal {
		if b.low = AppendSortKey(b.low, v); !EqualsItself(v) {
			b.clear()
			return
		}
	}
	if b.high = append(b.high, b.low...); len(r.Equal) == len(x.Properties) {
		b.high = store.PastPrefix(b.high)
		return
	}
	n := len(b.low)
	b.high = append(b.high, nullTag+1)
	for _, test := range r.Tests {
		if !b.narrow(n, test) {
			b.clear()
			return
		}
	}
}

// narrow applies a test to the value after a prefix of n bytes. It reports false if no value passes.
func (b *bounds) narrow(n int, test Test) bool {
	switch v := test.Value; {
	case test.Op == IsNotNull:
		b.below(n, nullTag)
		return true
	case test.Op == IsNull:
		b.atLeast(n, nullTag)
		return true
	case test.Op == StartsWith && v.Kind() != schema.KindString:
		return false
	case v.Kind() == schema.KindList:
		b.exact = false // items of different kinds have an order, but do not compare
	case !schema.OpLessOrEqual.Apply(v, v).Bool():
		return false
	}
	b.limit = AppendSortKey(b.limit[:0], test.Value)
	key := b.limit
	b.atLeast(n, key[0])
	if b.below(n, key[0]+1); key[0] == numberTag {
		b.below(n, nanKey...)
	}
	switch test.Op {
	case Less:
		b.below(n, key...)
	case LessOrEqual:
		b.below(n, store.PastPrefix(key)...)
	case Greater:
		b.atLeast(n, store.PastPrefix(key)...)
	case GreaterOrEqual:
		b.atLeast(n, key...)
	default:
		const terminatorSize = 2
		key = key[:len(key)-terminatorSize]
		b.atLeast(n, key...)
		b.below(n, store.PastPrefix(key)...)
	}
	return true
}

// setForKeys makes the bounds those of a range, on the keys of nodes as they are stored.
func (b *bounds) setForKeys(r *Range) {
	b.clear()
	b.high = append(b.high, pastAllKeys...)
	for _, v := range r.Equal {
		b.narrowKeys(Test{GreaterOrEqual, v})
		b.narrowKeys(Test{LessOrEqual, v})
	}
	for _, test := range r.Tests {
		b.narrowKeys(test)
	}
}

func (b *bounds) narrowKeys(test Test) {
	if test.Op == IsNotNull {
		return
	}
	if test.Op == IsNull || test.Value.Kind() != schema.KindString {
		b.clear()
		return
	}
	b.limit = append(append(b.limit[:0], test.Value.Text()...), 0)
	key, next := b.limit[:len(b.limit)-1], b.limit
	switch test.Op {
	case Less:
		b.below(0, key...)
	case LessOrEqual:
		b.below(0, next...)
	case Greater:
		b.atLeast(0, next...)
	case GreaterOrEqual:
		b.atLeast(0, key...)
	default:
		b.atLeast(0, key...)
		b.below(0, store.PastPrefix(key)...)
	}
}

// overlap reports whether bounds on one value may hold a key with this first byte.
func (b *bounds) overlap(tag byte) bool {
	return bytes.Compare(b.low, []byte{tag + 1}) < 0 && bytes.Compare([]byte{tag}, b.high) < 0
}
