package everyday

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/shareddata"
	"github.com/gstore-db/gstore/internal/testing/testdb"
)

type sharedCase struct {
	Name, Data, Query string
	Setup             []string
	Rows              [][]any
	MaxReads          int64 `json:"max_reads"`
	Answers           []gstore.Via
}

func TestSharedCasesGiveTheirRowsWithinTheirReads(t *testing.T) {
	t.Parallel()
	databases := map[string]*testdb.DB{}
	for line := range strings.Lines(readFile(t, shareddata.Path(t, "cases/everyday.jsonl"))) {
		var c sharedCase
		require.NoError(t, json.Unmarshal([]byte(line), &c))
		if databases[c.Data] == nil {
			folder := shareddata.Path(t, "data/"+c.Data)
			databases[c.Data] = testdb.Import(t, gstore.Source{Name: folder + "/nodes.csv"}, gstore.Source{Name: folder + "/edges.csv"})
		}
		t.Run(c.Name, func(t *testing.T) { c.run(t, databases[c.Data].DB) })
	}
	require.NotEmpty(t, databases)
}

func (c *sharedCase) run(t *testing.T, db *gstore.DB) {
	defer dropIndexes(t, db)
	for _, statement := range c.Setup {
		ask(t, db, statement)
	}
	for _, via := range []gstore.Via{gstore.ViaAuto, gstore.ViaGraph, gstore.ViaViews, gstore.ViaBounded} {
		r, err := collect(db.Query(t.Context(), c.Query, via))
		if err != nil && via != gstore.ViaAuto && via != gstore.ViaGraph && !slices.Contains(c.Answers, via) {
			require.ErrorIs(t, err, gstore.ErrRefused, via)
			continue
		}
		require.NoError(t, err, via)
		require.Equal(t, c.texts(t, c.Rows), c.texts(t, r.rows), via)
		if r.requireWithinBound(t, via); via == gstore.ViaAuto {
			require.LessOrEqual(t, r.reads(), c.MaxReads)
		}
	}
}

// texts returns each row as JSON, in an order that is fixed even if the query has none.
func (c *sharedCase) texts(t *testing.T, rows [][]any) (texts []string) {
	for _, row := range rows {
		texts = append(texts, jsonOf(t, row))
	}
	if !strings.Contains(c.Query, "ORDER BY") {
		slices.Sort(texts)
	}
	return texts
}

func dropIndexes(t *testing.T, db *gstore.DB) {
	contents, err := db.Contents(t.Context())
	require.NoError(t, err)
	for _, x := range contents.Indexes {
		ask(t, db, "DROP INDEX "+x.Name)
	}
}
