package durability

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/testdb"
	"github.com/gstore-db/gstore/schema"
)

// series joins format, filled in with each number below n.
func series(n int, format, separator string) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = fmt.Sprintf(format, i)
	}
	return strings.Join(parts, separator)
}

// The limit on nodes is tested in package store, and those on files in internal/files/graphfile.
func TestEachLimitIsReachedAndThenRefusedByName(t *testing.T) {
	db, repeat := testdb.New(t), strings.Repeat
	for _, c := range []struct {
		name  string
		limit int
		input func(n int) (string, gstore.Params)
	}{
		{"key may have 1024 bytes", schema.MaxKeyBytes, func(n int) (string, gstore.Params) {
			return "CREATE ({_key: $k})", gstore.Params{"k": repeat("k", n)}
		}},
		{"properties of one element may take 16 MiB", schema.MaxPropertyBytes, func(n int) (string, gstore.Params) {
			const framing = 7
			return "CREATE ({p: $p})", gstore.Params{"p": repeat("p", n-framing)}
		}},
		{"statement may be at most 16 MiB", schema.MaxStatementBytes, func(n int) (string, gstore.Params) {
			return "RETURN" + repeat(" ", n-len("RETURN1")) + "1", nil
		}},
		{"at most 200 deep", schema.MaxNesting, func(n int) (string, gstore.Params) {
			return "RETURN " + repeat("[", n) + "1" + repeat("]", n), nil
		}},
		{"at most 64 nodes", schema.MaxPatternNodes, func(n int) (string, gstore.Params) {
			return "MATCH " + series(n, "(n%d)", "-->") + " RETURN count(*)", nil
		}},
		{"4 members", schema.MaxMembers, func(n int) (string, gstore.Params) {
			return "CREATE CONSTRAINT (" + series(n, "L%d", ", ") + ") -> (M, 1)", nil
		}},
	} {
		text, params := c.input(c.limit + 1)
		before := allocated()
		_, err := db.Exec(t.Context(), text, params)
		require.ErrorIs(t, err, gstore.ErrLimit, c.name)
		require.ErrorContains(t, err, c.name)
		require.Less(t, allocated()-before, uint64(1<<20+10*c.limit), c.name)

		text, params = c.input(c.limit)
		require.NoError(t, errorOf(db.Exec(t.Context(), text, params)), c.name)
	}
}
func TestAWideRowReadsBackAsWrittenAlsoAfterAChange(t *testing.T) {
	columns := " RETURN [" + series(40, "n.p%d", ", ") + ", n.absent]"
	db := testdb.New(t, "UNWIND [0, 100] AS base CREATE (n {base: base}) SET "+series(40, "n.p%d = base + %[1]d", ", "))
	row := func(base int) string {
		return "[" + strings.Join(strings.Fields(series(base+40, "%d", " "))[base:], " ") + " <nil>]"
	}
	require.Equal(t, []string{row(0), row(100)}, db.Ask("MATCH (n)"+columns).Rows)
	require.Equal(t, []string{row(1), row(101)}, db.Ask("MATCH (n) SET "+series(40, "n.p%d = n.p%[1]d + 1", ", ")+columns).Rows)
}
