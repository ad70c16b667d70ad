package graphtest

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/files/input"
)

// Case is a small file, and what reading it gives.
type Case struct {
	Text    string
	Options input.Options
	Want    string // all the records, and then the start of the errors
	Note    string // a part of the notes
}

// CheckCases reads each case as a file called f.
func CheckCases(t *testing.T, cases []Case) {
	t.Helper()
	for _, c := range cases {
		result := Read(t, c.Options, Text("f", c.Text))
		got := result.String()
		if result.Err != nil || len(result.Bad) > 0 {
			require.Regexp(t, "(bad|error): ", c.Want, got)
			got = got[:min(len(got), len(c.Want))]
		}
		assert.Equal(t, c.Want, got, "%q", c.Text)
		assert.Contains(t, result.Notes(), c.Note, "%q", c.Text)
	}
}
