package acceptance

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/querytest"
	"github.com/gstore-db/gstore/internal/testing/shareddata"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

func readShared(t *testing.T, name string) string {
	text, err := os.ReadFile(shareddata.Path(t, name))
	require.NoError(t, err)
	return string(text)
}

func TestSharedFaults(t *testing.T) {
	for line := range strings.Lines(readShared(t, "cases/faults.jsonl")) {
		var c struct {
			Name, Query string
			Setup       []string
			Rows        json.RawMessage
		}
		require.NoError(t, json.Unmarshal([]byte(line), &c))
		for _, via := range []gstore.Via{gstore.ViaGraph, gstore.ViaAuto} {
			got, err := json.Marshal(querytest.Query(t, testdb.New(t, c.Setup...).DB, c.Query, via, gstore.MaxWork(100_000)).Rows)
			require.NoError(t, err)
			assert.JSONEq(t, string(c.Rows), string(got), "%s via %s", c.Name, via)
		}
	}
}

// importSNB loads the files that the data set's own arguments name.
func importSNB(t *testing.T) *testdb.DB {
	var sources []gstore.Source
	for line := range strings.Lines(readShared(t, "data/snb/import.args")) {
		flag, value, _ := strings.Cut(strings.TrimSpace(line), " ")
		switch names, file, _ := strings.Cut(value, "="); flag {
		case "--nodes":
			sources = append(sources, gstore.Source{Name: shareddata.Path(t, "data/snb/"+file), Labels: strings.Split(names, ":")})
		case "--edges":
			sources = append(sources, gstore.Source{Name: shareddata.Path(t, "data/snb/"+file), Type: names})
		}
	}
	path := filepath.Join(t.TempDir(), "snb.gstore")
	_, err := gstore.Import(t.Context(), path, gstore.ImportOptions{ColumnTypes: map[string]string{"id": "int"}}, sources...)
	require.NoError(t, err)
	return testdb.Open(t, path)
}

func TestTheWayThatIsReportedHoldsOfTheWholeStatement(t *testing.T) {
	db := importSNB(t)
	db.MustExec(`CREATE CONSTRAINT FOR (p:Person) REQUIRE p.id IS UNIQUE; CREATE INDEX FOR (t:Tag) ON (t.name)`)
	// With these, some statements have a bound for each pattern but none for the rows between them.
	for _, edgeType := range []string{"KNOWS", "HAS_CREATOR", "HAS_TAG", "IS_LOCATED_IN", "HAS_INTEREST"} {
		db.MustExec("CREATE INDEX FOR ()-[:"+edgeType+"]->(n) ON (n)", "CREATE INDEX FOR ()<-[:"+edgeType+"]-(n) ON (n)")
	}
	reported := map[gstore.Via]int{}
	for line := range strings.Lines(readShared(t, "data/snb/reads.jsonl")) {
		var c struct {
			Query    string
			Params   gstore.Params
			RowCount int `json:"row_count"`
		}
		decoder := json.NewDecoder(strings.NewReader(line))
		decoder.UseNumber()
		require.NoError(t, decoder.Decode(&c))
		for name, value := range c.Params {
			if number, ok := value.(json.Number); ok {
				n, err := number.Int64()
				require.NoError(t, err)
				c.Params[name] = n
			}
		}
		answer, err := db.Try(readShared(t, "data/snb/queries/"+c.Query), c.Params)
		require.NoError(t, err, c.Query)
		assert.Len(t, answer.Rows, c.RowCount, c.Query)
		require.Equal(t, answer.Via == gstore.ViaBounded, answer.Bound != nil, "%s is via %s", c.Query, answer.Via)
		requireHonest(t, answer, c.Query)
		reported[answer.Via]++
	}
	assert.NotZero(t, reported[gstore.ViaBounded])
	assert.NotZero(t, reported[gstore.ViaMixed])
}
