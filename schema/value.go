package schema

import (
	"math"
	"time"
	"unsafe"
)

// Kind is the type of a [Value].
type Kind uint8

// The kinds up to KindMap can be stored. The others refer to stored elements by
// id, and mean something only inside the transaction that made them.
const (
	KindNull Kind = iota
	KindBool
	KindInt
	KindFloat
	KindString
	KindDate
	KindDateTime
	KindList
	KindMap
	KindNode
	KindEdge
	KindPath
)

var kindNames = [...]string{
	"null", "boolean", "integer", "float", "string", "date", "date-time", "list", "map", "node", "edge", "path",
}

// String names the kind as error messages do.
func (k Kind) String() string {
	if int(k) >= len(kindNames) {
		return "unknown"
	}
	return kindNames[k]
}

// Value is any value of the data model. The zero Value is null.
//
// It takes three words, and making one allocates nothing, because queries make
// one for every slot of every row. An accessor of the wrong kind returns zero.
type Value struct {
	_ [0]func() // == would compare pointers
	tag
	word uint64 // a scalar, or the length of what data points to
	data unsafe.Pointer
}

// tag is a struct of its own, as the compiler keeps no struct of more than four fields in registers.
type tag struct {
	head  uint32 // the kind, and above it an edge's type or a date-time's zone offset
	small uint32 // an edge's ordinal, or a date-time's nanoseconds
}

const (
	kindBits      = 8
	secondsPerDay = 24 * 60 * 60
)

// Date is a day of the Gregorian calendar, with no time and no zone.
type Date struct {
	Year  int
	Month time.Month
	Day   int
}

// DateOf returns the day of t in its own zone.
func DateOf(t time.Time) Date {
	y, m, d := t.Date()
	return Date{y, m, d}
}

// Time returns the start of the day in UTC.
func (d Date) Time() time.Time { return time.Date(d.Year, d.Month, d.Day, 0, 0, 0, 0, time.UTC) }

// String formats the date as ISO 8601 does.
func (d Date) String() string { return d.Time().Format(time.DateOnly) }

// BoolValue returns b as a Value.
func BoolValue(b bool) Value {
	if b {
		return Value{tag: tag{head: uint32(KindBool)}, word: 1}
	}
	return Value{tag: tag{head: uint32(KindBool)}}
}

// IntValue returns i as a Value.
func IntValue(i int64) Value { return Value{tag: tag{head: uint32(KindInt)}, word: uint64(i)} }

// FloatValue returns f as a Value.
func FloatValue(f float64) Value {
	return Value{tag: tag{head: uint32(KindFloat)}, word: math.Float64bits(f)}
}

// StringValue returns s as a Value.
func StringValue(s string) Value {
	return Value{tag: tag{head: uint32(KindString)}, word: uint64(len(s)), data: unsafe.Pointer(unsafe.StringData(s))}
}

// DateValue returns d as a Value.
func DateValue(d Date) Value {
	return Value{tag: tag{head: uint32(KindDate)}, word: uint64(d.Time().Unix() / secondsPerDay)}
}

// DateTimeValue returns t as a Value. It keeps the zone's offset, and not its name.
func DateTimeValue(t time.Time) Value {
	_, offset := t.Zone()
	return Value{tag: tag{uint32(KindDateTime) | uint32(offset)<<kindBits, uint32(t.Nanosecond())}, word: uint64(t.Unix())}
}

// ListValue returns a list. The caller must not change items afterwards.
func ListValue(items []Value) Value { return sliceValue(KindList, items) }

// MapValue returns a map. The caller must not change fields afterwards.
func MapValue(fields Fields) Value { return sliceValue(KindMap, fields) }

// NodeValue refers to the stored node with this id.
func NodeValue(id uint32) Value { return Value{tag: tag{head: uint32(KindNode)}, word: uint64(id)} }

// EdgeValue refers to a stored edge.
func EdgeValue(e EdgeID) Value {
	return Value{tag: tag{uint32(KindEdge) | e.Type<<kindBits, e.Ordinal}, word: uint64(e.Source)<<32 | uint64(e.Target)}
}

// PathValue returns a path from its nodes and edges in turn, with a node at each end.
func PathValue(elements []Value) Value { return sliceValue(KindPath, elements) }

func sliceValue[T any](kind Kind, items []T) Value {
	return Value{tag: tag{head: uint32(kind)}, word: uint64(len(items)), data: unsafe.Pointer(unsafe.SliceData(items))}
}

// Kind returns the type of v.
func (v Value) Kind() Kind { return Kind(v.head) }

// IsNull reports whether v is null.
func (v Value) IsNull() bool { return v.Kind() == KindNull }

// IsNumber reports whether v is an integer or a float.
func (v Value) IsNumber() bool { return v.Kind() == KindInt || v.Kind() == KindFloat }

func (v Value) wordOf(kind Kind) uint64 {
	if v.Kind() != kind {
		return 0
	}
	return v.word
}

// Bool reports whether v is the boolean true.
func (v Value) Bool() bool { return v.wordOf(KindBool) != 0 }

// Int returns an integer's value.
func (v Value) Int() int64 { return int64(v.wordOf(KindInt)) }

// Float returns a float's value, or the float nearest to an integer.
func (v Value) Float() float64 {
	if v.Kind() == KindInt {
		return float64(int64(v.word))
	}
	return math.Float64frombits(v.wordOf(KindFloat))
}

// Text returns a string's value. [Value.String] returns any value as a literal.
func (v Value) Text() string { return unsafe.String((*byte)(v.data), v.wordOf(KindString)) }

// Date returns a date's value.
func (v Value) Date() Date {
	if v.Kind() != KindDate {
		return Date{}
	}
	return DateOf(time.Unix(int64(v.word)*secondsPerDay, 0).UTC())
}

// DateTime returns a date-time's value, in a zone of its offset.
func (v Value) DateTime() time.Time {
	if v.Kind() != KindDateTime {
		return time.Time{}
	}
	t := time.Unix(int64(v.word), int64(v.small))
	if offset := v.zoneOffset(); offset != 0 {
		return t.In(time.FixedZone("", int(offset)))
	}
	return t.UTC()
}

func (v Value) zoneOffset() int32 { return int32(v.head) >> kindBits }

// List returns the items of a list or the elements of a path. Do not change them.
func (v Value) List() []Value {
	if v.Kind() != KindList && v.Kind() != KindPath {
		return nil
	}
	return unsafe.Slice((*Value)(v.data), v.word)
}

// Map returns the entries of a map. Do not change them.
func (v Value) Map() Fields {
	if v.Kind() != KindMap {
		return nil
	}
	return unsafe.Slice((*Field)(v.data), v.word)
}

// Node returns the id of the node that v refers to.
func (v Value) Node() uint32 { return uint32(v.wordOf(KindNode)) }

// Edge returns the edge that v refers to.
func (v Value) Edge() EdgeID {
	if v.Kind() != KindEdge {
		return EdgeID{}
	}
	return EdgeID{Type: v.head >> kindBits, Source: uint32(v.word >> 32), Target: uint32(v.word), Ordinal: v.small}
}
