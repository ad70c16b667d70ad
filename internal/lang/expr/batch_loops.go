package expr

import (
	"math"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/vector"
	"github.com/gstore-db/gstore/schema"
)

// typedLoop sets the output of a kernel from the vectors of its operands, unless those do not suit it.
type typedLoop func(k *kernel, operands operandValues) bool

// typedLoopOf returns the loop for an operator and its operands, or nil.
func typedLoopOf(e syntax.Expr) (typedLoop, []syntax.Expr) {
	switch e := e.(type) {
	case *syntax.Comparison:
		if len(e.Ops) == 1 {
			return comparisonLoop(e.Ops[0]), e.Operands
		}
	case *syntax.Arithmetic:
		last := len(e.Steps) - 1
		left := e.First
		if last > 0 {
			left = &syntax.Arithmetic{Pos: e.Pos, First: e.First, Steps: e.Steps[:last]}
		}
		return arithmeticLoop(e.Steps[last].Op), []syntax.Expr{left, e.Steps[last].Operand}
	case *syntax.Logical:
		return logicalLoop(e.Op), e.Operands
	}
	return nil, nil
}

func comparisonLoop(op schema.Op) typedLoop {
	var bySign [3]uint16
	for sign := range bySign {
		bySign[sign], _ = vector.Truth(op.Apply(schema.IntValue(int64(sign)), schema.IntValue(1)))
	}
	unordered, _ := vector.Truth(op.Apply(schema.FloatValue(math.NaN()), schema.IntValue(1)))
	return func(k *kernel, operands operandValues) bool {
		left, right := operands.at(0), operands.at(1)
		if left == nil || right == nil {
			return false
		}
		truths := k.out.MakeCodes(operands.rows, vector.Truths)
		switch a, b := k.numbers(left, right, len(truths)); {
		case a != nil && a.Form == vector.Ints:
			for i, x := range a.Ints {
				truths[i] = bySign[1+bit(x > b.Ints[i])-bit(x < b.Ints[i])]
			}
			spreadNulls(truths, a, b)
		case a != nil:
			for i, x := range a.Floats {
				if truths[i] = bySign[1+bit(x > b.Floats[i])-bit(x < b.Floats[i])]; math.IsNaN(x) || math.IsNaN(b.Floats[i]) {
					truths[i] = unordered
				}
			}
			spreadNulls(truths, a, b)
		default:
			for i := range truths {
				truths[i], _ = vector.Truth(operands.env.Compare(op, left.At(i), right.At(i)))
			}
		}
		return true
	}
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

func spreadNulls(truths []uint16, operands ...*vector.Vector) {
	for _, v := range operands {
		for i, isNull := range v.Nulls {
			if isNull {
				truths[i] = vector.Null
			}
		}
	}
}

// numbers returns two operands as both integers or both floats, or nil if they are not exactly that.
func (k *kernel) numbers(left, right *vector.Vector, n int) (a, b *vector.Vector) {
	a, b = left.Numbers(&k.room[0], n), right.Numbers(&k.room[1], n)
	switch {
	case a == nil || b == nil:
	case a.Form == b.Form:
		return a, b
	case a.Form == vector.Ints && widen(&k.room[0], a):
		return &k.room[0], b
	case b.Form == vector.Ints && widen(&k.room[1], b):
		return a, &k.room[1]
	}
	return nil, nil
}

// widen sets dst, which may be from, to the floats of some integers, unless one has none.
func widen(dst, from *vector.Vector) bool {
	const mostExact = 1 << 53
	nulls := from.Nulls
	floats := dst.MakeFloats(len(from.Ints))
	for i, x := range from.Ints {
		if floats[i] = float64(x); x > mostExact || x < -mostExact {
			return false
		}
	}
	dst.Nulls = append(dst.Nulls, nulls...)
	return true
}

func arithmeticLoop(op syntax.Operator) typedLoop {
	return func(k *kernel, operands operandValues) bool {
		left, right, n := operands.at(0), operands.at(1), operands.rows
		if left == nil || right == nil || op == syntax.Power {
			return false
		}
		a, b := k.numbers(left, right, n)
		switch {
		case a == nil:
			return false
		case a.Form == vector.Floats:
			for i := range k.out.MakeFloats(n) {
				k.out.Floats[i] = floatOp(op, a.Floats[i], b.Floats[i])
			}
		default:
			for i := range k.out.MakeInts(n) {
				v, err := integerOp(op, a.Ints[i], b.Ints[i])
				if k.out.Ints[i] = v.Int(); err != nil && !a.IsNull(i) && !b.IsNull(i) {
					return false
				}
			}
		}
		for i := 0; i < n && len(a.Nulls)+len(b.Nulls) > 0; i++ {
			if a.IsNull(i) || b.IsNull(i) {
				k.out.SetNull(i)
			}
		}
		return true
	}
}

func logicalLoop(op syntax.Operator) typedLoop {
	const n, f, t = vector.Null, vector.False, vector.True
	table := map[syntax.Operator][3][3]uint16{
		syntax.And: {n: {n, f, n}, f: {f, f, f}, t: {n, f, t}},
		syntax.Or:  {n: {n, n, t}, f: {n, f, t}, t: {t, t, t}},
		syntax.Xor: {n: {n, n, n}, f: {n, f, t}, t: {n, t, f}},
	}[op]
	return func(k *kernel, operands operandValues) bool {
		truths := k.out.MakeCodes(operands.rows, vector.Truths)
		vector.Fill(truths, vector.TruthOf(op == syntax.And))
		for i := range operands.operands {
			operand := operands.at(i)
			if operand == nil {
				return false
			}
			if operand.Form == vector.Coded && operand.Dictionary == vector.Truths {
				for row, code := range operand.Codes {
					truths[row] = table[truths[row]][code]
				}
				continue
			}
			for row := range truths {
				code, ok := vector.Truth(operand.At(row))
				if truths[row] = table[truths[row]][code]; !ok {
					return false
				}
			}
		}
		return true
	}
}
