package operator

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/exec/internal/access"
	"github.com/gstore-db/gstore/exec/internal/bind"
	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/exec/internal/rule"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/match"
	kernel "github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// outcome is what a statement gave, and how it got there.
type outcome struct {
	rows            []string // sorted, with values that DISTINCT takes as one written alike
	shown           []string
	err             error
	work            int64
	batched, shared bool
}

func openStore(t *testing.T, columnCache int64) *store.DB {
	path := filepath.Join(t.TempDir(), "test.gstore")
	require.NoError(t, store.Create(path))
	db, err := store.Open(path, store.Options{NoSync: true, ColumnCache: columnCache})
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, db.Close()) })
	return db
}

func runOn(t *testing.T, db *store.DB, text string, limits source.Limits) (o outcome) {
	tree, err := syntax.Parse(text)
	require.NoError(t, err, text)
	query, _ := tree.(*syntax.Query)
	logical, err := bind.Query(query)
	require.NoError(t, err, text)
	rule.Apply(logical)
	tx, err := db.Begin(query.Writes())
	require.NoError(t, err)
	defer tx.Rollback()
	derived := access.NewDerived(tx, new(access.CatalogCache))
	c := &access.Context{Derived: &derived}
	c.Begin(t.Context(), tx, limits, nil)
	c.SetParams(schema.Fields(nil).Get)
	chosen, err := physical.New(logical, c, physical.Options{})
	require.NoError(t, err, text)
	program, err := Build(chosen, c, false)
	require.NoError(t, err, text)
	c.ForgetWork()
	_, o.err = chosen.Prepare()
	for more := o.err == nil; more; {
		var row []schema.Value
		if row, more, o.err = program.Next(); more {
			o.rows, o.shown = append(o.rows, string(schema.ListValue(row).AppendKey(nil))), append(o.shown, schema.ListValue(row).String())
		}
	}
	slices.Sort(o.rows)
	slices.Sort(o.shown)
	o.work, o.batched, o.shared = c.Work(), len(program.x.releases) > 0, len(program.workers) > 0 && program.signature == program.workers[0].signature
	if program.Close(); query.Writes() && o.err == nil {
		require.NoError(t, tx.Commit())
	}
	return o
}

func setForTest[T any](t *testing.T, variable *T, value T) {
	before := *variable
	*variable = value
	t.Cleanup(func() { *variable = before })
}

// rowByRow runs a statement with no batch, no cache and no worker, as the naive matcher has checked it.
func rowByRow(t *testing.T, db *store.DB, text string) outcome {
	least, cost := source.LeastBatch, match.LargeCost
	source.LeastBatch, match.LargeCost = math.MaxInt, math.Inf(1)
	defer func() { source.LeastBatch, match.LargeCost = least, cost }()
	o := runOn(t, db, text, source.Limits{})
	require.False(t, o.batched || o.shared)
	return o
}

type batchDice struct{ *rand.Rand }

func (d batchDice) pick(choices ...string) string { return choices[d.IntN(len(choices))] }

// properties are made from the number i: i has many values, n few, f floats, s texts, and m everything.
const properties = `{i: i, n: CASE WHEN i % 11 > 0 THEN i * 7 % 5 END, f: CASE i % 53 WHEN 0 THEN null WHEN 1 THEN 0.0 / 0 ELSE i % 9 / 4.0 END,
	s: CASE WHEN i % 13 > 0 THEN ['ab', 'Ab', 'b', '', 'cab'][i % 5] END, h: i % 17 / 2.0,
	m: [1, 1.0, 2.5, 'a', true, null, date('2020-02-02'), -0.0, 0, 9007199254740993, 9007199254740992.0][i % 11]}`

const batchNodes = 4500 // more than a segment of the cache

func (d batchDice) graph() []string {
	edges := func(edgeType string, count, modulus int) string {
		return fmt.Sprintf("UNWIND range(0, %d) AS i MATCH (a {_key: toString(i * %d %% %d)}), (b {_key: toString(i * i %% %d)}) CREATE (a)-[:%s %s]->(b)",
			count, 1+d.IntN(50), modulus, batchNodes-1-d.IntN(9), edgeType, properties)
	}
	return []string{
		fmt.Sprintf("UNWIND range(0, %d) AS i CREATE (a %s)", batchNodes, strings.Replace(properties, "{", "{_key: toString(i), ", 1)),
		"MATCH (a) WHERE a.i % 6 = 0 SET a:A", "MATCH (a) WHERE a.i > 3900 SET a:B",
		edges("S", 1500, batchNodes-7), edges("T", 1200, 400),
	}
}

func (d batchDice) number(variables []string, depth int) string {
	if depth == 0 || d.IntN(2) == 0 {
		return d.pick(variables...) + "." + d.pick("i", "n", "n", "h", "h")
	}
	left := d.number(variables, depth-1)
	return d.pick(
		"("+left+d.pick(" + ", " - ", " * ")+d.pick("2", "0.5", d.number(variables, 0))+")", "("+left+d.pick(" / 2", " % 3")+")",
		"coalesce("+left+", 3)", "abs(-"+left+")", "CASE WHEN "+d.condition(variables, 0)+" THEN "+left+" END", "size("+d.pick(variables...)+".s)",
	)
}

func (d batchDice) value(variables []string) string {
	v := d.pick(variables...)
	if d.IntN(12) == 0 { // these decline their batches, or fail
		return d.pick("["+v+".n]", "[x IN [1] | "+v+".n]", "10 / "+v+".n", v+".m + 1", v+".i * 9007199254740993", "COUNT { (a)-[:S]->() }")
	}
	return d.pick(v+".n", v+".s", v+".m", v+".f", v+".f * 2", "toLower("+v+".s)", v+".s + "+d.pick(variables...)+".s", d.number(variables, 2), d.condition(variables, 1), "a._key", v)
}

func (d batchDice) condition(variables []string, depth int) string {
	v, w, op := d.pick(variables...), d.pick(variables...), d.pick(" < ", " <= ", " = ", " <> ", " > ", " >= ")
	if depth > 0 && d.IntN(2) == 0 {
		return "(" + d.pick("", "NOT ") + d.condition(variables, depth-1) + d.pick(" AND ", " OR ", " OR ", " XOR ") + d.condition(variables, depth-1) + ")"
	}
	return "(" + d.pick(
		d.number(variables, depth)+op+d.pick("2", "1.5", d.number(variables, 0)), v+"."+d.pick("m", "f", "s", "n")+op+w+"."+d.pick("m", "f", "n"),
		v+".s"+d.pick(" CONTAINS 'b'", " =~ '.*b'", " IS NULL", op+"'b'", op+w+".s"), v+".m IN [1, 'a', null]", v+".f"+op+"1", "(3 / ("+v+".i - 4400) < 9)",
	) + ")"
}

func (d batchDice) query() string {
	shapes := []struct{ text, variables string }{
		{"MATCH (a:A)", "a"}, {"MATCH (a)-[e:S]->(b)", "a b e"}, {"MATCH (a:A)<-[e:S]-(b)", "a b"}, {"MATCH (a)-[e:T]->(b)", "a b e"},
		{"MATCH (a:B)-[e]-(b)", "a b e"}, {"MATCH (a)-[:S]->(b:A)-[:S]->(c)", "a c"}, {"MATCH (a:B)<-[:S]-()", "a"},
		{"MATCH (a:A), (b:B) WHERE a.i % 700 = b.i - 3900 AND a.n = b.n WITH *", "a b"}, {"MATCH (a:A), (b:B) WHERE a.m = b.i - 3900 WITH *", "a b"},
		{"MATCH (a:B) OPTIONAL MATCH (a)-[e:S]->(b) WITH *", "a b e"}, {"UNWIND [1, 2] AS k MATCH (a:B) WITH a, {n: k, i: k, h: k} AS b", "a b"},
	}
	shape := shapes[d.IntN(len(shapes))]
	text, variables := shape.text, strings.Fields(shape.variables)
	if d.IntN(2) == 0 {
		text += " WHERE " + d.condition(variables, 2)
	}
	number, value := d.number(variables, 1), d.value(variables)
	totals := d.pick("count(*) AS t", "sum("+number+") AS t", "avg("+number+") AS t, count("+value+")", "min("+value+") AS t, max("+number+")",
		"count(DISTINCT "+value+") AS t", "count(*) AS t, size(collect("+number+"))", "percentileDisc("+number+", 0.5) AS t")
	x, y, order := d.value(variables)+" AS x", d.value(variables)+" AS y", d.pick("", " DESC")
	return text + d.pick(
		" RETURN "+x+", "+y, " RETURN DISTINCT "+x+", "+y, " RETURN "+totals, " RETURN "+x+", "+totals, " RETURN "+x+", "+y+", "+totals,
		" RETURN "+x+", "+y+" ORDER BY x"+order+", y SKIP 2 LIMIT 7", " WITH a, sum("+number+") AS t RETURN t ORDER BY t"+order+" LIMIT 9",
		" WITH a, count(*) AS t WHERE t > 1 RETURN t, count(*)", " WITH DISTINCT "+x+" RETURN count(x)",
	)
}

func TestBatchesCachedColumnsAndWorkersGiveTheRowsOfOneRowAtATime(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	setForTest(t, &match.LargeCost, 400)
	setForTest(t, &source.LeastBatch, 4)
	const seeds, queries = 3, 130
	var answered, failed, batched, shared int
	for seed := range uint64(seeds) {
		d := batchDice{rand.New(rand.NewPCG(seed, 0))}
		setForTest(t, &kernel.BatchRows, []int{1024, 37, 200}[seed])
		// One cache is too small for all the columns.
		plain, cached := openStore(t, -1), openStore(t, []int64{0, 0, 150_000}[seed])
		write := func(statements ...string) {
			for _, statement := range statements {
				require.NoError(t, rowByRow(t, plain, statement).err, statement)
				require.NoError(t, runOn(t, cached, statement, source.Limits{}).err, statement)
			}
		}
		write(d.graph()...)
		for i := range queries {
			if i%10 == 9 {
				write(fmt.Sprintf(d.pick("MATCH (a) WHERE a.i %% 997 = %d SET a.n = a.n + 1, a.s = 'new'", "MATCH ()-[e]->() WHERE e.i %% 997 = %d SET e.n = 9, e.h = null",
					"MATCH (a) WHERE a.i %% 997 = %d DETACH DELETE a", "MATCH (a:A) WHERE a.i %% 97 = %d %% 97 CREATE (a)-[:T {n: 1}]->(a)"), d.IntN(997)))
			}
			text := d.query()
			want, got := rowByRow(t, plain, text), runOn(t, cached, text, source.Limits{})
			if want.err != nil {
				require.ErrorIs(t, got.err, schema.ErrEvaluation, text)
				failed++
				continue
			}
			require.NoError(t, got.err, text)
			require.True(t, slices.Equal(want.rows, got.rows), "seed %d: %s\n%.2000s\n%.2000s", seed, text, strings.Join(want.shown, " "), strings.Join(got.shown, " "))
			// With a limit it stays on one core.
			warm, cold := runOn(t, cached, text, source.Limits{Work: 1 << 40}), runOn(t, plain, text, source.Limits{Work: 1 << 40})
			require.True(t, slices.Equal(want.rows, warm.rows), text)
			require.Equal(t, cold.work, warm.work, "the work depends on the cache: %s", text)
			answered, batched, shared = answered+min(1, len(got.rows)), batched+count(got.batched), shared+count(got.shared)
		}
	}
	t.Logf("%d answered, %d failed, %d in batches, %d shared", answered, failed, batched, shared)
	assert.Greater(t, answered, seeds*queries*3/4)
	assert.Greater(t, batched, seeds*queries/2)
	assert.Greater(t, shared, seeds*queries/4)
	assert.Positive(t, failed)
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

func TestAWorkerWhoseGroupsOutgrowItsShareOfMemoryLeavesTheRest(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	setForTest(t, &match.LargeCost, 400)
	db := openStore(t, 0)
	require.NoError(t, runOn(t, db, "UNWIND range(1, 4000) AS i CREATE (:A {i: i % 2000})", source.Limits{}).err)
	const text = "MATCH (a:A) WITH a.i AS i, count(*) AS n, stDevP(id(a)) AS d RETURN count(*), min(n), max(n), round(max(d))"
	got := runOn(t, db, text, source.Limits{Memory: 600_000})
	require.NoError(t, got.err)
	assert.True(t, got.shared)
	assert.Equal(t, rowByRow(t, db, text).rows, got.rows)
	assert.ErrorIs(t, runOn(t, db, text, source.Limits{Memory: 100_000}).err, schema.ErrRefused)
}
