package physical_test

import (
	"bufio"
	"encoding/json"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/querytest"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

var dataFolder = flag.String("data", "", "the folder that holds air-routes, movies, wordnet and snb")

func dataSet(t *testing.T, name string) string {
	if *dataFolder == "" {
		t.Skip("pass -data FOLDER to bound queries on published graphs")
	}
	return filepath.Join(*dataFolder, name)
}

// followAdvice creates the indexes that explain proposes, and returns the bound that they give.
func followAdvice(t *testing.T, db *testdb.DB, query string, params gstore.Params) *gstore.Bound {
	plan, err := db.Explain(t.Context(), query, params)
	require.NoError(t, err)
	db.MustExec(plan.Advice...)
	plan, err = db.Explain(t.Context(), query, params, gstore.ViaGraph)
	require.NoError(t, err)
	return plan.Bound
}

// Each figure comes of charging k nodes the k longest lists, with no more nodes than the table has targets.
func TestChainsOnPublishedGraphsAreBoundedByTheirHistograms(t *testing.T) {
	for _, c := range []struct {
		name, label, hops string
		figure            int64
	}{
		{"air-routes", "airport", strings.Repeat("-[:route]->(:airport)", 2) + "-[:route]->(z:airport)", 88_698},
		{"movies", "Actor", "-[:ACTED_IN]->(:Movie)<-[:ACTED_IN]-(:Actor)-[:ACTED_IN]->(:Movie)<-[:ACTED_IN]-(z:Actor)", 196_883},
		{"wordnet", "Noun", strings.Repeat("<-[:HYPERNYM]-(:Noun)", 2) + "<-[:HYPERNYM]-(z:Noun)", 101_474},
	} {
		folder := dataSet(t, c.name)
		db := testdb.Import(t, gstore.Source{Name: filepath.Join(folder, "nodes.csv")}, gstore.Source{Name: filepath.Join(folder, "edges.csv")})
		query := "MATCH (:" + c.label + " {_key: $key})" + c.hops + " RETURN count(DISTINCT z)"
		bound := followAdvice(t, db, query, gstore.Params{"key": ""})
		t.Log(c.name, bound.Nodes+bound.Edges)
		require.LessOrEqual(t, bound.Nodes+bound.Edges, 2*c.figure, c.name)
		for _, hub := range querytest.Query(t, db.DB, "MATCH (n:"+c.label+") RETURN n._key ORDER BY COUNT { (n)--() } DESC LIMIT 5").Rows {
			reads := querytest.Query(t, db.DB, query, gstore.Params{"key": hub[0]}, gstore.ViaBounded).Stats.Reads
			require.LessOrEqual(t, reads.Nodes, bound.Nodes)
			require.LessOrEqual(t, reads.Edges, bound.Edges)
		}
	}
}

// importSNB follows the arguments of the command line that come with the data.
func importSNB(t *testing.T, folder string) *testdb.DB {
	arguments, err := os.ReadFile(filepath.Join(folder, "import.args"))
	require.NoError(t, err)
	var sources []gstore.Source
	for line := range strings.Lines(string(arguments)) {
		kind, value, _ := strings.Cut(strings.TrimSpace(line), " ")
		switch name, file, _ := strings.Cut(value, "="); kind {
		case "--nodes":
			sources = append(sources, gstore.Source{Name: filepath.Join(folder, file), Holds: gstore.NodeTable, Labels: strings.Split(name, ":")})
		case "--edges":
			sources = append(sources, gstore.Source{Name: filepath.Join(folder, file), Holds: gstore.EdgeTable, Type: name})
		}
	}
	db := testdb.Import(t, sources...)
	db.MustExec("MATCH (n) SET n.id = toInteger(n.id)")
	return db
}

func TestMostReadsOfLDBCAreBoundedByIndexesAlone(t *testing.T) {
	const graphSize = 34_735 + 70_842
	folder := dataSet(t, "snb")
	db, bounded := importSNB(t, folder), map[string]bool{}
	file, err := os.Open(filepath.Join(folder, "reads.jsonl"))
	require.NoError(t, err)
	defer file.Close()
	for lines := bufio.NewScanner(file); lines.Scan(); {
		var read struct {
			Query  string
			Params map[string]any
			Rows   int `json:"row_count"`
		}
		require.NoError(t, json.Unmarshal(lines.Bytes(), &read))
		for name, value := range read.Params {
			if number, ok := value.(float64); ok {
				read.Params[name] = int64(number)
			}
		}
		text, err := os.ReadFile(filepath.Join(folder, "queries", read.Query))
		require.NoError(t, err)
		query := string(text)
		if followAdvice(t, db, query, read.Params) == nil {
			continue
		}
		result := querytest.Query(t, db.DB, query, gstore.Params(read.Params), gstore.ViaBounded)
		reads, bound := result.Stats.Reads, result.Stats.Bound
		require.Len(t, result.Rows, read.Rows, read.Query)
		require.LessOrEqual(t, reads.Nodes, bound.Nodes, read.Query)
		require.LessOrEqual(t, reads.Edges, bound.Edges, read.Query)
		// A pattern has more nodes than edges.
		patternSize := int64(2*strings.Count(query, "-[") + 1)
		require.LessOrEqual(t, bound.Nodes+bound.Edges, graphSize*patternSize, read.Query)
		bounded[read.Query] = true
	}
	t.Log(len(bounded), "reads are bounded")
	require.GreaterOrEqual(t, len(bounded), 18)
}
