package everyday

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/randomized"
	"github.com/gstore-db/gstore/internal/testing/testdb"
	"github.com/gstore-db/gstore/schema"
)

const mergeWarning = "MERGE has to scan, as no index finds its node; run CREATE INDEX FOR (n:Item) ON (n.k)"

func TestMergeOfManyRowsIsLinearAndNamesItsIndex(t *testing.T) {
	t.Parallel()
	for _, merge := range []string{
		"MERGE (:Item {k: i})",
		"MERGE (n:Item {k: i / 2}) ON MATCH SET n.seen = true",
		"MERGE (n:Item {k: 'new'}) ON CREATE SET n.k = i",
		"MERGE (n:Item {k: i % 2}) ON MATCH SET n.k = -i",
		"MERGE (:Item {k: i})-[:OF]->(:Kind)",
	} {
		t.Run(merge, func(t *testing.T) {
			statement := "UNWIND range(1, $n) AS i " + merge
			small := ask(t, testdb.New(t).DB, statement, gstore.Params{"n": 500})
			large := ask(t, testdb.New(t).DB, statement, gstore.Params{"n": 2000})
			require.Less(t, large.Work, 5*small.Work)
			require.Contains(t, large.warnings, mergeWarning)

			_, advice, _ := strings.Cut(mergeWarning, "run ")
			indexed := ask(t, testdb.New(t, advice).DB, statement, gstore.Params{"n": 2000})
			require.NotContains(t, indexed.warnings, mergeWarning)
			require.Equal(t, large.Changes, indexed.Changes)
		})
	}
}

func TestMergeOfOneRowInASmallLabelDoesNotWarn(t *testing.T) {
	require.Empty(t, ask(t, testdb.New(t, "CREATE (:Item {k: 1})").DB, "MERGE (:Item {k: 2})").warnings)
}

// item is a node as a naive MERGE keeps it.
type item struct {
	k       schema.Value
	matches int64
}

func mergeNaively(items []item, k, onCreate, onMatch schema.Value) []item {
	matched := false
	for i := range items {
		if schema.OpEqual.Apply(items[i].k, k).Bool() {
			items[i], matched = item{onMatch, items[i].matches + 1}, true
		}
	}
	if matched {
		return items
	}
	return append(items, item{k: onCreate})
}

// mergeKey draws a value that MERGE accepts.
func (d *draw) mergeKey() schema.Value {
	for {
		if v := pick(d, d.value(), schema.IntValue(d.Int64N(60))); schema.OpEqual.Apply(v, v).Bool() {
			return v
		}
	}
}

func TestMergeWithoutAnIndexFollowsAModel(t *testing.T) {
	t.Parallel()
	for seed := range 6 * *effort {
		db, d := testdb.New(t), &draw{Source: randomized.New(seed)}
		merge, err := db.Prepare(`UNWIND $rows AS row MERGE (n:Item {k: row[0]})
			ON CREATE SET n.k = row[1], n.matches = 0 ON MATCH SET n.k = row[2], n.matches = n.matches + 1`)
		require.NoError(t, err)
		var items []item
		for range 3 {
			rows := make([]any, 300)
			for i := range rows {
				k := d.mergeKey()
				onCreate, onMatch := pick(d, k, k, d.value()), pick(d, k, k, d.value())
				items, rows[i] = mergeNaively(items, k, onCreate, onMatch), schema.ListValue(row{k, onCreate, onMatch}).Go(nil)
			}
			r, err := collect(merge.Query(t.Context(), gstore.Params{"rows": rows}, pick(d, gstore.ViaAuto, gstore.ViaGraph)))
			require.NoError(t, err)
			require.Less(t, r.Reads.Records, int64(len(rows)*len(items)/4), "each row has scanned")
			want := query{limit: -1, rows: func(*graph) (rows []row) {
				for _, it := range items {
					rows = append(rows, row{it.k, schema.IntValue(it.matches)})
				}
				return rows
			}}
			want.requireRows(t, nil, ask(t, db.DB, "MATCH (n:Item) RETURN n.k, n.matches").rows, fmt.Sprint("seed ", seed))
		}
	}
}
