package operator_test

import (
	"errors"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/querytest"
)

// FuzzQuery runs any text, and takes back what it wrote. It may fail, but never by a panic or as damage.
func FuzzQuery(f *testing.F) {
	names, err := filepath.Glob("testdata/*.cypher")
	require.NoError(f, err)
	notStatement := regexp.MustCompile(`(?m)^(#|:|//).*$`)
	for _, name := range names {
		for text := range strings.SplitSeq(readFile(f, name), "\n\n") {
			f.Add(strings.TrimSpace(notStatement.ReplaceAllString(text, "")))
		}
	}
	db, errUndo := querytest.Open(f), errors.New("undo")
	querytest.Query(f, db, "CREATE (a:P:N {_key: 'a', n: 1})-[:T {w: 1}]->(b:P {_key: 'b', n: 2})-[:R]->(c:Q {_key: 'c'})-[:T]->(a), (a)-[:T]->(b), (c)-[:U]->(c)")
	f.Fuzz(func(t *testing.T, text string) {
		err := db.Update(t.Context(), func(tx *gstore.Tx) error {
			_, err := tx.Exec(t.Context(), text, gstore.Timeout(100*time.Millisecond), gstore.MaxMemory(1<<20))
			return errors.Join(err, errUndo)
		})
		require.ErrorIs(t, err, errUndo)
		require.NotErrorIs(t, err, gstore.ErrDamaged)
	})
}
