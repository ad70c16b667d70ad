// Package promise lets a test compare what the project offers with the record of what it has promised.
package promise

import (
	"flag"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var record = flag.Bool("record", false, "add new features to the record of promises")

// Keep fails unless features are just the lines of the file at path. With -record it
// adds the new ones to the file, but it never takes one out.
func Keep(t *testing.T, path string, features []string) {
	t.Helper()
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	promised := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
	added := without(features, promised)
	if *record {
		all := slices.Sorted(slices.Values(slices.Concat(promised, added)))
		require.NoError(t, os.WriteFile(path, []byte(strings.Join(all, "\n")+"\n"), 0o600))
	} else {
		assert.Empty(t, added, "these are new; if they can be kept for good, run this test with -record")
	}
	assert.Empty(t, without(promised, features), "these were promised, and programs rely on them")
}

func without(all, some []string) []string {
	return slices.DeleteFunc(slices.Clone(all), func(line string) bool { return slices.Contains(some, line) })
}
