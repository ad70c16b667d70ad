package quotes

import (
	"maps"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/randomized"
	"github.com/gstore-db/gstore/internal/testing/shareddata"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

// ratios is quotes over their work.
type ratios []float64

func (r *ratios) add(t *testing.T, db *testdb.DB, query string, options ...gstore.QueryOption) {
	t.Helper()
	quote, work := quoteOf(t, db, query, options...), db.Ask(query, options...).Work
	require.LessOrEqual(t, work, quote, "%s %v", query, options)
	*r = append(*r, float64(max(1, quote))/float64(max(1, work)))
}

func (r ratios) requireMedian(t *testing.T, most float64, what string) {
	t.Helper()
	slices.Sort(r)
	t.Logf("%s: median %.2f, nine in ten %.3g, most %.3g", what, r[len(r)/2], r[len(r)*9/10], r[len(r)-1])
	assert.LessOrEqual(t, r[len(r)/2], most, what)
}

func TestQuotesOfChainsAreNearTheirWork(t *testing.T) {
	for _, c := range Chains {
		t.Run(c.Data, func(t *testing.T) {
			db := testdb.Import(t, GraphSources(shareddata.Path(t, "data/"+c.Data))...)
			keys := db.Ask(c.Starts).Rows
			measure := func(setting string, via gstore.Via, most float64) {
				for _, end := range ChainEnds {
					var r ratios
					for s := randomized.New(1); len(r) < 31**effort; {
						r.add(t, db, c.Match+end, via, gstore.Params{"key": randomized.Pick(s, keys)})
					}
					r.requireMedian(t, most, setting+end)
				}
			}
			measure("no tables", gstore.ViaAuto, 4)
			db.MustExec(c.Tables)
			measure("tables", gstore.ViaAuto, 4)
			measure("fetch plan", gstore.ViaBounded, 10) // its join may take any order
		})
	}
}

func TestQuotesOfTheSocialNetworkAreNearTheirWork(t *testing.T) {
	snb, err := ReadSNB(shareddata.Path(t, "data/snb"))
	require.NoError(t, err)
	path := filepath.Join(t.TempDir(), "snb.gstore")
	_, err = gstore.Import(t.Context(), path, snb.Options, snb.Sources...)
	require.NoError(t, err)
	db := testdb.Open(t, path)
	measure := func(setting string) {
		var r ratios
		for _, read := range snb.Reads {
			r.add(t, db, read.Text, read.Params)
		}
		r.requireMedian(t, 10, setting)
	}
	measure("no indexes")
	db.MustExec(snb.Indexes)
	measure("indexes")
	contents, err := db.Contents(t.Context())
	require.NoError(t, err)
	for _, edgeType := range slices.Sorted(maps.Keys(contents.Types)) {
		db.MustExec("CREATE INDEX FOR ()-[:"+edgeType+"]->(n) ON (n)", "CREATE INDEX FOR ()<-[:"+edgeType+"]-(n) ON (n)")
	}
	measure("indexes and tables")
}
