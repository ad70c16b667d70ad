package gstore_test

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/shareddata"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

func textSource(name, text string) gstore.Source {
	return gstore.Source{Name: name, Reader: strings.NewReader(text)}
}

// importChecked imports into a new file, which must pass the store's check.
func importChecked(t *testing.T, options gstore.ImportOptions, sources ...gstore.Source) (string, gstore.ImportSummary) {
	path := filepath.Join(t.TempDir(), "imported.gstore")
	summary, err := gstore.Import(t.Context(), path, options, sources...)
	require.NoError(t, err)
	db, err := store.Open(path, store.Options{ReadOnly: true})
	require.NoError(t, err)
	defer db.Close()
	require.NoError(t, db.View(func(tx *store.Tx) error { return tx.CheckGraph(t.Context(), nil) }))
	return path, summary
}

func TestImportPublicFiles(t *testing.T) {
	for pattern, want := range map[string][2]int64{
		"files/p2p-Gnutella08.txt": {6301, 20777}, "files/short.graphml": {1, 0}, "files/Login.graphml": {4, 9},
		"files/Issue128_Graph07.graphml": {4, 2}, "files/all.json": {3, 1}, "files/multiLabels.json": {16, 4}, "files/ex2_annlikesdan3.json": {2, 3},
		"movies/*.csv": {42315, 138103}, "wordnet/*.csv": {41105, 93003}, "air-routes/*.csv": {3749, 57645}, "hprd/*.csv": {9460, 34998},
	} {
		t.Run(pattern, func(t *testing.T) {
			paths, err := filepath.Glob(filepath.Join(shareddata.Path(t, "data"), pattern))
			require.NoError(t, err)
			var sources []gstore.Source
			for _, path := range paths {
				sources = append(sources, gstore.Source{Name: path})
			}
			_, summary := importChecked(t, gstore.ImportOptions{}, sources...)
			assert.Equal(t, want, [2]int64{summary.Nodes, summary.Edges})
		})
	}
}

func TestImportLSQBGivesEveryRow(t *testing.T) {
	capital := regexp.MustCompile("[A-Z]")
	for _, scale := range []string{"sfexample", "sf0.003", "sf0.1-partial"} {
		t.Run(scale, func(t *testing.T) {
			paths, err := filepath.Glob(filepath.Join(shareddata.Path(t, "data/lsqb/"+scale), "*.csv"))
			require.NoError(t, err)
			var sources []gstore.Source
			labels, types := map[string]int64{}, map[string]int64{}
			for _, path := range paths {
				data, err := os.ReadFile(path)
				require.NoError(t, err)
				rows := int64(len(strings.Fields(string(data))) - 1)
				source := gstore.Source{Name: path}
				switch parts := strings.Split(strings.TrimSuffix(filepath.Base(path), ".csv"), "_"); {
				case len(parts) == 3:
					source.Type = strings.ToUpper(capital.ReplaceAllString(parts[1], "_$0"))
					types[source.Type] += rows
				case parts[0] == "Comment" || parts[0] == "Post":
					source.Labels = []string{parts[0], "Message"}
				default:
					source.Labels = parts
				}
				for _, label := range source.Labels {
					labels[label] += rows
				}
				sources = append(sources, source)
			}
			_, summary := importChecked(t, gstore.ImportOptions{}, sources...)
			for _, counts := range []map[string]int64{labels, types} {
				maps.DeleteFunc(counts, func(_ string, n int64) bool { return n == 0 })
			}
			assert.Equal(t, labels, summary.Labels)
			assert.Equal(t, types, summary.Types)
		})
	}
}

func TestABadRowNamesItsPlaceAndLeavesNothing(t *testing.T) {
	for _, c := range []struct {
		nodes, edges, want string
		class              error
	}{
		{"id\na\nb\na\n", "", `n.csv, line 4, column id: duplicate key: the node "a" already exists at n.csv, line 2`, schema.ErrExists},
		{"id\na\n", "from,to\na,a\na,b\n", `e.csv, line 3, column to: unknown target: the node "b" was not found`, schema.ErrNotFound},
		{":ID,n:int\na,x\n", "", `n.csv, line 2, column n:int: "x" is not an integer`, nil},
		{":ID,text\na," + strings.Repeat("x", schema.MaxPropertyBytes), "", "n.csv, line 2: property text: limit exceeded", schema.ErrLimit},
	} {
		dir := t.TempDir()
		_, err := gstore.Import(t.Context(), filepath.Join(dir, "db"), gstore.ImportOptions{}, textSource("e.csv", c.edges), textSource("n.csv", c.nodes))
		require.ErrorContains(t, err, c.want)
		require.ErrorAs(t, err, new(*gstore.RowError))
		assert.True(t, c.class == nil || errors.Is(err, c.class))
		left, err := os.ReadDir(dir)
		require.NoError(t, err)
		assert.Empty(t, left)
	}
}

func TestSkippedRowsAreHandedOver(t *testing.T) {
	var skipped []string
	path, summary := importChecked(t, gstore.ImportOptions{SkipBadRow: func(bad *gstore.RowError) error {
		skipped = append(skipped, fmt.Sprint(bad.File, ":", bad.Line, ":", bad.Text))
		return nil
	}}, textSource("e", "from,to\na,b\nb,c\n"), textSource("n", "id,n:int\na,1\nb,2\na,3\nc,x\n"))
	assert.Equal(t, []string{"n:5:c,x", "n:4:a,3", "e:3:b,c"}, skipped)
	assert.Equal(t, [3]int64{2, 1, 3}, [3]int64{summary.Nodes, summary.Edges, summary.Skipped})
	info, err := os.Stat(path)
	require.NoError(t, err)
	assert.True(t, runtime.GOOS == "windows" || info.Mode().Perm() == 0o600)
}

func TestEndsKeepWhatTheirEdgesSayOfThem(t *testing.T) {
	const edge = `{"type":"relationship","label":"R","start":{"id":"a","labels":["Old"]},"end":{"id":"b"}}` + "\n"
	_, summary := importChecked(t, gstore.ImportOptions{}, textSource("", edge+edge))
	assert.Equal(t, map[string]int64{"Old": 1}, summary.Labels)
	assert.EqualValues(t, 2, summary.NodesFromEdges)
	_, summary = importChecked(t, gstore.ImportOptions{}, textSource("", edge), textSource("", "id,labels\na,New\nb,New\n"))
	assert.Equal(t, map[string]int64{"New": 2}, summary.Labels)
}

// liveHeap does not depend on timing, unlike the whole heap, which the benchmark watches.
func liveHeap() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // the first keeps all that was allocated while it ran
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestImportHoldsLessThanItsBudget(t *testing.T) {
	const budget = 16 << 20
	before, most, reports := liveHeap(), int64(0), 0
	_, summary := importChecked(t, gstore.ImportOptions{Memory: budget, Progress: func(gstore.Progress) {
		if reports++; reports%16 == 0 {
			most = max(most, liveHeap()-before)
		}
	}}, gstore.Generator{Shape: gstore.Social, Edges: 1_500_000}.Source())
	assert.Less(t, most, int64(budget))
	assert.InEpsilon(t, 1_500_000, summary.Edges, 0.02)
}
