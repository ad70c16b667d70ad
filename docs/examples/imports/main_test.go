package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// The answers change with the release of Go, so this looks only for the packages that will stay.
func TestEachQuestionFindsAKnownPackage(t *testing.T) {
	var out strings.Builder
	require.NoError(t, run(t.Context(), &out))
	assert.Regexp(t, `^.*\n.* encoding/gob\b.*\n.*\n.* crypto/tls\b.*\n.*\n.* unicode/utf8\b.*\n$`, out.String())
}
