package acceptance

import (
	"bytes"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/files/jsonvalue"
	"github.com/gstore-db/gstore/internal/testing/shareddata"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

// publicQuery is a line of the public workloads.
type publicQuery struct {
	Name, Data, Query string
	Params            json.RawMessage
	Rows              []json.RawMessage
	RowCount          int   `json:"row_count"`
	MaxReads          int64 `json:"max_reads"`
	Answers           []string
}

func readPublic(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(shareddata.Path(t, name))
	require.NoError(t, err)
	return data
}

func publicQueries(t *testing.T, name string) (all []publicQuery) {
	t.Helper()
	for line := range bytes.Lines(readPublic(t, name)) {
		var q publicQuery
		require.NoError(t, json.Unmarshal(line, &q))
		all = append(all, q)
	}
	return all
}

func (q *publicQuery) params(t *testing.T) gstore.Params {
	t.Helper()
	v, err := jsonvalue.Parse(string(q.Params))
	require.NoError(t, err)
	params, ok := v.Go(nil).(map[string]any)
	require.True(t, ok)
	return params
}

func TestAdviceBringsTheEverydayQueriesWithinTheirReads(t *testing.T) {
	t.Parallel()
	for _, data := range []string{"air-routes", "movies", "wordnet"} {
		t.Run(data, func(t *testing.T) {
			t.Parallel()
			cases := slices.DeleteFunc(publicQueries(t, "cases/everyday.jsonl"), func(q publicQuery) bool { return q.Data != data })
			folder := shareddata.Path(t, "data/"+data)
			db := testdb.Import(t, gstore.Source{Name: filepath.Join(folder, "nodes.csv")}, gstore.Source{Name: filepath.Join(folder, "edges.csv")})
			var queries []string
			for _, q := range cases {
				queries = append(queries, q.Query)
			}
			before, advice := roomUsed(t, db), advise(t, db, queries, 0)
			if len(advice.Statements) > 0 {
				db.MustExec(advice.Statements...)
				require.InEpsilon(t, advice.Bytes, roomUsed(t, db)-before, 0.5)
			}
			for _, q := range cases {
				answer := db.Ask(q.Query)
				require.Len(t, answer.Rows, len(q.Rows), q.Name)
				require.LessOrEqual(t, answer.Reads.Nodes+answer.Reads.Edges+answer.Reads.View+answer.Reads.Records, q.MaxReads, q.Name)
				if slices.Contains(q.Answers, "bounded") {
					db.Ask(q.Query, gstore.ViaBounded)
				}
			}
		})
	}
}

func socialNetwork(t *testing.T) *testdb.DB {
	var sources []gstore.Source
	for line := range strings.Lines(string(readPublic(t, "data/snb/import.args"))) {
		flag, value, _ := strings.Cut(strings.TrimSpace(line), " ")
		names, path, _ := strings.Cut(value, "=")
		switch flag {
		case "--nodes":
			sources = append(sources, gstore.Source{Name: shareddata.Path(t, "data/snb/"+path), Labels: strings.Split(names, ":")})
		case "--edges":
			sources = append(sources, gstore.Source{Name: shareddata.Path(t, "data/snb/"+path), Type: names})
		}
	}
	db := testdb.New(t)
	_, err := db.Import(t.Context(), gstore.ImportOptions{ColumnTypes: map[string]string{"id": "int"}}, sources...)
	require.NoError(t, err)
	return db
}

func TestAdviceBoundsTheSocialNetworksReadsAndRefusesNoUpdate(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes some seconds")
	}
	t.Parallel()
	db := socialNetwork(t)
	reads, updates := publicQueries(t, "data/snb/reads.jsonl"), publicQueries(t, "data/snb/updates.jsonl")
	texts, typical := map[string]string{}, gstore.Params{}
	for _, q := range slices.Concat(updates, reads) {
		if texts[q.Query] == "" {
			texts[q.Query] = string(readPublic(t, "data/snb/queries/"+q.Query))
			maps.Copy(typical, q.params(t))
		}
	}
	db.MustExec(advise(t, db, slices.Sorted(maps.Values(texts)), 0, typical).Statements...)

	contents, err := db.Contents(t.Context())
	require.NoError(t, err)
	unbounded := map[string]bool{}
	var overWork []float64
	for _, q := range reads {
		answer := db.Ask(texts[q.Query], q.params(t))
		require.Len(t, answer.Rows, q.RowCount, q.Query)
		plan, err := db.Explain(t.Context(), texts[q.Query], q.params(t))
		require.NoError(t, err)
		require.LessOrEqual(t, answer.Work, *plan.Quote, q.Query)
		overWork = append(overWork, float64(max(1, *plan.Quote))/float64(max(1, answer.Work)))
		if plan.Bound == nil {
			unbounded[q.Query] = true
			continue
		}
		patternSize := int64(2*strings.Count(texts[q.Query], "-[") + 1) // its edges, and the nodes of a chain of them
		most := (contents.Nodes + contents.Edges) * patternSize
		require.LessOrEqual(t, float64(plan.Bound.Nodes)+float64(plan.Bound.Edges), float64(most), q.Query)
	}
	slices.Sort(overWork)
	t.Logf("quotes over their work: %.3g", overWork)
	require.LessOrEqual(t, overWork[len(overWork)/2], 10.0, "the median quote over its work")
	t.Log("without a bound:", slices.Sorted(maps.Keys(unbounded)))
	require.LessOrEqual(t, len(unbounded), 3, "of 21 reads")

	for batch := range slices.Chunk(updates, 500) {
		require.NoError(t, db.Update(t.Context(), func(tx *gstore.Tx) error {
			for _, q := range batch {
				if _, err := tx.Exec(t.Context(), texts[q.Query], q.params(t)); err != nil {
					return err
				}
			}
			return nil
		}))
	}
}
