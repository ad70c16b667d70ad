package operator_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/testing/querytest"
)

// A script is cases that blank lines separate, run in order on one database:
//
//	# A remark.
//	:via bounded, :memory BYTES, :param NAME EXPRESSION, :show reads|bound|via|changes
//	the statement
//	// its columns, its rows and what is shown; or "error: " and part of the message
//
// Rows are compared as sorted text, unless the last RETURN has an ORDER BY.
type scriptCase struct {
	statement string
	options   []gstore.QueryOption
	shown     []string
	want      []string
}

func parseCase(t *testing.T, db *gstore.DB, text string) (c scriptCase) {
	for line := range strings.Lines(text) {
		switch word, rest, _ := strings.Cut(strings.TrimSpace(line), " "); word {
		case "#":
		case "//":
			c.want = append(c.want, rest)
		case ":show":
			c.shown = append(c.shown, rest)
		case ":via":
			var via gstore.Via
			require.NoError(t, via.UnmarshalText([]byte(rest)))
			c.options = append(c.options, via)
		case ":memory":
			bytes, err := strconv.Atoi(rest)
			require.NoError(t, err)
			c.options = append(c.options, gstore.MaxMemory(bytes))
		case ":param":
			name, value, _ := strings.Cut(rest, " ")
			c.options = append(c.options, gstore.Params{name: querytest.Query(t, db, "RETURN "+value).Rows[0][0]})
		default:
			c.statement += line
		}
	}
	return c
}

func runScript(t *testing.T, script string) {
	db := querytest.Open(t)
	for text := range strings.SplitSeq(strings.TrimSpace(script), "\n\n") {
		c := parseCase(t, db, text)
		// A statement that only reads runs again, with the operators that its first run left.
		if wrote := c.check(t, db); !wrote {
			c.check(t, db)
		}
	}
}

func (c scriptCase) check(t *testing.T, db *gstore.DB) (wrote bool) {
	var plan gstore.Plan
	result, err := querytest.Collect(db.Query(t.Context(), c.statement, c.options...))
	if len(c.want) == 1 && strings.HasPrefix(c.want[0], "error: ") {
		assert.ErrorContains(t, err, strings.TrimPrefix(c.want[0], "error: "), c.statement)
		return false
	}
	isQuery := !regexp.MustCompile(`^(CREATE|DROP|REFRESH) [A-Z]+ `).MatchString(c.statement)
	if err == nil && isQuery {
		plan, err = db.Explain(t.Context(), c.statement, c.options...)
	}
	require.NoError(t, err, c.statement)
	if bound, reads := result.Stats.Bound, result.Stats.Reads; bound != nil {
		assert.LessOrEqual(t, reads.Nodes, bound.Nodes, c.statement)
		assert.LessOrEqual(t, reads.Edges, bound.Edges, c.statement)
	}
	assert.Equal(t, strings.Join(c.want, "\n"), strings.Join(c.lines(result, plan), "\n"), c.statement)
	return !isQuery || result.Stats.Changes != gstore.Changes{}
}

func (c scriptCase) lines(result querytest.Result, plan gstore.Plan) (lines []string) {
	rows := querytest.Notation{}.Rows(result.Rows)
	if !strings.Contains(c.statement[max(0, strings.LastIndex(c.statement, "RETURN")):], "ORDER BY") {
		slices.Sort(rows)
	}
	if len(result.Columns) > 0 {
		lines = append([]string{strings.Join(result.Columns, " | ")}, rows...)
	}
	reads, changes := result.Stats.Reads, result.Stats.Changes
	figures := map[string]string{
		"reads": fmt.Sprintf("%d nodes, %d edges, %d view", reads.Nodes, reads.Edges, reads.View),
		"via":   fmt.Sprint(result.Stats.Via, " ", result.Stats.Views),
		"changes": fmt.Sprintf("nodes +%d -%d, edges +%d -%d, labels +%d -%d, properties %d", changes.NodesCreated, changes.NodesDeleted,
			changes.EdgesCreated, changes.EdgesDeleted, changes.LabelsAdded, changes.LabelsRemoved, changes.PropertiesSet),
		"bound": "none",
	}
	if b := plan.Bound; b != nil {
		figures["bound"] = fmt.Sprintf("%d nodes and %d edges, %s", b.Nodes, b.Edges, b.Holds)
	}
	for _, name := range c.shown {
		lines = append(lines, name+": "+figures[name])
	}
	return lines
}

func readFile(t testing.TB, name string) string {
	text, err := os.ReadFile(name)
	require.NoError(t, err)
	return string(text)
}

func TestScripts(t *testing.T) {
	names, err := filepath.Glob("testdata/*.cypher")
	require.NoError(t, err)
	var all string
	for _, name := range names {
		script := readFile(t, name)
		t.Run(filepath.Base(name), func(t *testing.T) { runScript(t, script) })
		all += script
	}
	for _, function := range expr.Functions() {
		assert.Regexp(t, `\b`+function+`\(`, all, "no script calls it")
	}
}

func TestReference(t *testing.T) {
	reference := readFile(t, "../../../docs/language.md")
	var examples []string
	for _, block := range regexp.MustCompile("(?s)```cypher\n(.*?)```").FindAllStringSubmatch(reference, -1) {
		examples = append(examples, block[1])
	}
	runScript(t, strings.Join(examples, "\n"))
	for _, function := range expr.Functions() {
		assert.Contains(t, reference, "`"+strings.TrimSuffix(strings.TrimSuffix(function, "OrNull"), "List")+"`")
	}
}
