package quotes

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/match/price"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

var update = flag.Bool("update", false, "rewrite the figures in testdata")

// Slack in one term of a price hides an error in another, so quotes are recorded as well as held against the work.
//
// Each folder of testdata has a graph, and files of cases that blank lines separate. A case is a statement, and then
// what -update writes: its work and its quotes, with no trial run, for each way of running it that changes them.
func TestRecordedQuotes(t *testing.T) {
	set(t, &price.Allowed, price.Allowance{})
	files, err := filepath.Glob(filepath.Join("testdata", "*", "*.txt"))
	require.NoError(t, err)
	require.NotEmpty(t, files)
	for _, name := range files {
		t.Run(filepath.ToSlash(name), func(t *testing.T) {
			db := fixedGraph(t, filepath.Dir(name))
			var cases []string
			for want := range strings.SplitSeq(readFile(t, name), "\n\n") {
				query, _, _ := strings.Cut(want, "\n--")
				got := query + "\n--\n" + figuresOf(t, db, query)
				if cases = append(cases, got); !*update {
					assert.Equal(t, want+"\n", got, "if the new figures are right, run this test with -update")
				}
			}
			if *update {
				require.NoError(t, os.WriteFile(name, []byte(strings.Join(cases, "\n")), 0o600))
			}
		})
	}
}

func readFile(t *testing.T, name string) string {
	text, err := os.ReadFile(name)
	require.NoError(t, err)
	return strings.TrimSpace(strings.ReplaceAll(string(text), "\r\n", "\n"))
}

func fixedGraph(t *testing.T, folder string) *testdb.DB {
	db := testdb.New(t)
	_, err := db.Exec(t.Context(), readFile(t, filepath.Join(folder, "graph.cypher")), fixedParams)
	require.NoError(t, err)
	return db
}

var fixedParams = func() gstore.Params {
	list, absent := make([]any, 40), make([]any, 40)
	for i := range list {
		list[i], absent[i] = i+1, fmt.Sprint("absent", i)
	}
	return gstore.Params{
		"n": 2, "key": "n1", "keys": []any{"n1", "n2", "n7"}, "absent": absent, "numbers": []any{0, 1, 2}, "list": list, "rows": []any{map[string]any{"x": 1}},
		"text": strings.Repeat("a", 1024), "long": strings.Repeat("a", 20<<10), "blank": strings.Repeat(" ", 1024), "greek": strings.Repeat("ω", 512),
		"pattern": "[a-z]{30}", "day": "2020-01-02", "zoned": "2020-01-02T03:04[UTC]", "half": 0.55,
	}
}()

// way is how a statement is run.
type way struct {
	name   string
	option gstore.QueryOption
	// large says that little work counts as large.
	large bool
}

var ways = []way{
	{"graph", gstore.ViaGraph, false}, {"graph, as large", gstore.ViaGraph, true},
	{"bounded", gstore.ViaBounded, false}, {"bounded, as large", gstore.ViaBounded, true},
	{"views", gstore.ViaViews, false}, {"auto", gstore.ViaAuto, false},
}

// figuresOf returns a line for each way that is not refused, and differs from those before it.
func figuresOf(t *testing.T, db *testdb.DB, query string) (lines string) {
	var seen []string
	for _, w := range ways {
		if figures := w.figures(t, db, query); figures != "" && !slices.Contains(seen, figures) {
			seen, lines = append(seen, figures), lines+w.name+": "+figures+"\n"
		}
	}
	require.NotEmpty(t, lines, query)
	return lines
}

// figures leaves out the work on two cores, which varies from run to run.
func (w way) figures(t *testing.T, db *testdb.DB, query string) string {
	if w.large {
		defer countLittleAsLarge()()
	}
	query += " // " + w.name // so that it has a plan of its own
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	blind, err := w.quote(db, query, 0)
	if errors.Is(err, gstore.ErrRefused) {
		return ""
	}
	require.NoError(t, err, query)
	const lookAhead = 800
	quote, err := w.quote(db, query, lookAhead)
	require.NoError(t, err, query)
	work := w.work(t, db, query)
	assert.LessOrEqual(t, work, min(blind, quote), query)

	runtime.GOMAXPROCS(2)
	shared, err := w.quote(db, query, lookAhead)
	require.NoError(t, err, query)
	assert.LessOrEqual(t, w.work(t, db, query), shared, query)
	return fmt.Sprintf("work %d, quote %s, with no look-ahead %s, on two cores %s", work, figure(quote), figure(blind), figure(shared))
}

// figure rounds a great quote, whose last digits depend on whether the processor fuses a product with a sum.
func figure(quote int64) string {
	if quote == math.MaxInt64 {
		return "endless"
	}
	return strconv.FormatFloat(float64(quote), 'g', 10, 64)
}

func (w way) quote(db *testdb.DB, query string, lookAhead int64) (int64, error) {
	price.Allowed.LookAhead = lookAhead
	quote, err := tryQuote(db, query, w.option, fixedParams)
	if err == nil || !strings.Contains(err.Error(), "work") {
		return quote, err
	}
	// What is evaluated before the first row has passed the limit that tryQuote sets.
	plan, err := db.Explain(context.Background(), query, w.option, fixedParams)
	if err != nil {
		return 0, err
	}
	return *plan.Quote, nil
}

// work runs a statement, which may be meant to fail on the data, and takes back what it writes.
func (w way) work(t *testing.T, db *testdb.DB, query string) (work int64) {
	run := func(rows *gstore.Rows, err error) {
		answer, err := testdb.Collect(rows, err)
		if work = answer.Work; err != nil {
			require.ErrorIs(t, err, gstore.ErrEvaluation, query)
		}
	}
	if !writes.MatchString(query) {
		run(db.Query(t.Context(), query, w.option, fixedParams))
		return work
	}
	undo := errors.New("undo")
	require.ErrorIs(t, db.Update(t.Context(), func(tx *gstore.Tx) error {
		run(tx.Query(t.Context(), query, w.option, fixedParams))
		return undo
	}), undo)
	return work
}

var writes = regexp.MustCompile(`\b(CREATE|MERGE|SET|REMOVE|DELETE)\b`)
