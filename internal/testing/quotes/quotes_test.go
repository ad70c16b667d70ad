package quotes

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/internal/match/price"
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

// eachSeed runs a subtest for each seed. In every other one, little work counts as large.
func eachSeed(t *testing.T, seeds int, test func(t *testing.T, s randomized.Source)) {
	for seed := range seeds * *effort {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			if seed%2 == 1 {
				set(t, &match.LargeCost, 50)
				set(t, &join.BatchRows, 12)
			}
			test(t, randomized.New(seed))
		})
	}
}

func quoteUnder(t *testing.T, allowance price.Allowance, db *testdb.DB, query string, options ...gstore.QueryOption) (gstore.Plan, error) {
	usual := price.Allowed
	price.Allowed = allowance
	defer func() { price.Allowed = usual }()
	return db.Explain(t.Context(), query, options...)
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
	var least gstore.Plan
	finite := false
	for i, allowance := range allowances {
		plan, err := quoteUnder(t, allowance, db, query, options...)
		if errors.Is(err, gstore.ErrRefused) {
			return
		}
		require.NoError(t, err, query)
		require.NotNil(t, plan.Quote, query)
		if finite = finite || i == 0 && *plan.Quote < math.MaxInt64; i == 0 || *plan.Quote < *least.Quote {
			least = plan
		}
	}
	if *least.Quote > tooDear {
		options = append(options, gstore.MaxWork(tooDear))
	}
	answer, err := db.Try(query, options...)
	if answer.Work > *least.Quote {
		t.Errorf("the work is %d (%+v):\n%s\n%s", answer.Work, answer.Reads, query, least)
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
