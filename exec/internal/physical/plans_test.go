package physical_test

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

var update = flag.Bool("update", false, "rewrite the plans in testdata")

func readFile(t *testing.T, name string) string {
	text, err := os.ReadFile(name)
	require.NoError(t, err)
	return strings.TrimSpace(strings.ReplaceAll(string(text), "\r\n", "\n"))
}

// A file is cases that blank lines separate. Each is remarks that start with //, a query, and then
// what -update writes: the steps of its plan on the graph of shop.cypher.
func TestPlans(t *testing.T) {
	db := testdb.New(t, readFile(t, filepath.Join("testdata", "shop.cypher")))
	files, err := filepath.Glob(filepath.Join("testdata", "*.txt"))
	require.NoError(t, err)
	require.NotEmpty(t, files)
	for _, name := range files {
		t.Run(filepath.Base(name), func(t *testing.T) {
			var cases []string
			for want := range strings.SplitSeq(readFile(t, name), "\n\n") {
				query, _, _ := strings.Cut(want, "\n--")
				plan, err := db.Explain(t.Context(), query)
				require.NoError(t, err, query)
				got := query + "\n--\n" + stepsOf(plan)
				if cases = append(cases, got); !*update {
					assert.Equal(t, want+"\n", got, "if the new plan is right, run this test with -update")
				}
			}
			if *update {
				require.NoError(t, os.WriteFile(name, []byte(strings.Join(cases, "\n")), 0o600))
			}
		})
	}
}

// stepsOf leaves out the estimates, and all that other packages decide about a join except that it scans.
func stepsOf(plan gstore.Plan) string {
	var text strings.Builder
	for _, line := range plan.Steps {
		if step, _, hasFigures := strings.Cut(line, "  [estimated"); hasFigures || strings.Contains(line, "scan ") || strings.HasSuffix(line, "and then") {
			text.WriteString(step + "\n")
		}
	}
	return text.String()
}
