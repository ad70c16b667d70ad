package quotes

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/gstore-db/gstore"
)

// Chain is some hops from one node of a public data set.
type Chain struct {
	Data string
	// Starts returns the keys of the nodes that have a first hop.
	Starts string
	// Match leads from the node whose key is $key to z.
	Match string
	// Tables has the statements that make a table for each hop.
	Tables string
}

// Chains are on graphs whose degrees are skewed in different ways.
var Chains = []Chain{
	{
		"air-routes", "MATCH (a:airport)-[:route]->() RETURN DISTINCT a._key",
		"MATCH (:airport {_key: $key})-[:route]->(:airport)-[:route]->(:airport)-[:route]->(z:airport)",
		"CREATE INDEX FOR (:airport)-[:route]->(n:airport) ON (n)",
	},
	{
		"movies", "MATCH (a:Actor)-[:ACTED_IN]->() RETURN DISTINCT a._key",
		"MATCH (:Actor {_key: $key})-[:ACTED_IN]->(:Movie)<-[:ACTED_IN]-(:Actor)-[:ACTED_IN]->(:Movie)<-[:ACTED_IN]-(z:Actor)",
		"CREATE INDEX FOR (:Actor)-[:ACTED_IN]->(n:Movie) ON (n); CREATE INDEX FOR (:Movie)<-[:ACTED_IN]-(n:Actor) ON (n)",
	},
	{
		"wordnet", "MATCH (a)<-[:HYPERNYM]-() RETURN DISTINCT a._key",
		"MATCH ({_key: $key})<-[:HYPERNYM]-()<-[:HYPERNYM]-()<-[:HYPERNYM]-(z)",
		"CREATE INDEX FOR ()<-[:HYPERNYM]-(n) ON (n)",
	},
}

// ChainEnds are what is returned of a chain.
var ChainEnds = []string{" RETURN count(*)", " RETURN z._key", " RETURN count(DISTINCT z)"}

// GraphSources returns the files of a data set that has one table of nodes and one of edges.
func GraphSources(folder string) []gstore.Source {
	return []gstore.Source{{Name: filepath.Join(folder, "nodes.csv")}, {Name: filepath.Join(folder, "edges.csv")}}
}

// Read is a query with its parameters.
type Read struct {
	Name, Text string
	Params     gstore.Params
}

// SNB is the test data of LDBC's Social Network Benchmark, with its interactive reads.
type SNB struct {
	Sources []gstore.Source
	Options gstore.ImportOptions
	// Indexes has the statements that make the benchmark's own constraints and indexes.
	Indexes string
	Reads   []Read
}

var (
	sourceFlag      = regexp.MustCompile(`--(nodes|edges) (\S+)=(\S+)`)
	olderConstraint = regexp.MustCompile(`CONSTRAINT ON (\S+)\s+ASSERT`)
	olderIndex      = regexp.MustCompile(`INDEX ON :(\w+)\((\w+)\)`)
)

// ReadSNB reads the folder that has it.
func ReadSNB(folder string) (s SNB, err error) {
	read := func(name string) string {
		data, failure := os.ReadFile(filepath.Join(folder, name))
		if failure != nil {
			err = failure
		}
		return string(data)
	}
	s.Options.ColumnTypes = map[string]string{"id": "int"}
	for _, flag := range sourceFlag.FindAllStringSubmatch(read("import.args"), -1) {
		source := gstore.Source{Name: filepath.Join(folder, flag[3]), Holds: gstore.EdgeTable, Type: flag[2]}
		if flag[1] == "nodes" {
			source.Holds, source.Type, source.Labels = gstore.NodeTable, "", strings.Split(flag[2], ":")
		}
		s.Sources = append(s.Sources, source)
	}
	s.Indexes = olderConstraint.ReplaceAllString(read("queries/indices.cypher"), "CONSTRAINT FOR $1 REQUIRE")
	s.Indexes = olderIndex.ReplaceAllString(s.Indexes, "INDEX FOR (n:$1) ON (n.$2)")
	for lines := json.NewDecoder(strings.NewReader(read("reads.jsonl"))); err == nil && lines.More(); {
		var line struct {
			Query  string
			Params gstore.Params
		}
		lines.UseNumber()
		err = lines.Decode(&line)
		for name, v := range line.Params {
			if number, ok := v.(json.Number); ok && err == nil {
				line.Params[name], err = number.Int64()
			}
		}
		s.Reads = append(s.Reads, Read{strings.TrimSuffix(line.Query, ".cypher"), read("queries/" + line.Query), line.Params})
	}
	return s, err
}
