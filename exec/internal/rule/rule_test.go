package rule

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/exec/internal/bind"
	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/lang/syntax"
)

var update = flag.Bool("update", false, "rewrite the plans in testdata")

// A rule's file is cases that blank lines separate. Each is remarks that start with #, a query, and then
// what -update writes: the plan as the earlier rules leave it, and what this rule makes of that.
func TestRules(t *testing.T) {
	for i, r := range rules {
		t.Run(r.name, func(t *testing.T) {
			name := filepath.Join("testdata", r.name+".txt")
			file, err := os.ReadFile(name)
			require.NoError(t, err, "every rule needs a file of queries")
			var cases []string
			changed := 0
			for want := range strings.SplitSeq(strings.TrimSpace(strings.ReplaceAll(string(file), "\r\n", "\n")), "\n\n") {
				query, _, _ := strings.Cut(want, "\n-- ")
				before, after := planAfter(t, query, rules[:i]), planAfter(t, query, rules[:i+1])
				got := query + "\n-- unchanged\n" + before
				if before != after {
					got, changed = query+"\n-- before\n"+before+"-- after\n"+after, changed+1
				}
				if cases = append(cases, got); !*update {
					assert.Equal(t, want+"\n", got, "if the new plan is right, run this test with -update")
				}
			}
			assert.NotZero(t, changed, "no query shows what the rule does")
			assert.Less(t, changed, len(cases), "no query shows what the rule leaves alone")
			if *update {
				require.NoError(t, os.WriteFile(name, []byte(strings.Join(cases, "\n")), 0o600))
			}
		})
	}
}

func TestEachFileHasARule(t *testing.T) {
	var want []string
	for _, r := range rules {
		want = append(want, filepath.Join("testdata", r.name+".txt"))
	}
	files, err := filepath.Glob(filepath.Join("testdata", "*.txt"))
	require.NoError(t, err)
	assert.ElementsMatch(t, want, files)
}

func planAfter(t *testing.T, text string, applied []*rule) string {
	q := bound(t, text)
	for _, r := range applied {
		r.apply(q)
	}
	q.PassDemands()
	return q.String()
}

func bound(t *testing.T, text string) *plan.Query {
	for strings.HasPrefix(text, "#") {
		_, text, _ = strings.Cut(text, "\n")
	}
	tree, err := syntax.Parse(text)
	require.NoError(t, err, text)
	query, ok := tree.(*syntax.Query)
	require.True(t, ok, text)
	q, err := bind.Query(query)
	require.NoError(t, err, text)
	return q
}
