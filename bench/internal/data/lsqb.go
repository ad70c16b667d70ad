package data

import (
	"path/filepath"
	"slices"
	"strconv"

	"github.com/gstore-db/gstore/schema"
)

// ReadLSQB reads, from a folder of the Labelled Subgraph Query Benchmark, the tables that
// its queries 3, 6 and 9 use.
func ReadLSQB(dir string) (Graph, error) {
	var nodes []schema.NodeRecord
	var edges []schema.EdgeRecord
	keys := map[[2]string]string{}
	for _, label := range []string{"Country", "City", "Person", "Tag"} {
		first := len(nodes)
		err := ReadCSV(filepath.Join(dir, label+".csv"), '|', func(row []string) error {
			key := label + strconv.Itoa(len(nodes)-first)
			nodes, keys[[2]string{label, row[0]}] = append(nodes, schema.NodeRecord{Key: key, Labels: []string{label}}), key
			return nil
		})
		if err != nil {
			return Graph{}, err
		}
	}
	for _, table := range []struct{ file, from, edgeType, to string }{
		{"City_isPartOf_Country", "City", "IS_PART_OF", "Country"},
		{"Person_isLocatedIn_City", "Person", "IS_LOCATED_IN", "City"},
		{"Person_knows_Person", "Person", "KNOWS", "Person"},
		{"Person_hasInterest_Tag", "Person", "HAS_INTEREST", "Tag"},
	} {
		err := ReadCSV(filepath.Join(dir, table.file+".csv"), '|', func(row []string) error {
			source, target := keys[[2]string{table.from, row[0]}], keys[[2]string{table.to, row[1]}]
			edges = append(edges, schema.EdgeRecord{Source: source, Type: table.edgeType, Target: target})
			return nil
		})
		if err != nil {
			return Graph{}, err
		}
	}
	return Graph{Nodes: slices.Values(nodes), Edges: slices.Values(edges)}, nil
}
