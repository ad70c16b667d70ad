package expr

import (
	"context"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

func TestFolding(t *testing.T) {
	for text, folds := range map[string]bool{
		"[1, {k: -(2)}]": true, "date('2020-01-01')": true, "range(1, 10)": true, "[" + strings.Repeat("'a', ", 10_000) + "1]": true,
		"1 / 0": false, "range(1, 100000)": false, "rand()": false, "date()": false, "[$one]": false, "a.age": false,
	} {
		_, folded := newFixture().compile(t, text).Constant()
		assert.Equal(t, folds, folded, syntax.Shorten(text))
	}
}

func TestScalarWorkAllocatesNothing(t *testing.T) {
	f := newFixture()
	f.params = f.params.With("list", valueOf(t, "range(1, 100)"))
	e := f.compile(t, "a.age * 2 + $one > 80.5 AND a.name STARTS WITH 'A' AND abs(a.age) IN $list AND NOT a.age IN range(1, 30)")
	holds := func() {
		if ok, err := e.Holds(f.env, f.row); !ok {
			t.Fatal("does not hold", err)
		}
	}
	for range scansBeforeHashing + 1 {
		holds()
	}
	assert.Zero(t, testing.AllocsPerRun(10, holds))
}

func TestHashedMembershipAgreesWithScanning(t *testing.T) {
	probes := valueOf(t, "[1, 1.0, 2.5, 99, 'a', null, 0.0 / 0, [1], [null], [2], {k: 1}, -0.0, 9007199254740992.0]").List()
	f := newFixture()
	computed := f.compile(t, "x IN $list")
	for _, text := range []string{"range(0, 20)", "range(1, 21)", "range(0, 20) + [null]", "range(0, 20) + ['a', 0.0 / 0, [1], {k: null}, 9007199254740993]"} {
		list, literal := valueOf(t, text), f.compile(t, "x IN "+text)
		f.params = f.params.With("list", list)
		for _, f.row[0] = range append(probes, probes...) {
			for _, e := range []*Expr{literal, computed} {
				got, err := e.Eval(f.env, f.row)
				require.NoError(t, err)
				assert.Equal(t, schema.OpIn.Apply(f.row[0], list).String(), got.String(), "%s IN %s", f.row[0], text)
			}
		}
	}
}

func TestALongListIsScannedOnlyAFewTimes(t *testing.T) {
	f := newFixture()
	f.params = f.params.With("list", valueOf(t, "range(1, 10000)"))
	v, err := f.eval(t, "all(i IN $list WHERE i IN $list)")
	require.NoError(t, err)
	assert.True(t, v.Bool())
	assert.Less(t, f.env.Work(), int64(100_000))
}

func TestLargeValuesMeetTheMemoryLimit(t *testing.T) {
	for _, text := range []string{
		"range(-9223372036854775808, 9223372036854775807)",
		"[i IN range(1, 1000) | range(1, 1000)]",
		"reduce(s = 'a', i IN range(1, 99) | s + s)",
		"reduce(l = [1], i IN range(1, 99) | l + l)",
		"reduce(l = [], i IN range(1, 99) | [l, l])",
		"reduce(m = {}, i IN range(1, 99) | {a: m, b: m})",
		"reduce(s = 'aa', i IN range(1, 99) | replace(s, 'a', s))",
	} {
		f := newFixture()
		_, err := f.eval(t, text)
		require.ErrorIs(t, err, errMemory, text)
		assert.Zero(t, f.meter.used, text)
	}
	f := newFixture()
	f.meter.limit = math.MaxInt64
	_, err := f.eval(t, "range(0, 1000000000000)")
	require.ErrorIs(t, err, schema.ErrLimit)
}

func TestPassingValuesDoNotAddUp(t *testing.T) {
	assertValues(t, map[string]string{
		"size(reduce(l = [], i IN range(1, 1500) | l + i))":     "1500",
		"size([i IN range(1, 1000) | size(range(1, 1000))])":    "1000",
		"size(a.name" + strings.Repeat(" + 'b'", 100_000) + ")": "100003",
		"a.age > 1" + strings.Repeat(" AND $one = 1", 100_000):  "true",
	})
}

func TestLoopsCanBeCancelled(t *testing.T) {
	for _, text := range []string{
		"any(i IN $list WHERE any(j IN $list WHERE any(k IN $list WHERE false)))",
		"reduce(s = 0, i IN $list | s + size([j IN $list WHERE false]))",
		"$text =~ '(a|b)*c'",
	} {
		f := newFixture()
		f.params = f.params.With("list", valueOf(t, "range(1, 10000)")).With("text", schema.StringValue(strings.Repeat("a", 500_000)))
		f.meter.deadline = 100_000
		_, err := f.eval(t, text)
		require.ErrorIs(t, err, context.Canceled, text)
	}
}

func TestHookSeesTheVariablesOfLoops(t *testing.T) {
	f := newFixture()
	f.Hook = func(c *Compiler, e syntax.Expr) (*Expr, error) {
		if _, ok := e.(*syntax.Subquery); ok {
			a, _ := c.Lookup("a")
			return Slot(a), nil
		}
		if syntax.Print(e) == "a.age" && !c.ReadsLoopVariable(e) {
			return constant(schema.IntValue(7)), nil
		}
		return nil, nil
	}
	v, err := f.eval(t, "[a.age, [i IN [1] | a.age], [a IN [{age: 1}] | [a.age, COUNT { (a) }]]]")
	require.NoError(t, err)
	assert.Equal(t, "[7, [7], [[1, {age: 1}]]]", v.String())
}

func TestUses(t *testing.T) {
	for text, want := range map[string]Uses{
		"b.x + a.x + $q + $p + a.y":                        {Variables: []string{"a", "b"}, Parameters: []string{"p", "q"}},
		"[i IN i | i + j] + reduce(s = t, k IN l | s + k)": {Variables: []string{"i", "j", "l", "t"}},
		"count(*) + rand()":                                {Aggregates: true, Random: true},
		"date() > date('2020')":                            {Clock: true},
		"date('2020')":                                     {},
		"EXISTS { MATCH (a)-[r]->() RETURN count(*) }":     {Variables: []string{"a", "r"}, Patterns: true},
	} {
		assert.Equal(t, want, UsesOf(parse(t, text)), text)
	}
}

func TestEveryFunctionIsFoundInAnyCase(t *testing.T) {
	for _, name := range Functions() {
		assert.Equal(t, name, parse(t, strings.ToUpper(name)+"()").(*syntax.Call).Name)
	}
}

func TestCompileTest(t *testing.T) {
	test, err := CompileTest(parse(t, "any(k IN keys(n) WHERE size(toUpper(k)) = 3 AND n[k] = 40)"), "n", Node)
	require.NoError(t, err)
	for node, want := range []bool{true, false} {
		got, err := test(newFixture().env, schema.NodeValue(uint32(node)))
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
}
