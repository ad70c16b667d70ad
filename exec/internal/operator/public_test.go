package operator_test

import (
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/querytest"
	"github.com/gstore-db/gstore/internal/testing/shareddata"
)

// lsqbSources takes labels and types from the names of the files.
func lsqbSources(t *testing.T, scale string) (sources []gstore.Source) {
	files, err := filepath.Glob(filepath.Join(shareddata.Path(t, "data/lsqb/"+scale), "*.csv"))
	require.NoError(t, err)
	for _, file := range files {
		source := gstore.Source{Name: file}
		switch words := strings.Split(strings.TrimSuffix(filepath.Base(file), ".csv"), "_"); {
		case len(words) > 1:
			source.Type = strings.ToUpper(regexp.MustCompile("[A-Z]").ReplaceAllString(words[1], "_$0"))
		case words[0] == "Comment" || words[0] == "Post":
			source.Labels = []string{words[0], "Message"}
		default:
			source.Labels = words
		}
		sources = append(sources, source)
	}
	return sources
}

func TestLSQB(t *testing.T) {
	for scale, counts := range map[string]map[int]int64{
		"sfexample":     {1: 8, 2: 3, 3: 6, 4: 8, 5: 3, 6: 8, 7: 11, 8: 2, 9: 4},
		"sf0.003":       {1: 20608, 2: 281, 3: 0, 4: 3047, 5: 4973, 6: 33201, 7: 7188, 8: 2436, 9: 23669},
		"sf0.1-partial": {3: 30456, 6: 55607896, 9: 51009398},
	} {
		t.Run(scale, func(t *testing.T) {
			db := querytest.Open(t, lsqbSources(t, scale)...)
			for q, count := range counts {
				result := querytest.Query(t, db, readFile(t, shareddata.Path(t, fmt.Sprintf("data/lsqb/queries/q%d.cypher", q))))
				assert.Equal(t, [][]any{{count}}, result.Rows, "q%d", q)
				t.Logf("q%d took %v", q, result.Stats.Elapsed)
			}
		})
	}
}

func TestAirRoutes(t *testing.T) {
	folder := shareddata.Path(t, "data/air-routes")
	db := querytest.Open(t, gstore.Source{Name: filepath.Join(folder, "nodes.csv")}, gstore.Source{Name: filepath.Join(folder, "edges.csv")})
	for query, want := range map[string]string{
		"MATCH (n) RETURN count(n), COUNT { ()-->() }":                                        "3749 | 57645",
		"MATCH (a:airport) RETURN count(a)":                                                   "3504",
		"MATCH ()-[r:route]->() RETURN count(r), max(r.dist), round(avg(r.dist), 3)":          "50637 | 9526 | 1212.918",
		"MATCH (a:airport)-[:route]->() RETURN a.code, count(*) AS n ORDER BY n DESC LIMIT 1": "'FRA' | 310",
		"MATCH (:country {code: 'US'})-[:contains]->(a:airport) RETURN count(a)":              "586",
	} {
		assert.Equal(t, []string{want}, querytest.Notation{}.Rows(querytest.Query(t, db, query).Rows), query)
	}
}
