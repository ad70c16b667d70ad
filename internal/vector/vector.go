package vector

import (
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// Form says which field of a [Vector] has its values.
type Form uint8

// The forms.
const (
	Constant Form = iota
	Nodes
	Edges
	Ints
	Floats
	Coded
	Values
)

// Vector is one value for each row of a batch. It keeps the room of the forms that it had before.
type Vector struct {
	Form     Form
	Constant schema.Value
	Nodes    []uint32
	Edges    []schema.EdgeID
	Ints     []int64
	Floats   []float64
	// Nulls marks the Ints or Floats that are null. Such an integer is 0. It is empty if none is.
	Nulls      []bool
	Codes      []uint16
	Dictionary *Dictionary
	Values     []schema.Value
}

// Resize sets the length of *s. It keeps what that held, and what it gains is undefined.
func Resize[T any](s *[]T, n int) []T {
	if cap(*s) < n {
		*s = slices.Grow((*s)[:cap(*s)], n-cap(*s))
	}
	*s = (*s)[:n]
	return *s
}

// Fits reports whether a vector that is not constant may hold v.
func Fits(v schema.Value) bool {
	kind := v.Kind()
	return kind != schema.KindList && kind != schema.KindMap && kind != schema.KindPath
}

// ShortText is the most bytes of a text that is kept and compared with no charge and no work. The cache, the
// expressions and the operators must agree on it, or work would depend on what is cached.
const ShortText = 256

// IsSmall reports whether v fits a vector, and is no longer than [ShortText].
func IsSmall(v schema.Value) bool { return Fits(v) && len(v.Text()) <= ShortText }

// SetConstant makes v the same in all rows.
func (v *Vector) SetConstant(value schema.Value) *Vector {
	v.Form, v.Constant = Constant, value
	return v
}

// MakeInts returns room for n integers, none of them null.
func (v *Vector) MakeInts(n int) []int64 {
	v.Form, v.Nulls = Ints, v.Nulls[:0]
	return Resize(&v.Ints, n)
}

// MakeFloats returns room for n floats, none of them null.
func (v *Vector) MakeFloats(n int) []float64 {
	v.Form, v.Nulls = Floats, v.Nulls[:0]
	return Resize(&v.Floats, n)
}

// MakeCodes returns room for n codes.
func (v *Vector) MakeCodes(n int, d *Dictionary) []uint16 {
	v.Form, v.Dictionary = Coded, d
	return Resize(&v.Codes, n)
}

// MakeValues returns room for n values.
func (v *Vector) MakeValues(n int) []schema.Value {
	v.Form = Values
	return Resize(&v.Values, n)
}

// SetNull makes one of the numbers null.
func (v *Vector) SetNull(i int) {
	n := len(v.Floats)
	if v.Form == Ints {
		n, v.Ints[i] = len(v.Ints), 0
	}
	if len(v.Nulls) == 0 {
		clear(Resize(&v.Nulls, n))
	}
	v.Nulls[i] = true
}

// Release lets go of what the values refer to.
func (v *Vector) Release() {
	clear(v.Values[:cap(v.Values)])
	v.Form, v.Constant, v.Dictionary = Constant, schema.Value{}, nil
}

// IsNull reports whether a number is marked as null.
func (v *Vector) IsNull(i int) bool { return i < len(v.Nulls) && v.Nulls[i] }

// At returns the value of a row.
func (v *Vector) At(i int) schema.Value {
	switch v.Form {
	case Constant:
		return v.Constant
	case Nodes:
		return schema.NodeValue(v.Nodes[i])
	case Edges:
		return schema.EdgeValue(v.Edges[i])
	case Coded:
		return v.Dictionary.Values[v.Codes[i]]
	case Values:
		return v.Values[i]
	case Ints:
		if !v.IsNull(i) {
			return schema.IntValue(v.Ints[i])
		}
	case Floats:
		if !v.IsNull(i) {
			return schema.FloatValue(v.Floats[i])
		}
	}
	return schema.Value{}
}

func take[T any](dst *[]T, from []T, rows []uint32) {
	to := Resize(dst, len(rows))
	for i, row := range rows {
		to[i] = from[row]
	}
}

// Take makes v some rows of another vector. That may be v itself if the rows ascend.
func (v *Vector) Take(from *Vector, rows []uint32) {
	switch v.Form = from.Form; from.Form {
	case Constant:
		v.Constant = from.Constant
	case Nodes:
		take(&v.Nodes, from.Nodes, rows)
	case Edges:
		take(&v.Edges, from.Edges, rows)
	case Coded:
		v.Dictionary = from.Dictionary
		take(&v.Codes, from.Codes, rows)
	case Values:
		take(&v.Values, from.Values, rows)
	case Ints:
		take(&v.Ints, from.Ints, rows)
	case Floats:
		take(&v.Floats, from.Floats, rows)
	}
	if (v.Form == Ints || v.Form == Floats) && len(from.Nulls) > 0 {
		take(&v.Nulls, from.Nulls, rows)
	} else {
		v.Nulls = v.Nulls[:0]
	}
}

// Kinds is a set of kinds of values.
type Kinds uint16

// With returns k with the kind of a value.
func (k Kinds) With(v schema.Value) Kinds { return k | 1<<v.Kind() }

// Only reports whether k holds nothing but this kind and null.
func (k Kinds) Only(kind schema.Kind) bool { return k&^(1<<kind|1<<schema.KindNull) == 0 }

// Narrow gives a vector of [Values] a form with a type, if they all have one. It reports false if one of them does not fit a vector.
func (v *Vector) Narrow() bool {
	var kinds Kinds
	for i := range v.Values {
		kinds = kinds.With(v.Values[i])
	}
	switch {
	case kinds == 1<<schema.KindNode:
		v.Form = Nodes
		for i := range Resize(&v.Nodes, len(v.Values)) {
			v.Nodes[i] = v.Values[i].Node()
		}
	case kinds == 1<<schema.KindEdge:
		v.Form = Edges
		for i := range Resize(&v.Edges, len(v.Values)) {
			v.Edges[i] = v.Values[i].Edge()
		}
	case kinds.Only(schema.KindInt):
		unpack(v, v.MakeInts(len(v.Values)), schema.Value.Int)
	case kinds.Only(schema.KindFloat):
		unpack(v, v.MakeFloats(len(v.Values)), schema.Value.Float)
	}
	return kinds&(1<<schema.KindList|1<<schema.KindMap|1<<schema.KindPath) == 0
}

func unpack[N int64 | float64](v *Vector, to []N, number func(schema.Value) N) {
	for i, value := range v.Values {
		if to[i] = number(value); value.IsNull() {
			v.SetNull(i)
		}
	}
}

// Numbers returns the n values of v as [Ints] or [Floats], in room unless they are so already. It is nil if they are not all of one of those kinds, or null.
func (v *Vector) Numbers(room *Vector, n int) *Vector {
	switch {
	case v.Form == Ints || v.Form == Floats:
		return v
	case v.Form == Constant && v.Constant.Kind() == schema.KindInt:
		Fill(room.MakeInts(n), v.Constant.Int())
	case v.Form == Constant && v.Constant.Kind() == schema.KindFloat:
		Fill(room.MakeFloats(n), v.Constant.Float())
	case v.Form == Coded && v.Dictionary.Kinds.Only(schema.KindInt):
		decode(room, room.MakeInts(n), v.Codes, v.Dictionary.ints())
	case v.Form == Coded && v.Dictionary.Kinds.Only(schema.KindFloat):
		decode(room, room.MakeFloats(n), v.Codes, v.Dictionary.floats())
	default:
		return nil
	}
	return room
}

func decode[N int64 | float64](v *Vector, to []N, codes []uint16, numbers []N) {
	for i, code := range codes[:len(to)] {
		if to[i] = numbers[code]; code == Null {
			v.SetNull(i)
		}
	}
}

// Fill sets all of s to one value.
func Fill[T any](s []T, value T) {
	for i := range s {
		s[i] = value
	}
}
