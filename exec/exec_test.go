package exec

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

func newDB(t *testing.T) *DB {
	path := filepath.Join(t.TempDir(), "test.gstore")
	require.NoError(t, store.Create(path))
	s, err := store.Open(path, store.Options{NoSync: true})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, s.Close()) })
	return &DB{Store: s}
}

func begin(t *testing.T, db *DB, writable bool) *Tx {
	tx, err := db.Begin(writable)
	require.NoError(t, err)
	t.Cleanup(func() { tx.Store.Rollback() })
	return tx
}

func parse(t *testing.T, text string) *Statement {
	s, err := Parse(text)
	require.NoError(t, err, text)
	return s
}

// try returns the first column of a statement's rows, as text.
func try(t *testing.T, tx *Tx, s *Statement, options Options) (column []string, r *Result, err error) {
	if r, err = tx.Run(t.Context(), s, &options); err != nil {
		return nil, nil, err
	}
	defer r.Close()
	_, err = r.Fill(func(row []schema.Value) bool {
		column = append(column, row[0].String())
		return true
	})
	return column, r, err
}

func run(t *testing.T, tx *Tx, texts ...string) {
	for _, text := range texts {
		_, _, err := try(t, tx, parse(t, text), Options{})
		require.NoError(t, err, text)
	}
}

func TestAStatementKnowsWhatItNeedsOfItsTransaction(t *testing.T) {
	for text, want := range map[string]Kind{
		"MATCH (n) RETURN n": Reads, "SHOW VIEWS": Reads, "EXPLAIN CREATE ()": Reads,
		"CREATE ()": Writes, "PROFILE CREATE ()": Writes, "CREATE INDEX FOR (n:A) ON (n.x)": Defines,
		"BEGIN": Begin, "COMMIT": Commit, "ROLLBACK": Rollback,
	} {
		assert.Equal(t, want, parse(t, text).Kind(), text)
	}
}

func TestAScriptStopsAtItsFirstFault(t *testing.T) {
	var errs []error
	for _, err := range ParseScript(strings.NewReader("RETURN ';'; RETURN missing; RETURN 3")) {
		errs = append(errs, err)
	}
	require.Len(t, errs, 2)
	require.NoError(t, errs[0])
	require.ErrorIs(t, errs[1], schema.ErrSyntax)
}

func TestRunRefusesWhatCannotStart(t *testing.T) {
	tx := begin(t, newDB(t), false)
	_, _, err := try(t, tx, parse(t, "CREATE ()"), Options{})
	require.ErrorIs(t, err, schema.ErrReadOnly)
	_, _, err = try(t, tx, parse(t, "RETURN $x"), Options{})
	require.ErrorContains(t, err, "$x has no value")
	_, _, err = try(t, tx, parse(t, "RETURN 1"), Options{Via: schema.ViaMixed})
	require.ErrorContains(t, err, "cannot be asked for")
}

func TestAKeptPlanTakesNewParametersAndANewIndex(t *testing.T) {
	tx := begin(t, newDB(t), true)
	run(t, tx, "UNWIND range(1, 200) AS i CREATE (:A {x: i, y: -i})")
	s := parse(t, "MATCH (n:A {x: $x}) RETURN n.y")
	ask := func(x int64, want string) *Result {
		rows, r, err := try(t, tx, s, Options{Params: schema.Fields{{Name: "x", Value: schema.IntValue(x)}}})
		require.NoError(t, err)
		assert.Equal(t, []string{want}, rows)
		return r
	}
	assert.EqualValues(t, 200, ask(7, "-7").Reads.Nodes)
	ask(8, "-8")
	assert.Len(t, s.idle[schema.ViaAuto], 1, "one instance serves both")
	run(t, tx, "CREATE INDEX FOR (n:A) ON (n.x)")
	assert.EqualValues(t, 1, ask(9, "-9").Reads.Nodes)
}

func TestCommitEnforcesConstraints(t *testing.T) {
	db := newDB(t)
	tx := begin(t, db, true)
	run(t, tx, "CREATE CONSTRAINT () -> (A, 1)", "CREATE (:A)")
	require.NoError(t, tx.Commit(t.Context()))

	tx = begin(t, db, true)
	_, err := tx.Store.CreateNode(schema.NodeRecord{Key: "second", Labels: []string{"A"}})
	require.NoError(t, err)
	require.ErrorIs(t, tx.Commit(t.Context()), schema.ErrConstraint)

	rows, _, err := try(t, begin(t, db, false), parse(t, "MATCH (n:A) RETURN count(*)"), Options{})
	require.NoError(t, err)
	assert.Equal(t, []string{"1"}, rows)
}
