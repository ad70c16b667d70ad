package expr

import (
	"math"
	"unicode/utf8"

	"github.com/gstore-db/gstore/schema"
)

var listFunctions = map[string]*function{
	"size": unaryFunction(String|List, Int, sizeOf),
	"isEmpty": infallibleFunction(String|List|Map, Bool, func(v schema.Value) schema.Value {
		return schema.BoolValue(len(v.Text())+len(v.List())+len(v.Map()) == 0)
	}),
	"head":    infallibleFunction(List, Any, func(v schema.Value) schema.Value { return itemAt(v.List(), 0) }),
	"last":    infallibleFunction(List, Any, func(v schema.Value) schema.Value { return itemAt(v.List(), -1) }),
	"tail":    unaryFunction(List, List, tail),
	"reverse": unaryFunction(String|List, String|List, reverse),
	"range":   {params: []Type{Int, Int, Int}, optional: 1, result: List, apply: integerRange},
}

// makeList charges for a list before it makes it. The items must exist already or be scalars.
func (env *Env) makeList(length uint64, item func(i int) schema.Value) (schema.Value, error) {
	items, err := allocate[schema.Value](env, length)
	for i := 0; err == nil && uint64(i) < length; i++ {
		items, err = append(items, item(i)), env.Spend(1)
	}
	return schema.ListValue(items), err
}

func sizeOf(env *Env, v schema.Value) (schema.Value, error) {
	if v.Kind() == schema.KindList {
		return schema.IntValue(int64(len(v.List()))), nil
	}
	return schema.IntValue(env.countCharacters(v.Text())), nil
}

func tail(env *Env, v schema.Value) (schema.Value, error) {
	return env.listPart(v.List(), min(1, len(v.List())), len(v.List()))
}

func reverse(env *Env, v schema.Value) (schema.Value, error) {
	if items := v.List(); v.Kind() == schema.KindList {
		return env.makeList(uint64(len(items)), func(i int) schema.Value { return items[len(items)-1-i] })
	}
	text := v.Text()
	reversed, err := allocate[byte](env, uint64(len(text)))
	if err != nil {
		return null, err
	}
	reversed, end := reversed[:len(text)], len(text)
	for chunk := range env.chunks(text) {
		for chunk != "" {
			_, width := utf8.DecodeRuneInString(chunk)
			end -= copy(reversed[end-width:], chunk[:width])
			chunk = chunk[width:]
		}
	}
	return textValue(reversed), nil
}

func integerRange(env *Env, args []schema.Value) (schema.Value, error) {
	first, last, step := args[0].Int(), args[1].Int(), int64(1)
	if len(args) > 2 {
		step = args[2].Int()
	}
	// The differences wrap round as signed numbers, and are right as unsigned ones.
	var steps uint64
	switch {
	case step == 0:
		return null, failf(ErrArgument, "the step of range() cannot be 0")
	case step > 0 && first <= last:
		steps = uint64(last-first) / uint64(step)
	case step < 0 && first >= last:
		steps = uint64(first-last) / uint64(-step)
	default:
		return schema.ListValue(nil), nil
	}
	return env.makeList(min(steps, math.MaxInt64)+1, func(i int) schema.Value { return schema.IntValue(first + int64(i)*step) })
}
