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
	"abs":   unaryFunction(Number, Number, abs),
	"sign":  infallibleFunction(Number, Int, sign),
	"isNaN": infallibleFunction(Number, Bool, func(v schema.Value) schema.Value { return schema.BoolValue(math.IsNaN(v.Float())) }),
	"round": {params: []Type{Number, Int}, optional: 1, result: Float, apply: round},
	"ceil":  floatFunction(math.Ceil), "floor": floatFunction(math.Floor), "sqrt": floatFunction(math.Sqrt),
	"exp": floatFunction(math.Exp), "log": floatFunction(math.Log), "log10": floatFunction(math.Log10),
	"sin": floatFunction(math.Sin), "cos": floatFunction(math.Cos), "tan": floatFunction(math.Tan),
	"asin": floatFunction(math.Asin), "acos": floatFunction(math.Acos), "atan": floatFunction(math.Atan),
	"cot":      floatFunction(func(x float64) float64 { return 1 / math.Tan(x) }),
	"haversin": floatFunction(func(x float64) float64 { return (1 - math.Cos(x)) / 2 }),
	"degrees":  floatFunction(func(x float64) float64 { return x * (180 / math.Pi) }),
	"radians":  floatFunction(func(x float64) float64 { return x * (math.Pi / 180) }),
	"atan2": {params: []Type{Number, Number}, result: Float, apply: func(_ *Env, args []schema.Value) (schema.Value, error) {
		return schema.FloatValue(math.Atan2(args[0].Float(), args[1].Float())), nil
	}},
	"pi":         nullaryFunction(Float, immutable, func(*Env) schema.Value { return schema.FloatValue(math.Pi) }),
	"e":          nullaryFunction(Float, immutable, func(*Env) schema.Value { return schema.FloatValue(math.E) }),
	"rand":       nullaryFunction(Float, volatile, func(*Env) schema.Value { return schema.FloatValue(mathrand.Float64()) }),
	"randomUUID": nullaryFunction(String, volatile, randomUUID),
}

func floatFunction(f func(float64) float64) *function {
	return infallibleFunction(Number, Float, func(v schema.Value) schema.Value { return schema.FloatValue(f(v.Float())) })
}

func nullaryFunction(result Type, volatility volatility, f func(*Env) schema.Value) *function {
	return &function{result: result, volatility: volatility, apply: func(env *Env, _ []schema.Value) (schema.Value, error) { return f(env), nil }}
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

// exactArithmeticUnits is the work of rounding to some digits.
const exactArithmeticUnits = 32
