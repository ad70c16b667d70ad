package schema

import (
	"bytes"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// ordered is in the order of ORDER BY. The values of a group are equivalent.
var ordered = [][]any{
	{map[string]any{}}, {map[string]any{"a": 1}, map[string]any{"a": 1.0}}, {NodeValue(1)}, {EdgeValue(EdgeID{1, 2, 3, 0})}, {EdgeValue(EdgeID{1, 2, 3, 1})},
	{[]any{}}, {[]any{"a"}}, {[]any{1}, []any{1.0}}, {[]any{1, nil}},
	{time.Unix(5, 0).In(time.FixedZone("", -3600))}, {time.Unix(5, 0).UTC()}, {Date{1815, 12, 10}}, {Date{2020, 1, 1}},
	{""}, {"a"}, {"a\x00"}, {"b"}, {false}, {true},
	{math.Inf(-1)}, {int64(math.MinInt64), float64(math.MinInt64)}, {-1.5}, {0, 0.0, math.Copysign(0, -1)}, {1, 1.0}, {2}, {2.5}, {3},
	{int64(1 << 53), float64(1 << 53)}, {int64(1<<53 + 1)}, {int64(math.MaxInt64)}, {float64(1 << 63)}, {math.Inf(1)}, {math.NaN()}, {nil},
}

func mustValue(t *testing.T, x any) Value {
	v, err := ValueOf(x)
	require.NoError(t, err)
	return v
}

func TestOrderAndKeysAgree(t *testing.T) {
	for i, group := range ordered {
		for j, other := range ordered {
			for _, x := range group {
				a, b := mustValue(t, x), mustValue(t, other[len(other)-1])
				sign := max(-1, min(1, i-j))
				require.Equal(t, sign, Order(a, b), "%v, %v", a, b)
				require.Equal(t, i == j, bytes.HasPrefix(a.AppendKey(nil), b.AppendKey(nil)), "%v, %v", a, b)
				if a.IsNumber() && b.IsNumber() {
					require.Equal(t, sign, bytes.Compare(a.AppendKey(nil), b.AppendKey(nil)), "%v, %v", a, b)
				}
			}
		}
	}
}

func TestComparisonsFollowNullLogic(t *testing.T) {
	for _, c := range []struct {
		a    any
		op   Op
		b    any
		want string
	}{
		{1, OpEqual, 1.0, "true"}, {1, OpEqual, "1", "false"}, {1, OpLess, "1", "null"}, {nil, OpEqual, nil, "null"},
		{math.NaN(), OpEqual, math.NaN(), "false"}, {math.NaN(), OpGreater, 1, "false"}, {math.NaN(), OpNotEqual, 1, "true"},
		{[]any{1, nil}, OpEqual, []any{1, 2}, "null"}, {[]any{0, nil}, OpEqual, []any{1, 2}, "false"}, {[]any{1}, OpLess, []any{1, nil}, "true"},
		{2, OpIn, []any{1, nil}, "null"}, {1, OpIn, []any{nil, 1}, "true"}, {nil, OpIn, []any{}, "false"},
	} {
		require.Equal(t, c.want, c.op.Apply(mustValue(t, c.a), mustValue(t, c.b)).String(), "%v %v %v", c.a, c.op, c.b)
	}
}

func TestNoValueRefutesAnImplication(t *testing.T) {
	var values []Value
	for _, group := range ordered {
		values = append(values, mustValue(t, group[0]))
	}
	r := rand.New(rand.NewPCG(1, 1))
	draw := func() Condition {
		c := Condition{Property: "x", Op: Op(r.IntN(len(opNames))), Value: values[r.IntN(len(values))]}
		if c.Op == OpIn {
			c.Value = ListValue([]Value{c.Value, values[r.IntN(len(values))]})
		}
		return c
	}
	witnessed := 0
	for range 100_000 {
		given, want := []Condition{draw(), draw()}, draw()
		for i := 0; i < len(values) && Implies(given, &want); i++ {
			if v := values[i]; given[0].Op.Apply(v, given[0].Value).Bool() && given[1].Op.Apply(v, given[1].Value).Bool() {
				require.True(t, want.Op.Apply(v, want.Value).Bool(), "%v under %v and %v", v, given, want)
				witnessed++
			}
		}
	}
	require.Greater(t, witnessed, 10_000)
}

func TestImplicationsThatMustBeFound(t *testing.T) {
	x := func(op Op, v any) Condition { return Condition{Property: "x", Op: op, Value: mustValue(t, v)} }
	for _, c := range [][]Condition{
		{x(OpGreater, 6), x(OpGreaterOrEqual, 5)}, {x(OpGreater, 5), x(OpGreater, 5.0)}, {x(OpLess, 5), x(OpNotEqual, 5)},
		{x(OpEqual, "a"), x(OpIn, []any{"a", "b"})}, {x(OpIn, []int{1, 9}), x(OpGreater, 3), x(OpEqual, 9)},
		{x(OpGreaterOrEqual, 5), x(OpLessOrEqual, 5), x(OpIn, []int{5, 6})}, {{Property: "x", Param: "p"}, x(OpIsNotNull, nil)},
		{{Expression: "_self.x % 2 = 0"}, {Expression: "_self.x % 2 = 0"}},
	} {
		require.True(t, Implies(c[:len(c)-1], &c[len(c)-1]), "%v", c)
	}
}

func TestLiteralsKeepTextAsText(t *testing.T) {
	require.Equal(t, `{`+"`a b`"+`: ['it\'s\n\u001B', 1.0, 1e21, toFloat('NaN')]}`,
		mustValue(t, map[string]any{"a b": []any{"it's\n\x1b", 1.0, 1e21, math.NaN()}}).String())
	require.Equal(t, "`a``b\\u005C`", QuoteName("a`b\\"))
	require.Equal(t, "`null`", QuoteVariable("null"))
}

func TestADayThatDoesNotExistIsRefused(t *testing.T) {
	for _, d := range []Date{{2021, 2, 29}, {2020, 13, 1}, {}} {
		_, err := ValueOf(d)
		require.ErrorContains(t, err, "is not a date")
	}
	require.Equal(t, Date{2020, 2, 29}, mustValue(t, Date{2020, 2, 29}).Date())
}
