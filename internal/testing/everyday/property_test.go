package everyday

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/testing/randomized"
	"github.com/gstore-db/gstore/internal/testing/testdb"
	"github.com/gstore-db/gstore/schema"
)

var effort = flag.Int("effort", 1, "try this many times the seeds")

// trial is one database under random writes. It prepares each text once.
type trial struct {
	t  *testing.T
	db *testdb.DB
	randomized.Source
	prepared map[string]*gstore.Stmt
}

func (tr *trial) draw() *draw { return &draw{tr.Source, gstore.Params{}} }

func (tr *trial) run(tx *gstore.Tx, text string, options ...gstore.QueryOption) (result, error) {
	if tr.prepared[text] == nil {
		var err error
		tr.prepared[text], err = tr.db.Prepare(text)
		require.NoError(tr.t, err, text)
	}
	return collect(tx.Stmt(tr.prepared[text]).Query(tr.t.Context(), options...))
}

func (tr *trial) write(tx *gstore.Tx, n int, statement func(*draw) string) {
	for range n {
		d := tr.draw()
		text := statement(d)
		_, err := tr.run(tx, text, d.params)
		require.NoError(tr.t, err, text)
	}
}

func newTrial(t *testing.T, db *testdb.DB, seed int) *trial {
	tr := &trial{t, db, randomized.New(seed), map[string]*gstore.Stmt{}}
	require.NoError(t, db.Update(t.Context(), func(tx *gstore.Tx) error {
		for i := range mostKeys {
			tr.write(tx, 1, func(d *draw) string { return d.putNode(schema.StringValue(randomized.Key(i))) })
		}
		tr.write(tx, 1, func(*draw) string { return "MATCH (x) WHERE x._key IN ['n0', 'n1', 'n2', 'n3'] SET x:Fan:Film" })
		tr.write(tx, 900, (*draw).addEdge)
		return nil
	}))
	// No edges of type U are parallel, and at first they all go from a Fan to a Film.
	db.MustExec("MATCH (x:Fan)-[:S]->(y:Film) WITH DISTINCT x, y WHERE x._key > 'n14' AND y._key < 'n2' CREATE (x)-[:U]->(y)")
	return tr
}

// tally counts the queries of one kind, and those of them that had rows and took their path.
type tally struct{ drawn, telling int }

// ask checks one query in every way. It may start with a write, and then returns the graph as that has left it.
func (tr *trial) ask(tx *gstore.Tx, g *graph, path *accessPath, writes bool, count *tally) *graph {
	t, d := tr.t, tr.draw()
	q, vias := path.draw(d), []gstore.Via{gstore.ViaAuto, gstore.ViaGraph, gstore.ViaBounded, gstore.ViaViews}
	if writes {
		q.text, vias = d.write()+" WITH count(*) AS written "+q.text, vias[d.IntN(2):][:1]
	}
	explained, err := tr.run(tx, "EXPLAIN "+q.text, d.params)
	plan := strings.ReplaceAll(fmt.Sprint(explained.rows), "] [", "\n")
	require.NoError(t, err, q.text)
	for _, via := range vias {
		r, err := tr.run(tx, q.text, d.params, via)
		if errors.Is(err, gstore.ErrRefused) && via != gstore.ViaAuto && via != gstore.ViaGraph {
			continue
		}
		context := fmt.Sprintf("%s\nvia %s with %.40v\n%s", q.text, via, d.params, plan)
		if require.NoError(t, err, context); writes {
			g = copyGraph(t, tx)
		}
		q.requireRows(t, g, r.rows, context)
		if r.requireWithinBound(t, context); via == vias[0] && len(r.rows) > 0 && strings.Contains(plan, path.shows) {
			count.telling++
		}
	}
	count.drawn++
	return g
}

// round asks each kind of query before, among and after the writes of one transaction.
func (tr *trial) round(paths []*accessPath, counts map[string]*tally) {
	t := tr.t
	askAll := func(tx *gstore.Tx, mayWrite bool) {
		g := copyGraph(t, tx)
		for _, path := range paths {
			g = tr.ask(tx, g, path, mayWrite && tr.OneIn(5), counts[path.name])
		}
	}
	require.NoError(t, tr.db.View(t.Context(), func(tx *gstore.Tx) error {
		askAll(tx, false)
		return nil
	}))
	require.NoError(t, tr.db.Update(t.Context(), func(tx *gstore.Tx) error {
		tr.write(tx, 4, (*draw).write)
		askAll(tx, true)
		return nil
	}))
	if !tr.OneIn(3) {
		tr.db.MustExec("MATCH (x)-[:U]->(y) SET x:Fan, y:Film")
	}
}

func tryPaths(t *testing.T, seeds int, open func() *testdb.DB, old bool) {
	var paths []*accessPath
	counts := map[string]*tally{}
	for i, path := range accessPaths {
		if path.old || !old {
			paths, counts[path.name] = append(paths, &accessPaths[i]), &tally{}
		}
	}
	for seed := range seeds * *effort {
		tr := newTrial(t, open(), seed)
		for range 8 {
			tr.round(paths, counts)
		}
	}
	for name, count := range counts {
		assert.Greater(t, 3*count.telling, count.drawn, "too few queries of the kind %q have rows and take their path", name)
	}
}

func TestEachAccessPathGivesTheRowsOfANaiveEvaluation(t *testing.T) {
	t.Parallel()
	tryPaths(t, 3, func() *testdb.DB { return testdb.New(t, indexes) }, false)
}

func TestTheIndexesOfFormat1GiveThemToo(t *testing.T) {
	t.Parallel()
	file, err := os.ReadFile("../../../testdata/format1/graph.gstore")
	require.NoError(t, err)
	tryPaths(t, 1, func() *testdb.DB {
		path := filepath.Join(t.TempDir(), "old.gstore")
		require.NoError(t, os.WriteFile(path, file, 0o600))
		return testdb.Open(t, path)
	}, true)
}

func TestAHashJoinThatDoesNotFitGivesTheSameRows(t *testing.T) {
	t.Parallel()
	for seed := range 3 * *effort {
		tr, q := newTrial(t, testdb.New(t), seed), equalPairs.grouped(noKeys, "count(*)", "max(a._key)", "min(b._key)")
		tr.db.MustExec("MATCH (x) WHERE size(toString(toStringOrNull(x.m))) > 1000 OR toStringOrNull(x.m) IS NULL SET x.m = null")
		require.NoError(t, tr.db.View(t.Context(), func(tx *gstore.Tx) error {
			var work []int64
			for _, memory := range []gstore.MaxMemory{0, 4 << 10, 0} {
				r, err := tr.run(tx, q.text, memory)
				require.NoError(t, err)
				q.requireRows(t, copyGraph(t, tx), r.rows, q.text)
				work = append(work, r.Work)
			}
			require.Greater(t, work[1], 3*work[0], "the table fitted")
			require.Equal(t, work[0], work[2], "the next run has room again")
			return nil
		}))
	}
}

func TestAPlanMadeForOneOwnerMergesSeveral(t *testing.T) {
	for _, owners := range []string{"a._key IN $keys", "a.n = 1"} {
		db := testdb.New(t, indexes, `UNWIND range(0, 5) AS i CREATE (a:Fan {_key: toString(i), n: i})
			WITH a, i UNWIND range(1, 3) AS j CREATE (a)-[:R]->(:Fan {n: 10 * j + i})`)
		feed, err := db.Prepare("MATCH (a:Fan)-[:R]->(b:Fan) WHERE " + owners + " RETURN b.n ORDER BY b.n LIMIT 3")
		require.NoError(t, err)
		r, err := collect(feed.Query(t.Context(), gstore.Params{"keys": []string{"1"}}))
		require.NoError(t, err)
		require.Equal(t, "[[11],[21],[31]]", jsonOf(t, r.rows))
		db.MustExec("MATCH (a {_key: '2'}) SET a.n = 1")
		r, err = collect(feed.Query(t.Context(), gstore.Params{"keys": []string{"1", "2"}}))
		require.NoError(t, err)
		assert.Equal(t, "[[11],[12],[21]]", jsonOf(t, r.rows), owners)
	}
}

func TestAStoredCountEndsWithTheLabelThatItRestsOn(t *testing.T) {
	db := testdb.New(t, "CREATE (hub {_key: 'hub'}) WITH hub UNWIND range(1, 9000) AS i CREATE (:Fan {_key: toString(i)})-[:R]->(hub)")
	for _, text := range []string{"MATCH (:Fan)-[:R]->() RETURN count(*)", "MATCH ({_key: 'hub'})<-[:R]-(:Fan) RETURN count(*)"} {
		count, err := db.Prepare(text)
		require.NoError(t, err)
		requireCount := func(want int64, isStored bool) {
			r, err := collect(count.Query(t.Context()))
			require.NoError(t, err)
			require.Equal(t, [][]any{{want}}, r.rows, text)
			require.Equal(t, isStored, r.Work < 20, text)
		}
		for _, key := range []string{"1", "4500", "9000"} {
			requireCount(9000, true)
			db.MustExec("MATCH (n {_key: '" + key + "'}) REMOVE n:Fan")
			requireCount(8999, false)
			db.MustExec("MATCH (n {_key: '" + key + "'}) SET n:Fan")
		}
	}
}
