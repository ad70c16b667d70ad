package tck

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/testing/shareddata"
)

func readScenarios(t *testing.T) (scenarios []scenario) {
	features := os.DirFS(shareddata.Path(t, "data/tck/features"))
	names, err := fs.Glob(features, "*/*/*.feature")
	require.NoError(t, err)
	for _, name := range names {
		text, err := fs.ReadFile(features, name)
		require.NoError(t, err)
		scenarios = append(scenarios, parseFeature(strings.TrimSuffix(path.Base(name), ".feature"), string(text))...)
	}
	return scenarios
}

// readExceptions returns the outcome of each scenario that does not pass. In the
// file a line "outcome: reason" is followed by the scenarios to which it applies.
func readExceptions(t *testing.T) map[string]outcome {
	text, err := os.ReadFile("testdata/exceptions.txt")
	require.NoError(t, err)
	exceptions, current := map[string]outcome{}, passed
	for line := range strings.Lines(string(text)) {
		switch trimmed := strings.TrimSpace(line); {
		case trimmed == "" || trimmed[0] == '#':
		case line[0] == '\t':
			exceptions[trimmed] = current
		default:
			kind, reason, _ := strings.Cut(trimmed, ": ")
			require.Contains(t, []outcome{unsupported, accepted}, outcome(kind))
			require.NotEmpty(t, reason)
			current = outcome(kind)
		}
	}
	return exceptions
}

func TestScenarios(t *testing.T) {
	exceptions := readExceptions(t)
	for _, s := range readScenarios(t) {
		want, excepted := exceptions[s.name]
		if !excepted {
			want = passed
		}
		t.Run(s.name, func(t *testing.T) {
			t.Parallel()
			require.Equal(t, want, runScenario(t, s), s.name)
		})
	}
}

func TestFigureInTheReference(t *testing.T) {
	scenarios, exceptions := readScenarios(t), readExceptions(t)
	counts := map[outcome]int{}
	for _, s := range scenarios {
		counts[exceptions[s.name]]++
		delete(exceptions, s.name)
	}
	assert.Empty(t, exceptions, "these name no scenario")
	reference, err := os.ReadFile("../../../docs/language.md")
	require.NoError(t, err)
	figure := fmt.Sprintf("Of %d scenarios, %d pass, %d end in an \"unsupported\" error, and %d", len(scenarios), counts[""], counts[unsupported], counts[accepted])
	assert.Contains(t, strings.NewReplacer("\n", " ", "1,", "1").Replace(string(reference)), figure)
}
