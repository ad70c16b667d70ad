package tck

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/testing/querytest"
)

// run is one scenario under way.
type run struct {
	t      *testing.T
	db     *gstore.DB
	params gstore.Params

	result             querytest.Result
	compiling, running error
	effects            map[string]int
}

// outcome is how a scenario ended, if it did not fail.
type outcome string

const (
	passed outcome = "passed"
	// unsupported means that a statement ended in an error which says so.
	unsupported outcome = "unsupported"
	// accepted means that the statement ran, where the kit expects an error.
	accepted outcome = "accepted"
)

func runScenario(t *testing.T, s scenario) outcome {
	r := &run{t: t, db: querytest.Open(t), params: gstore.Params{}}
	for _, step := range s.steps {
		if result := r.step(step); result != passed {
			return result
		}
	}
	return passed
}

func (r *run) step(s step) outcome {
	switch phrase := strings.TrimSuffix(s.phrase, ":"); {
	case phrase == "an empty graph" || phrase == "any graph":
	case phrase == "parameters are":
		for _, row := range s.table {
			r.params[row[0]] = parseValue(r.t, row[1])
		}
	case phrase == "having executed":
		_, err := r.db.Exec(r.t.Context(), s.text)
		if errors.Is(err, gstore.ErrUnsupported) {
			return unsupported
		}
		require.NoError(r.t, err)
	case phrase == "executing query" || phrase == "executing control query":
		if r.execute(s.text); errors.Is(errors.Join(r.compiling, r.running), gstore.ErrUnsupported) {
			return unsupported
		}
	case strings.HasPrefix(phrase, "the result should be"):
		r.checkRows(phrase, s.table)
	case phrase == "no side effects" || phrase == "the side effects should be":
		require.Equal(r.t, parseSideEffects(r.t, s.table), r.effects)
	case strings.Contains(phrase, "should be raised"):
		return r.checkError(phrase)
	default:
		r.t.Fatalf("unknown step %q", phrase)
	}
	return passed
}

func (r *run) execute(query string) {
	r.t.Log(query)
	before := factsOf(r.t, r.db)
	statement, err := r.db.Prepare(query)
	if r.compiling = err; err == nil {
		r.result, r.running = querytest.Collect(statement.Query(r.t.Context(), r.params))
	}
	r.effects = sideEffects(before, factsOf(r.t, r.db))
}

func (r *run) checkRows(phrase string, table [][]string) {
	require.NoError(r.t, errors.Join(r.compiling, r.running))
	if len(table) == 0 {
		require.Empty(r.t, r.result.Rows)
		return
	}
	require.Equal(r.t, table[0], r.result.Columns)
	var rows [][]any
	for _, texts := range table[1:] {
		var row []any
		for _, text := range texts {
			row = append(row, parseValue(r.t, text))
		}
		rows = append(rows, row)
	}
	notation := querytest.Notation{Contents: true, SortsLists: strings.Contains(phrase, "ignoring element order for lists")}
	want, got := notation.Rows(rows), notation.Rows(r.result.Rows)
	if !strings.Contains(phrase, "in order") {
		slices.Sort(want)
		slices.Sort(got)
	}
	require.Equal(r.t, want, got)
}

// classes has, for each error that the kit expects at run time, the class of ours that says the same.
var classes = map[string]error{
	"DeleteConnectedNode":     gstore.ErrConstraint,
	"DeletedEntityAccess":     gstore.ErrNotFound,
	"InvalidArgumentType":     expr.ErrType,
	"InvalidPropertyType":     expr.ErrType,
	"MergeReadOwnWrites":      expr.ErrArgument,
	"NegativeIntegerArgument": expr.ErrArgument,
	"NumberOutOfRange":        expr.ErrArgument,
}

func (r *run) checkError(phrase string) outcome {
	if r.compiling == nil && r.running == nil {
		return accepted
	}
	require.Empty(r.t, r.effects)
	if strings.Contains(phrase, "at compile time") {
		require.ErrorIs(r.t, r.compiling, gstore.ErrSyntax, "running gave %v", r.running)
		return passed
	}
	require.NoError(r.t, r.compiling)
	_, detail, _ := strings.Cut(phrase, ": ")
	require.ErrorIs(r.t, r.running, classes[detail])
	return passed
}
