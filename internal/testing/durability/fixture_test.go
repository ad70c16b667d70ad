package durability

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

const fixtureFolder = "../../../testdata/format1/"

func readFile(t testing.TB, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return data
}

func newFile(t testing.TB, data []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "g.gstore")
	require.NoError(t, os.WriteFile(path, data, 0o600))
	return path
}

// fixture returns the bytes of the kept file, which no test opens in place.
func fixture(t testing.TB) []byte { return readFile(t, fixtureFolder+"graph.gstore") }

// Between them the probes read every table of the fixture.
var probes = []struct {
	via   gstore.Via
	query string
}{
	{gstore.ViaGraph, "MATCH (n) RETURN n._key, labels(n), properties(n)"},
	{gstore.ViaGraph, "MATCH (a)-[e]->(b) RETURN a._key, type(e), properties(e), b._key"},
	{gstore.ViaGraph, "MATCH ({_key: 'dune'})<-[:LIKES]-(f:Critic) RETURN count(f)"},
	{gstore.ViaGraph, "MATCH (v {_key: 'värden'}) RETURN v.large, v.half, toString(v.day), toString(v.moment), v.list, v.map"},
	{gstore.ViaBounded, "MATCH (:Year)<--(m:Film)-->(:Award) RETURN m._key"},
	{gstore.ViaBounded, "MATCH (m:Film {title: 'Luxo Jr.'})--(c:Critic) RETURN count(c)"},
	{gstore.ViaBounded, "MATCH (m:Film {year: 1986}) RETURN m._key"},
	{gstore.ViaBounded, "MATCH (m:Film {title: $long}) RETURN m._key"},
	{gstore.ViaBounded, "MATCH (f:Fan {n: 1})-[:LIKES]->(m:Film) RETURN m._key, count(f)"},
	{gstore.ViaViews, "MATCH SIMULATION (f:Fan)-[e:LIKES]->(m:Film) RETURN MATCHES"},
	{gstore.ViaViews, "MATCH (f:Critic)-[:REVIEWED]->(m:Film) WHERE f.n < 10 RETURN count(*)"},
	{gstore.ViaViews, "MATCH ISOMORPHIC (a:Fan)-[e:KNOWS]-(b:Fan) RETURN MATCHES"},
	{gstore.ViaViews, "MATCH DUAL SIMULATION (m:Film)<-[:LIKES >= 2]-(f:Fan) WHERE NOT EXISTS { (m)<-[:REVIEWED]-(:Critic) } RETURN m._key"},
	{gstore.ViaViews, "MATCH (a)-[:LOOP]->(a) RETURN a._key"},
	{gstore.ViaAuto, "MATCH (m:Film)-[:WON]->(:Award) RETURN m._key"},
}

var longTitle = func() gstore.Params {
	var title []byte
	for i := range 1200 {
		title = fmt.Append(title, i+1)
	}
	return gstore.Params{"long": string(title)}
}()

// ask returns the answer to a probe on one line: the rows, or if they are many their digest.
func ask(t testing.TB, db *gstore.DB, probe int) (string, error) {
	answer, err := testdb.Collect(db.Query(t.Context(), probes[probe].query, probes[probe].via, longTitle))
	line := fmt.Sprintf("%q", answer.Rows)
	if len(line) > 300 {
		line = fmt.Sprintf("%d rows with SHA-256 %x", len(answer.Rows), sha256.Sum256([]byte(line)))
	}
	return line, err
}

func askAll(t testing.TB, db *gstore.DB) (answers []string) {
	t.Helper()
	for i := range probes {
		answer, err := ask(t, db, i)
		require.NoError(t, err, probes[i].query)
		answers = append(answers, answer)
	}
	return answers
}

func keptAnswers(t testing.TB) []string {
	text := strings.ReplaceAll(string(readFile(t, fixtureFolder+"answers.txt")), "\r", "")
	return strings.Split(strings.TrimSpace(text), "\n")
}

// fixtureWrites rewrites, empties and drops tables of every kind.
const fixtureWrites = `BEGIN;
	MATCH (f:Fan) WHERE f.n > 7 DETACH DELETE f;
	MATCH (m {_key: 'dune'}) CREATE (:Fan:Critic {n: 1})-[:REVIEWED]->(m) SET m.year = 2021;
	DROP VIEW likes; DROP INDEX by_n; REFRESH VIEW stale;
	COMMIT`

func TestTheFixtureOpensAnswersAndTakesWrites(t *testing.T) {
	rebuilt := testdb.New(t, string(readFile(t, fixtureFolder+"build.cypher")))
	kept := testdb.Open(t, newFile(t, fixture(t)))
	require.NoError(t, kept.Check(t.Context()))
	require.Equal(t, keptAnswers(t), askAll(t, kept.DB))

	_, err := kept.Exec(t.Context(), "CREATE (:Film {title: 'Dune'})")
	require.ErrorIs(t, err, gstore.ErrConstraint)
	var exports [2]bytes.Buffer
	for i, db := range []*testdb.DB{kept, rebuilt} {
		db.MustExec(fixtureWrites)
		db.Reopen()
		_, err := db.Export(t.Context(), &exports[i], gstore.ExportOptions{})
		require.NoError(t, err)
	}
	require.ElementsMatch(t, strings.Split(exports[1].String(), "\n"), strings.Split(exports[0].String(), "\n"))
}
