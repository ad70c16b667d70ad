package expr

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/gstore-db/gstore/schema"
)

// conversion turns values of some types into another. Text that means no such value gives null.
type conversion struct {
	from, to Type
	convert  func(schema.Value) (schema.Value, error)
}

// conversionFunctions returns three functions for each conversion, such as toFloat,
// toFloatOrNull and toFloatList. The last two give null where the first fails.
func conversionFunctions() map[string]*function {
	all := map[string]*function{}
	for name, c := range map[string]conversion{
		"toBoolean": {Bool | Int | String, Bool, toBoolean},
		"toInteger": {Bool | Number | String, Int, toInteger},
		"toFloat":   {Number | String, Float, toFloat},
		"toString":  {Storable &^ (List | Map), String, toString},
	} {
		all[name] = unaryFunction(c.from, c.to, c.apply)
		all[name+"OrNull"] = unaryFunction(Any, c.to, func(env *Env, v schema.Value) (schema.Value, error) { return c.orNull(env, v), nil })
		all[name+"List"] = unaryFunction(List, List, c.list)
	}
	return all
}

// longestNumeral is the longest text that is read as a number or a boolean. Parsing cannot be interrupted.
const longestNumeral = 1 << 20

func (c conversion) apply(env *Env, v schema.Value) (schema.Value, error) {
	if v.Kind() == schema.KindString && c.to != String {
		text := env.trim(v.Text(), strings.TrimFunc)
		if len(text) > longestNumeral || env.Stop(len(text)/8) {
			return null, nil
		}
		v = schema.StringValue(text)
	}
	return c.convert(v)
}

func (c conversion) orNull(env *Env, v schema.Value) schema.Value {
	if TypeOf(v)&c.from != 0 {
		if converted, err := c.apply(env, v); err == nil {
			return converted
		}
	}
	return null
}

func (c conversion) list(env *Env, v schema.Value) (schema.Value, error) {
	items, err := reserve[schema.Value](env, int64(len(v.List())))
	for i := 0; err == nil && i < len(v.List()); i++ {
		items, err = env.Append(items, c.orNull(env, v.List()[i]), 1)
	}
	return schema.ListValue(items), err
}

func toBoolean(v schema.Value) (schema.Value, error) {
	if v.Kind() != schema.KindString {
		return schema.BoolValue(v.Bool() || v.Int() != 0), nil
	}
	text := v.Text()
	isTrue := strings.EqualFold(text, "true")
	return boolOrNull(isTrue, !isTrue && !strings.EqualFold(text, "false")), nil
}

func toInteger(v schema.Value) (schema.Value, error) {
	number := v
	switch v.Kind() {
	case schema.KindInt:
		return v, nil
	case schema.KindBool:
		if v.Bool() {
			return schema.IntValue(1), nil
		}
		return schema.IntValue(0), nil
	case schema.KindString:
		i, err := strconv.ParseInt(v.Text(), 10, 64)
		if err == nil {
			return schema.IntValue(i), nil
		}
		if number = parseFloat(v.Text()); errors.Is(err, strconv.ErrRange) && !number.IsNull() && math.Abs(number.Float()) >= 1<<63 {
			number = schema.FloatValue(math.Inf(1)) // as a float it might round to the least integer
		}
	}
	switch f := number.Float(); {
	case number.IsNull() || math.IsNaN(f):
		return null, nil
	case f < -(1<<63) || f >= 1<<63:
		return null, failf(ErrArithmetic, "%s does not fit a 64-bit integer", quoted(v))
	default:
		return schema.IntValue(int64(f)), nil
	}
}

func toFloat(v schema.Value) (schema.Value, error) {
	if v.Kind() == schema.KindString {
		return parseFloat(v.Text()), nil
	}
	return schema.FloatValue(v.Float()), nil
}

// parseFloat reads a decimal number, NaN or Infinity, and none of the other forms that Go has.
func parseFloat(text string) schema.Value {
	if word := strings.TrimLeft(text, "+-"); word != "NaN" && word != "Infinity" && strings.Trim(word, "0123456789.eE+-") != "" {
		return null
	}
	f, err := strconv.ParseFloat(text, 64)
	if errors.Is(err, strconv.ErrSyntax) {
		return null
	}
	return schema.FloatValue(f)
}

func toString(v schema.Value) (schema.Value, error) { return schema.StringValue(textOf(v)), nil }

// textOf returns a scalar as toString does.
func textOf(v schema.Value) string {
	switch v.Kind() {
	case schema.KindString:
		return v.Text()
	case schema.KindFloat:
		return schema.FormatFloat(v.Float())
	case schema.KindDate:
		return v.Date().String()
	case schema.KindDateTime:
		return v.DateTime().Format(time.RFC3339Nano)
	}
	return v.String()
}
