package schema

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"time"
)

// ValueOf converts a Go value: nil, a boolean, a number, a string, a [Date], a
// [time.Time], a Value, or a pointer to, slice of or string-keyed map of those.
func ValueOf(x any) (Value, error) { return valueOf(x, 0) }

func valueOf(x any, depth int) (Value, error) {
	if depth > MaxNesting {
		return Value{}, fmt.Errorf("%w: a value is nested more than %d deep", ErrLimit, MaxNesting)
	}
	switch x := x.(type) {
	case nil:
		return Value{}, nil
	case Value:
		return x, nil
	case Date:
		if v := DateValue(x); v.Date() == x {
			return v, nil
		}
		return Value{}, fmt.Errorf("year %d, month %d, day %d is not a date", x.Year, x.Month, x.Day)
	case time.Time:
		return DateTimeValue(x), nil
	}
	switch r := reflect.ValueOf(x); {
	case r.Kind() == reflect.Bool:
		return BoolValue(r.Bool()), nil
	case r.Kind() == reflect.String:
		return StringValue(r.String()), nil
	case r.CanInt():
		return IntValue(r.Int()), nil
	case r.CanUint() && r.Uint() > math.MaxInt64:
		return Value{}, fmt.Errorf("%d does not fit a signed 64-bit integer", r.Uint())
	case r.CanUint():
		return IntValue(int64(r.Uint())), nil
	case r.CanFloat():
		return FloatValue(r.Float()), nil
	case r.Kind() == reflect.Pointer && r.IsNil():
		return Value{}, nil
	case r.Kind() == reflect.Pointer:
		return valueOf(r.Elem().Interface(), depth+1)
	case r.Kind() == reflect.Slice || r.Kind() == reflect.Array:
		return listOf(r, depth)
	case r.Kind() == reflect.Map && r.Type().Key().Kind() == reflect.String:
		return mapOf(r, depth)
	}
	return Value{}, fmt.Errorf("a %T is not a value: use a boolean, number, string, date, time, slice or map", x)
}

func listOf(r reflect.Value, depth int) (Value, error) {
	items := make([]Value, r.Len())
	for i := range items {
		var err error
		if items[i], err = valueOf(r.Index(i).Interface(), depth+1); err != nil {
			return Value{}, err
		}
	}
	return ListValue(items), nil
}

func mapOf(r reflect.Value, depth int) (Value, error) {
	fields := make([]Field, 0, r.Len())
	for name, item := range r.Seq2() {
		v, err := valueOf(item.Interface(), depth+1)
		if err != nil {
			return Value{}, err
		}
		fields = append(fields, Field{name.String(), v})
	}
	return MapValue(SortFields(fields)), nil
}

// Go returns v as nil, bool, int64, float64, string, [Date], [time.Time], []any or
// map[string]any, sharing no memory with v. It calls element for each node, edge or path; if element is nil
// they become nil.
func (v Value) Go(element func(Value) any) any {
	switch v.Kind() {
	case KindNull:
		return nil
	case KindBool:
		return v.Bool()
	case KindInt:
		return v.Int()
	case KindFloat:
		return v.Float()
	case KindString:
		return strings.Clone(v.Text())
	case KindDate:
		return v.Date()
	case KindDateTime:
		return v.DateTime()
	case KindList:
		items := make([]any, len(v.List()))
		for i, item := range v.List() {
			items[i] = item.Go(element)
		}
		return items
	case KindMap:
		entries := make(map[string]any, len(v.Map()))
		for _, f := range v.Map() {
			entries[strings.Clone(f.Name)] = f.Value.Go(element)
		}
		return entries
	default:
		if element == nil {
			return nil
		}
		return element(v)
	}
}
