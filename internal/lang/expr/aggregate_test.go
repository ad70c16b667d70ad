package expr

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// aggregate gives each value to x, count times over.
func aggregate(t *testing.T, call, values string, count uint64) (schema.Value, error) {
	t.Helper()
	f := newFixture()
	compiled, err := f.Aggregate(parse(t, call).(*syntax.Call))
	if err != nil {
		return null, err
	}
	a := compiled.Start()
	a.AddGroup()
	defer func() {
		a.Release(f.env, false)
		assert.Zero(t, f.meter.used)
	}()
	for _, f.row[0] = range valueOf(t, values).List() {
		if err := a.Add(f.env, 0, f.row, count); err != nil {
			return null, err
		}
	}
	return a.Result(f.env, 0)
}

func TestAggregates(t *testing.T) {
	for _, c := range []struct{ call, values, once, twice, none string }{
		{"count(*)", "[1, null]", "2", "4", "0"},
		{"count(x)", "[1, null]", "1", "2", "0"},
		{"count(DISTINCT x)", "[1, 1.0, [null], [null], null]", "2", "2", "0"},
		{"sum(x)", "[1, 2, null]", "3", "6", "0"},
		{"sum(x)", "[1, 0.5, 2]", "3.5", "7.0", "0"},
		{"sum(DISTINCT x)", "[1, 2, 2]", "3", "3", "0"},
		{"avg(x)", "[1, 2, null]", "1.5", "1.5", "null"},
		{"min(x)", "[1, 'a', null, [1, 2], 0.2]", "[1, 2]", "[1, 2]", "null"},
		{"max(x)", "[1, 'a', null, [1, 2], 0.2]", "1", "1", "null"},
		{"collect(x)", "[2, null, 1]", "[2, 1]", "[2, 2, 1, 1]", "[]"},
		{"collect(DISTINCT x)", "[2, 1, 2]", "[2, 1]", "[2, 1]", "[]"},
		{"stDev(x)", "[1, 3, 5]", "2.0", "1.7888543819998317", "0.0"},
		{"stDevP(x)", "[1000000001, 1000000003]", "1.0", "1.0", "0.0"},
		{"percentileDisc(x, 0.5)", "[40, 10, 30, 20]", "20", "20", "null"},
		{"percentileDisc(x, 0)", "[20, 10]", "10", "10", "null"},
		{"percentileCont(x, 0.25)", "[20, 10]", "12.5", "10.0", "null"},
		{"percentileCont(x, 1)", "[20, 10]", "20.0", "20.0", "null"},
	} {
		for count, want := range []string{c.none, c.once, c.twice} {
			got, err := aggregate(t, c.call, c.values, uint64(count))
			require.NoError(t, err, c.call)
			assert.Equal(t, want, got.String(), "%s of %s, %d times", c.call, c.values, count)
		}
	}
}

func TestAggregatesFail(t *testing.T) {
	for _, c := range []struct {
		call, values string
		count        uint64
		message      string
	}{
		{"count(*)", "[1, 1]", math.MaxInt64, "the number of rows does not fit a 64-bit integer"},
		{"sum(x)", "[4]", 1 << 62, "4 * 4611686018427387904 does not fit a 64-bit integer"},
		{"sum(x)", "[1]", math.MaxUint64, "1 * 18446744073709551615 does not fit a 64-bit integer"},
		{"sum(x)", "['a']", 1, "sum() needs a number, not a string"},
		{"collect(x)", "[1]", math.MaxUint64, "out of memory"},
		{"count(DISTINCT range(x, x + 600))", "range(1, 2000)", 1, "out of memory"},
		{"collect([x])", "[reduce(l = 1, i IN range(1, 199) | [l])]", 1, "a value may be nested at most 200 deep"},
		{"percentileCont(x, 1.1)", "[1]", 1, "a percentile must be from 0 to 1, not 1.1"},
		{"count(count(*))", "[]", 1, "an aggregate cannot be used inside another"},
		{"count(rand())", "[]", 1, "a random value cannot be used inside an aggregate"},
		{"avg(x, x)", "[]", 1, "avg() takes 1 argument, not 2"},
	} {
		_, err := aggregate(t, c.call, c.values, c.count)
		require.ErrorContains(t, err, c.message, c.call)
	}
}
