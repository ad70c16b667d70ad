package gstore

import (
	"errors"
	"fmt"
	"reflect"
)

// Scan copies the current row into what dest points to, one for each column; a nil skips one.
//
// A number goes into any Go number that holds it exactly, a list into a slice, and a map
// into a map, item by item. A null needs a pointer, a slice, a map or an any.
func (r *Rows) Scan(dest ...any) error {
	switch {
	case r.current == nil:
		return errors.New("there is no row to scan: call Next first")
	case len(dest) != len(r.current):
		return fmt.Errorf("the row has %d columns, and Scan was given %d places", len(r.current), len(dest))
	}
	for i, place := range dest {
		if place == nil {
			continue
		}
		pointer := reflect.ValueOf(place)
		if pointer.Kind() != reflect.Pointer || pointer.IsNil() {
			return fmt.Errorf("column %s: Scan needs a pointer, not %T", r.stream.columns[i], place)
		}
		if err := assign(pointer.Elem(), r.current[i]); err != nil {
			return fmt.Errorf("column %s: %w", r.stream.columns[i], err)
		}
	}
	return nil
}

func assign(to reflect.Value, value any) error {
	from, kind := reflect.ValueOf(value), to.Kind()
	switch {
	case value == nil && kind != reflect.Pointer && kind != reflect.Interface && kind != reflect.Slice && kind != reflect.Map:
		return fmt.Errorf("null does not fit %s; scan into a pointer to allow it", to.Type())
	case value == nil:
		to.SetZero()
	case from.Type().AssignableTo(to.Type()):
		to.Set(from)
	case kind == reflect.Pointer:
		to.Set(reflect.New(to.Type().Elem()))
		return assign(to.Elem(), value)
	case kind == reflect.Slice && from.Kind() == kind:
		return assignList(to, from)
	case kind == reflect.Map && from.Kind() == kind && to.Type().Key().Kind() == reflect.String:
		return assignMap(to, from)
	case convertsExactly(from, to):
		to.Set(from.Convert(to.Type()))
	default:
		return fmt.Errorf("%.40s, of type %T, does not fit %s", fmt.Sprint(value), value, to.Type())
	}
	return nil
}

func convertsExactly(from, to reflect.Value) bool {
	switch {
	case from.Kind() == to.Kind():
		return from.CanConvert(to.Type())
	case !from.CanInt() && !from.CanFloat(), !to.CanInt() && !to.CanUint() && !to.CanFloat():
		return false
	case to.CanUint() && from.Convert(reflect.TypeFor[float64]()).Float() < 0:
		return false
	}
	return from.Convert(to.Type()).Convert(from.Type()).Equal(from)
}

func assignList(to, from reflect.Value) error {
	to.Set(reflect.MakeSlice(to.Type(), from.Len(), from.Len()))
	for i := range from.Len() {
		if err := assign(to.Index(i), from.Index(i).Interface()); err != nil {
			return fmt.Errorf("item %d: %w", i, err)
		}
	}
	return nil
}

func assignMap(to, from reflect.Value) error {
	to.Set(reflect.MakeMapWithSize(to.Type(), from.Len()))
	for key, value := range from.Seq2() {
		item := reflect.New(to.Type().Elem()).Elem()
		if err := assign(item, value.Interface()); err != nil {
			return fmt.Errorf("entry %q: %w", key, err)
		}
		to.SetMapIndex(key.Convert(to.Type().Key()), item)
	}
	return nil
}
