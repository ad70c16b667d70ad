package quotes

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/internal/match/price"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/internal/testing/randomized"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

var effort = flag.Int("effort", 1, "how many times the usual number of seeds to try")

// allowances has the usual one last. The others make no trial, and look ahead not at all, a little, or as far as usual.
var allowances = []price.Allowance{{}, {LookAhead: 12}, {LookAhead: price.Allowed.LookAhead}, price.Allowed}

// set gives a variable a value until the test ends.
func set[T any](t *testing.T, variable *T, value T) {
	before := *variable
	*variable = value
	t.Cleanup(func() { *variable = before })
}

// countLittleAsLarge makes small graphs take the methods that are meant for large ones.
func countLittleAsLarge() (undo func()) {
	cost, least, rows := match.LargeCost, source.LeastBatch, join.BatchRows
	match.LargeCost, source.LeastBatch, join.BatchRows = 50, 2, 12
	return func() { match.LargeCost, source.LeastBatch, join.BatchRows = cost, least, rows }
}

// eachSeed runs a subtest for each seed. In every other one, little work counts as large.
func eachSeed(t *testing.T, seeds int, test func(t *testing.T, s randomized.Source)) {
	for seed := range seeds * *effort {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			if seed%2 == 1 {
				defer countLittleAsLarge()()
			}
			test(t, randomized.New(seed))
		})
	}
}

// tryQuote reads the quote in a refusal, as Explain would also work out its advice. It fails for any other refusal.
func tryQuote(db *testdb.DB, query string, options ...gstore.QueryOption) (quote int64, err error) {
	answer, err := db.Try(query, append(slices.Clip(options), gstore.MaxQuote(1))...)
	if err == nil {
		return min(1, answer.Work), nil
	}
	if strings.Contains(err.Error(), "quote is more than can be counted") {
		return math.MaxInt64, nil
	}
	if _, failure := fmt.Sscanf(err.Error(), "refused: the query's quote is %d,", &quote); failure != nil {
		return 0, err
	}
	return quote, nil
}

func quoteOf(t *testing.T, db *testdb.DB, query string, options ...gstore.QueryOption) int64 {
	t.Helper()
	quote, err := tryQuote(db, query, options...)
	require.NoError(t, err, query)
	return quote
}

// census counts what a test has drawn, to prove that it tests something.
type census struct {
	drawn, run, withRows, finite int
	via                          [gstore.ViaMixed + 1]int
}

// hold requires that a statement's work passes its quote under no allowance. It may be refused, or fail on the data.
func (c *census) hold(t *testing.T, db *testdb.DB, query string, options ...gstore.QueryOption) {
	t.Helper()
	const tooDear = 300_000
	c.drawn++
	least, finite := int64(math.MaxInt64), false
	for i, allowance := range allowances {
		price.Allowed = allowance
		quote, err := tryQuote(db, query, options...)
		if price.Allowed = allowances[len(allowances)-1]; errors.Is(err, gstore.ErrRefused) || errors.Is(err, gstore.ErrEvaluation) {
			return
		}
		require.NoError(t, err, query)
		least, finite = min(least, quote), finite || i == 0 && quote < math.MaxInt64
	}
	if least > tooDear {
		options = append(options, gstore.MaxWork(tooDear))
	}
	answer, err := db.Try(query, options...)
	if answer.Work > least {
		plan, _ := db.Explain(t.Context(), query, options...)
		t.Errorf("the work is %d (%+v), and the quote %d:\n%s\n%s", answer.Work, answer.Reads, least, query, plan)
	}
	if err != nil {
		return
	}
	c.run, c.via[answer.Via] = c.run+1, c.via[answer.Via]+1
	if len(answer.Rows) > 0 {
		c.withRows++
	}
	if finite {
		c.finite++
	}
}

func (c *census) requireVariety(t *testing.T, withRows float64) {
	t.Helper()
	t.Logf("%+v", *c)
	require.Greater(t, float64(c.run), 0.5*float64(c.drawn), "statements that ran")
	require.Greater(t, float64(c.withRows), withRows*float64(c.run), "statements with rows")
	require.Greater(t, float64(c.finite), 0.7*float64(c.run), "quotes that are finite with no reading")
}
