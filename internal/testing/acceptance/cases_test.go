package acceptance

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/reference"
	"github.com/gstore-db/gstore/internal/testing/shareddata"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

type sharedCase struct {
	Name, Query, Data           string
	Graph                       []json.RawMessage
	Setup                       []string
	Rows                        [][3]string
	RowsPerVariable             map[string]int `json:"rows_per_variable"`
	Answers, Refuses            []gstore.Via
	BoundNodes                  int64 `json:"bound_nodes"`
	BoundEdges                  int64 `json:"bound_edges"`
	Minimal, Minimum, Uncovered []string
	Count                       int64
}

func readCases(t *testing.T, name string) (cases []sharedCase) {
	data, err := os.ReadFile(shareddata.Path(t, name))
	require.NoError(t, err)
	for line := range bytes.Lines(data) {
		var c sharedCase
		require.NoError(t, json.Unmarshal(line, &c))
		cases = append(cases, c)
	}
	require.NotEmpty(t, cases)
	return cases
}

func importFolder(t testing.TB, name string) *testdb.DB {
	folder := shareddata.Path(t, "data/"+name)
	return testdb.Import(t, gstore.Source{Name: folder + "/nodes.csv"}, gstore.Source{Name: folder + "/edges.csv"})
}

var everyVia = []gstore.Via{gstore.ViaGraph, gstore.ViaAuto, gstore.ViaViews, gstore.ViaBounded}

// requireHonest holds an answer to what its way promises of its reads.
func requireHonest(t *testing.T, a testdb.Answer, context ...any) {
	t.Helper()
	switch a.Via {
	case gstore.ViaViews:
		require.Zero(t, a.Reads.Nodes+a.Reads.Edges, context...)
	case gstore.ViaBounded:
		require.LessOrEqual(t, a.Reads.Nodes, a.Bound.Nodes, context...)
		require.LessOrEqual(t, a.Reads.Edges, a.Bound.Edges, context...)
		fallthrough
	case gstore.ViaGraph:
		require.Zero(t, a.Reads.View, context...)
	}
}

func TestSharedCases(t *testing.T) {
	for _, c := range append(readCases(t, "cases/small.jsonl"), readCases(t, "cases/real.jsonl")...) {
		t.Run(c.Name, func(t *testing.T) {
			t.Parallel()
			var db *testdb.DB
			if c.Data != "" {
				db = importFolder(t, c.Data)
			} else {
				var file bytes.Buffer
				for _, line := range c.Graph {
					file.Write(append(line, '\n'))
				}
				db = testdb.Import(t, gstore.Source{Name: c.Name, Reader: &file})
			}
			db.MustExec(c.Setup...)
			for _, via := range everyVia {
				c.checkAnswer(t, db, via)
			}
			c.checkCovers(t, db)
		})
	}
}

func (c *sharedCase) checkAnswer(t *testing.T, db *testdb.DB, via gstore.Via) {
	answer, err := db.Try(c.Query, via)
	optional := via != gstore.ViaGraph && via != gstore.ViaAuto && !slices.Contains(c.Answers, via)
	if slices.Contains(c.Refuses, via) || optional && err != nil {
		require.ErrorIs(t, err, gstore.ErrRefused, via)
		return
	}
	require.NoError(t, err, via)
	requireHonest(t, answer, via)
	if via != gstore.ViaAuto {
		require.Equal(t, via, answer.Via)
	}
	if via == gstore.ViaBounded {
		require.LessOrEqual(t, answer.Bound.Nodes, cmp.Or(c.BoundNodes, answer.Bound.Nodes))
		require.LessOrEqual(t, answer.Bound.Edges, cmp.Or(c.BoundEdges, answer.Bound.Edges))
	}
	if c.RowsPerVariable != nil {
		counts := map[string]int{}
		for _, row := range answer.Rows {
			counts[strings.Fields(row)[0]]++
		}
		require.Equal(t, c.RowsPerVariable, counts, via)
		return
	}
	var want []string
	for _, row := range c.Rows {
		want = append(want, reference.Row(row[0], row[1], cmp.Or(row[2], "null")))
	}
	require.ElementsMatch(t, want, answer.Rows, via)
}

func (c *sharedCase) checkCovers(t *testing.T, db *testdb.DB) {
	for selection, want := range map[gstore.Selection][]string{gstore.Minimal: c.Minimal, gstore.Minimum: c.Minimum} {
		cover, err := db.Cover(t.Context(), c.Query, selection)
		require.NoError(t, err)
		if want != nil {
			require.Equal(t, want, cover.Views)
		}
		if c.Uncovered != nil {
			require.Equal(t, c.Uncovered, cover.Uncovered)
			require.False(t, cover.Contained)
		}
	}
}

func TestHPRDGivesThePublishedCounts(t *testing.T) {
	db, cases := importFolder(t, "hprd"), readCases(t, "data/hprd/queries.jsonl")
	require.Len(t, cases, 100)
	for _, c := range cases {
		require.Equal(t, []string{fmt.Sprint(c.Count)}, db.Ask(c.Query).Rows, c.Name)
	}
}
