package source

import (
	"fmt"
	"maps"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/internal/testing/kerneltest"
	"github.com/gstore-db/gstore/internal/testing/storetest"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

type testEdge struct {
	source, target uint32
	edgeType       string
	w              int64
}

// testGraph has nodes from 0 on. Node v has the label Even or Odd, and the property n = v.
type testGraph struct {
	t     *testing.T
	tx    *store.Tx
	edges []testEdge
}

func newGraph(t *testing.T, nodes int) *testGraph {
	g := &testGraph{t: t, tx: storetest.NewTx(t)}
	for v := range nodes {
		_, err := g.tx.CreateNode(schema.NodeRecord{Key: fmt.Sprint(v), Labels: []string{[]string{"Even", "Odd"}[v%2]}, Properties: property("n", int64(v))})
		require.NoError(t, err)
	}
	return g
}

func property(name string, n int64) schema.Fields {
	return schema.Fields{{Name: name, Value: schema.IntValue(n)}}
}

func (g *testGraph) add(e testEdge) {
	_, err := g.tx.CreateEdge(e.source, e.edgeType, e.target, property("w", e.w))
	require.NoError(g.t, err)
	g.edges = append(g.edges, e)
}

func (g *testGraph) bind(pattern string) *Binding {
	p, err := lower.Parse("MATCH " + pattern)
	require.NoError(g.t, err)
	return Bind(NewRun(g.t.Context(), g.tx), p)
}

// drawGraph has a hub whose lists are stored apart, and loops. Only the type P has parallel edges.
func drawGraph(t *testing.T) *testGraph {
	const nodes = 1200
	g, r, seen := newGraph(t, nodes), kerneltest.Rand(1), map[testEdge]bool{}
	for i := range 12_000 {
		e := testEdge{source: r.Uint32N(8), target: r.Uint32N(8), edgeType: []string{"R", "S", "P"}[r.IntN(3)]}
		if i > 150 {
			e.source, e.target = uint32(i%40/39), r.Uint32N(nodes)
		}
		if r.IntN(2) == 0 {
			e.source, e.target = e.target, e.source
		}
		if !seen[e] || e.edgeType == "P" {
			seen[e], e.w = true, r.Int64N(3)
			g.add(e)
		}
	}
	return g
}

// neighbours returns the number of edges that pass a test between v and each other node.
func (g *testGraph) neighbours(v uint32, out, in bool, test func(testEdge) bool) map[uint32]uint32 {
	weights := map[uint32]uint32{}
	for _, e := range g.edges {
		if test(e) && out && e.source == v {
			weights[e.target]++
		} else if test(e) && in && e.target == v {
			weights[e.source]++
		}
	}
	return weights
}

func addWeights(t *testing.T, to map[uint32]uint32, ids, weights []uint32) map[uint32]uint32 {
	require.True(t, slices.IsSorted(ids))
	for i, id := range ids {
		if to[id]++; weights != nil {
			to[id] += weights[i] - 1
		}
	}
	return to
}

func readInChunks(t *testing.T, lists match.Lists, v uint32, limit int) map[uint32]uint32 {
	all, cursor := map[uint32]uint32{}, lists.(match.LazyLists).NewCursor()
	for from := uint32(0); from != match.End; {
		var ids, weights []uint32
		ids, weights, from = cursor.Read(v, from, limit)
		addWeights(t, all, ids, weights)
	}
	return all
}

func TestEveryReadingOfAListGivesItsMatchingEdges(t *testing.T) {
	g := drawGraph(t)
	for text, c := range map[string]struct {
		test      func(testEdge) bool
		hasDegree bool
	}{
		":R":          {func(e testEdge) bool { return e.edgeType == "R" }, true},
		":R|S":        {func(e testEdge) bool { return e.edgeType != "P" }, true},
		":Unknown":    {func(testEdge) bool { return false }, true},
		":P":          {func(e testEdge) bool { return e.edgeType == "P" }, true},
		":R {w: 1}":   {func(e testEdge) bool { return e.edgeType == "R" && e.w == 1 }, false},
		":S|P {w: 2}": {func(e testEdge) bool { return e.edgeType != "R" && e.w == 2 }, false},
	} {
		for _, head := range []string{"->", "-"} {
			pattern := "(a)-[" + text + "]" + head + "(b)"
			for i := range uint32(16) {
				v, forward, edge := i/2, i%2 == 0, g.bind(pattern).GraphEdge(0)
				lists, want := edge.Backward, g.neighbours(v, forward || head == "-", !forward || head == "-", c.test)
				if forward {
					lists = edge.Forward
				}
				checkLists(t, lists, v, want, c.hasDegree, fmt.Sprint(pattern, " at ", v, ", forward ", forward))
			}
		}
	}
}

func checkLists(t *testing.T, lists match.Lists, v uint32, want map[uint32]uint32, hasDegree bool, name string) {
	for range 2 { // the second time, a merged list is in the cache
		var edges uint64
		for w := range uint32(10) {
			require.Equal(t, want[w], lists.Weight(v, w), name)
		}
		for _, weight := range want {
			edges += uint64(weight)
		}
		degree, ok := lists.(match.LazyLists).Degree(v)
		require.Equal(t, hasDegree, ok, name)
		require.True(t, !ok || degree == edges, "%s: degree %d, want %d", name, degree, edges)
		require.GreaterOrEqual(t, lists.Len(v), len(want), name)
		require.Equal(t, want, readInChunks(t, lists, v, 3+int(v)), name)
		ids, weights := lists.Weighted(v)
		require.Equal(t, want, addWeights(t, map[uint32]uint32{}, ids, weights), name)
		require.True(t, slices.Equal(slices.Sorted(maps.Keys(want)), lists.List(v)), name)
	}
}

func TestACursorCachesOnlyAListThatItHasMergedWhole(t *testing.T) {
	g := drawGraph(t)
	l := g.bind("(a)-[:R]-(b)").GraphEdge(0).Forward.(*lists)
	want, _ := l.Weighted(0)
	cursor := l.NewCursor()
	cursor.Read(1, 0, 3) // leaves a part of another list
	_, _, from := cursor.Read(0, 0, 10)
	l.cache.reset()
	for from != match.End {
		_, _, from = cursor.Read(0, from, 100)
	}
	got, _ := l.Weighted(0)
	require.Equal(t, want, got)
}

func TestADomainIsTheNodesThatPassItsTests(t *testing.T) {
	const nodes = 700
	g, all := newGraph(t, nodes), match.Range(0, nodes).IDs()
	for pattern, test := range map[string]func(v uint32) bool{
		"(a)":                               func(uint32) bool { return true },
		"(a:Odd)":                           func(v uint32) bool { return v%2 == 1 },
		"(a:Odd:Even)":                      func(uint32) bool { return false },
		"(a:Unknown)":                       func(uint32) bool { return false },
		"(a:Even) WHERE 10 < a.n <= 600":    func(v uint32) bool { return v%2 == 0 && 10 < v && v <= 600 },
		"(a) WHERE a.n % 3 = 0 AND a.n > 5": func(v uint32) bool { return v%3 == 0 && v > 5 },
	} {
		domain := func() match.Domain { return g.bind(pattern).GraphDomain(0, nil) }
		want := NodeFilterFunc(test).Keep(new([]uint32), all)
		var scanned, kept []uint32
		for d, from := domain(), uint32(0); from != match.End; {
			scanned, from = d.Scan(scanned, from, 3)
		}
		d := domain()
		for some := range slices.Chunk(all, 3) {
			kept = append(kept, d.Keep(new([]uint32), some)...)
		}
		for _, got := range [][]uint32{domain().All().IDs(), scanned, kept} {
			require.True(t, slices.Equal(want, got), pattern)
		}
	}
}

func TestOnlyWhatMayCoincideIsRequiredToDiffer(t *testing.T) {
	g := drawGraph(t)
	for pattern, want := range map[string][][2]int{
		"(a)-[:R]->(b)<-[:R]-(c)":          {{0, 1}},
		"(a)-[:R]->(b)<-[:S]-(c)":          nil,
		"(a:Odd)-[:R]->(b)<-[:R]-(c:Even)": nil,
		"(a:Odd)-[:R]->(b:Even)-[:R]->(c)": nil,
		"(a:Odd)-[:R]-(b:Even)-[:R]-(c)":   {{0, 1}},
	} {
		require.Equal(t, want, g.bind(pattern).Problem().DistinctEdges, pattern)
	}
	require.Equal(t, []schema.NodeSet{0b100, 0b100, 0b011}, g.bind("ISOMORPHIC (a:Odd), (b:Even), (c)").Problem().DistinctNodes)
}

// allocated returns the bytes that f allocates.
func allocated(f func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func TestAHubIsReadOnlyAsFarAsItIsUsed(t *testing.T) {
	const nodes = 40_000
	g := newGraph(t, nodes)
	for v := uint32(1); v < nodes; v++ {
		g.add(testEdge{0, v, "R", 1})
	}
	require.Equal(t, nodes-1, g.bind("(a)-[:R]->(b)").GraphEdge(0).Forward.Len(0)) // this applies the writes
	fromHub := func(pattern string, demand join.Demand, rows int) (count uint64, reads int64) {
		b := g.bind(pattern)
		demand.Given = schema.FirstNodes(1)
		j := join.New(b.Graph(nil), demand)
		require.Less(t, allocated(func() {
			j.Start()
			for range rows {
				count += j.Next()
			}
		}), uint64(nodes), "%s decodes the list", pattern)
		return count, b.Run.Meter.Total() + b.Run.Meter.Records
	}
	for _, pattern := range []string{"(a)-[:R]->(b)", "(a)--(b:Odd)", "(a)-[:R {w: 1}]->(b)", "(a)-->(b) WHERE b.n > 3"} {
		count, reads := fromHub(pattern, join.Demand{Nodes: schema.FirstNodes(2)}, 10)
		require.EqualValues(t, 10, count, pattern)
		require.LessOrEqual(t, reads, int64(70), pattern)
		count, reads = fromHub(pattern, join.Demand{Existence: true}, 1)
		require.Positive(t, count, pattern)
		require.LessOrEqual(t, reads, int64(35), pattern)
	}
	for _, pattern := range []string{"(a)-[:R]->()", "(a)--()"} {
		count, reads := fromHub(pattern, join.Demand{}, 1)
		require.EqualValues(t, nodes-1, count, pattern)
		require.EqualValues(t, 1, reads, pattern)
	}
	count, reads := fromHub("(a), (b:Odd)", join.Demand{Nodes: schema.FirstNodes(2)}, 10)
	require.EqualValues(t, 10, count)
	require.LessOrEqual(t, reads, int64(30))
}

func TestTheSizeOfALabelIsOneRead(t *testing.T) {
	b := newGraph(t, 100).bind("(a:Odd)")
	j := join.New(b.Graph(nil), join.Demand{})
	j.Start()
	require.EqualValues(t, 50, j.Next())
	require.EqualValues(t, 1, b.Run.Work())
}

func TestTheWorkOfExpressionsCountsTowardTheLimit(t *testing.T) {
	run := new(Run)
	run.Begin(t.Context(), newGraph(t, 0).tx, Limits{Work: 5000}, nil)
	run.Meter.Step(2000)
	require.NoError(t, run.Env.Spend(2999))
	require.NoError(t, run.Env.Spend(1))
	require.EqualValues(t, 5000, run.Work())
	require.NoError(t, run.Err())
	require.ErrorIs(t, run.Env.Spend(1), schema.ErrRefused)
}
