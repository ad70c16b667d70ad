package expr

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"math"
	"math/big"
	mathrand "math/rand/v2"
	"strconv"

	"github.com/gstore-db/gstore/schema"
)

var numberFunctions = map[string]*function{
	"abs":   ofOne(Number, Number, abs),
	"sign":  pure(Number, Int, sign),
	"isNaN": pure(Number, Bool, func(v schema.Value) schema.Value { return schema.BoolValue(math.IsNaN(v.Float())) }),
	"round": {params: []Type{Number, Int}, optional: 1, result: Float, apply: round},
	"ceil":  ofFloat(math.Ceil), "floor": ofFloat(math.Floor), "sqrt": ofFloat(math.Sqrt),
	"exp": ofFloat(math.Exp), "log": ofFloat(math.Log), "log10": ofFloat(math.Log10),
	"sin": ofFloat(math.Sin), "cos": ofFloat(math.Cos), "tan": ofFloat(math.Tan),
	"asin": ofFloat(math.Asin), "acos": ofFloat(math.Acos), "atan": ofFloat(math.Atan),
	"cot":      ofFloat(func(x float64) float64 { return 1 / math.Tan(x) }),
	"haversin": ofFloat(func(x float64) float64 { return (1 - math.Cos(x)) / 2 }),
	"degrees":  ofFloat(func(x float64) float64 { return x * (180 / math.Pi) }),
	"radians":  ofFloat(func(x float64) float64 { return x * (math.Pi / 180) }),
	"atan2": {params: []Type{Number, Number}, result: Float, apply: func(_ *Env, args []schema.Value) (schema.Value, error) {
		return schema.FloatValue(math.Atan2(args[0].Float(), args[1].Float())), nil
	}},
	"pi":         ofNothing(Float, never, func(*Env) schema.Value { return schema.FloatValue(math.Pi) }),
	"e":          ofNothing(Float, never, func(*Env) schema.Value { return schema.FloatValue(math.E) }),
	"rand":       ofNothing(Float, eachCall, func(*Env) schema.Value { return schema.FloatValue(mathrand.Float64()) }),
	"randomUUID": ofNothing(String, eachCall, randomUUID),
}

func ofFloat(f func(float64) float64) *function {
	return pure(Number, Float, func(v schema.Value) schema.Value { return schema.FloatValue(f(v.Float())) })
}

func ofNothing(result Type, varies variation, f func(*Env) schema.Value) *function {
	return &function{result: result, varies: varies, apply: func(env *Env, _ []schema.Value) (schema.Value, error) { return f(env), nil }}
}

func abs(_ *Env, v schema.Value) (schema.Value, error) {
	if math.Signbit(v.Float()) {
		return negate(v)
	}
	return v, nil
}

func sign(v schema.Value) schema.Value {
	if math.IsNaN(v.Float()) {
		return schema.IntValue(0)
	}
	return schema.IntValue(int64(cmp.Compare(v.Float(), 0)))
}

// round takes a half up, towards infinity. To a number of decimal places it takes a
// half away from zero, judged by the digits as they print, so 1.005 becomes 1.01.
func round(env *Env, args []schema.Value) (schema.Value, error) {
	const mostPlaces = 400 // beyond the last digit of any float
	x := args[0].Float()
	if len(args) == 1 || args[1].Int() == 0 {
		whole := math.Floor(x)
		if x-whole >= 0.5 {
			whole++
		}
		return schema.FloatValue(whole), nil
	}
	if args[1].Int() < 0 {
		return null, failf(ErrArgument, "round() needs a number of places from 0 up, not %d", args[1].Int())
	}
	const exactArithmeticUnits = 32
	env.Stop(exactArithmeticUnits)
	exact, isFinite := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64))
	if !isFinite {
		return schema.FloatValue(x), nil
	}
	return parseFloat(exact.FloatString(int(min(args[1].Int(), mostPlaces)))), nil
}

func randomUUID(*Env) schema.Value {
	var b [16]byte
	rand.Read(b[:])
	b[6], b[8] = b[6]&0x0F|0x40, b[8]&0x3F|0x80 // version 4, variant 1
	return schema.StringValue(fmt.Sprintf("%x-%x-%x-%x-%x", b[:4], b[4:6], b[6:8], b[8:10], b[10:]))
}
