package acceptance

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/testing/randomized"
	"github.com/gstore-db/gstore/internal/testing/reference"
	"github.com/gstore-db/gstore/internal/testing/testdb"
	"github.com/gstore-db/gstore/schema"
)

// model makes each write twice: to a graph in memory, and to a transaction, by its methods or by a statement.
type model struct {
	randomized.Source
	reference.Graph
	t    *testing.T
	tx   *gstore.Tx
	keys int
}

func (m *model) either(method func() error, statement string, params gstore.Params) {
	var err error
	if m.OneIn(2) {
		err = method()
	} else {
		_, err = m.tx.Exec(m.t.Context(), statement, params)
	}
	require.NoError(m.t, err, statement)
}

func (m *model) write() {
	switch roll := m.IntN(20); {
	case len(m.Nodes) < 6 || roll == 0 && len(m.Nodes) < 14:
		m.addNode()
	case roll == 1:
		m.deleteNode()
	case roll < 7:
		m.changeNode(&m.Nodes[m.IntN(len(m.Nodes))])
	case m.IntN(100) >= len(m.Edges):
		m.addEdge()
	default:
		m.changeEdge(m.IntN(len(m.Edges)))
	}
}

func (m *model) addNode() {
	m.keys++
	node := m.Node(randomized.Key(m.keys))
	m.Nodes = append(m.Nodes, node)
	labels := ""
	for _, label := range node.Labels {
		labels += ":" + label
	}
	m.either(func() error { return m.tx.PutNode(testdb.Node(node)) },
		"CREATE (n"+labels+" {_key: $key, x: $x})", gstore.Params{"key": node.Key, "x": node.Properties.Get("x")})
}

func (m *model) deleteNode() {
	key := randomized.Pick(m.Source, m.Nodes).Key
	m.Nodes = slices.DeleteFunc(m.Nodes, func(n schema.NodeRecord) bool { return n.Key == key })
	m.Edges = slices.DeleteFunc(m.Edges, func(e schema.EdgeRecord) bool { return e.Source == key || e.Target == key })
	m.either(func() error { return m.tx.DetachDeleteNode(key) }, "MATCH (n {_key: $key}) DETACH DELETE n", gstore.Params{"key": key})
}

func (m *model) changeNode(node *schema.NodeRecord) {
	const find = "MATCH (n {_key: $key}) "
	label, params := m.Label(), gstore.Params{"key": node.Key}
	switch {
	case m.OneIn(2):
		node.Properties = m.Properties()
		params["x"] = node.Properties.Get("x")
		m.either(func() error { return m.tx.SetProperties(node.Key, map[string]any{"x": params["x"]}) }, find+"SET n.x = $x", params)
	case slices.Contains(node.Labels, label):
		node.Labels = slices.DeleteFunc(slices.Clone(node.Labels), func(l string) bool { return l == label })
		m.either(func() error { return m.tx.RemoveLabels(node.Key, label) }, find+"REMOVE n:"+label, params)
	default:
		node.Labels = slices.Sorted(slices.Values(append([]string{label}, node.Labels...)))
		m.either(func() error { return m.tx.AddLabels(node.Key, label) }, find+"SET n:"+label, params)
	}
}

func (m *model) addEdge() {
	e := m.Edge(&m.Graph)
	m.Edges = append(m.Edges, e)
	m.either(func() error { _, err := m.tx.AddEdge(testdb.Edge(e)); return err },
		"MATCH (a {_key: $a}), (b {_key: $b}) CREATE (a)-[:"+e.Type+" {x: $x}]->(b)",
		gstore.Params{"a": e.Source, "b": e.Target, "x": e.Properties.Get("x")})
}

// changeEdge finds its edge among parallel ones by their age.
func (m *model) changeEdge(i int) {
	e := m.Edges[i]
	older := len(slices.DeleteFunc(slices.Clone(m.Edges[:i]), func(o schema.EdgeRecord) bool {
		return o.Source != e.Source || o.Type != e.Type || o.Target != e.Target
	}))
	var parallel []gstore.Edge
	for stored, err := range m.tx.Edges(e.Target, gstore.Incoming, e.Type) {
		if require.NoError(m.t, err); stored.Source == e.Source {
			parallel = append(parallel, stored)
		}
	}
	stored := parallel[older]
	if m.OneIn(4) {
		m.Edges[i].Properties = m.Properties()
		stored.Properties = testdb.Properties(m.Edges[i].Properties)
		require.NoError(m.t, m.tx.PutEdge(stored))
		return
	}
	m.Edges = slices.Delete(m.Edges, i, i+1)
	require.NoError(m.t, m.tx.DeleteEdge(stored))
}

// requireEqual compares the whole transaction with the model.
func (m *model) requireEqual(tx *gstore.Tx) error {
	var want, got []string
	for _, n := range m.Nodes {
		want = append(want, fmt.Sprintf("%#v", testdb.Node(n)))
	}
	for _, e := range m.Edges {
		want = append(want, fmt.Sprintf("%#v", testdb.Edge(e)))
	}
	for n, err := range tx.Nodes("") {
		require.NoError(m.t, err)
		got = append(got, fmt.Sprintf("%#v", n))
		for e, err := range tx.Edges(n.Key, gstore.Outgoing) {
			require.NoError(m.t, err)
			e.Ordinal = 0
			got = append(got, fmt.Sprintf("%#v", e))
		}
	}
	slices.Sort(want)
	slices.Sort(got)
	require.Equal(m.t, want, got)
	return nil
}

// transact makes a few writes, and commits them or, by an error or a panic, does not.
func (m *model) transact(ctx context.Context, db *testdb.DB, inside func()) (committed bool) {
	before := reference.Graph{Nodes: slices.Clone(m.Nodes), Edges: slices.Clone(m.Edges)}
	giveUp := errors.New("giving up")
	defer func() {
		if cause := recover(); !committed {
			require.Contains(m.t, []any{nil, giveUp}, cause)
			m.Graph = before
		}
	}()
	err := db.Update(ctx, func(tx *gstore.Tx) error {
		m.tx = tx
		for more := true; more; more = m.IntN(5) < 3 {
			if m.write(); m.OneIn(8) {
				inside()
			}
		}
		if m.OneIn(20) {
			panic(giveUp)
		} else if m.OneIn(20) {
			return giveUp
		}
		return nil
	})
	if !errors.Is(err, giveUp) {
		require.NoError(m.t, err)
	}
	return err == nil
}

// Check compares every index and view with a rebuild, so this tests their upkeep too.
func TestRandomWritesFollowAModel(t *testing.T) {
	t.Parallel()
	drawn := tally{}
	eachSeed(t, 24, func(t *testing.T, s randomized.Source) {
		m := &model{Source: s, t: t, Graph: *s.Graph(9, randomized.Pick(s, []int{0, 45, 45, 45, 45})), keys: 9}
		db := testdb.Of(t, &m.Graph)
		createIndexes(s, db, 10)
		var views []*schema.Pattern
		for i, mode := range append(randomized.Modes, schema.DualSimulation, schema.DualSimulation, schema.Isomorphic) {
			views = append(views, likelyToMatch(&m.Graph, func() *schema.Pattern { return s.Pattern(mode, 2+s.IntN(3)) }))
			db.MustExec(fmt.Sprintf("CREATE VIEW v%d AS %s", i, lower.Text(views[i])))
		}
		wasEmpty := make([]bool, len(views))
		for round := range 100 {
			committed := m.transact(t.Context(), db, func() {
				p := randomized.Pick(s, views)
				answer, err := testdb.Collect(m.tx.Query(t.Context(), lower.Text(p)+" RETURN MATCHES", randomized.Pick(s, everyVia[:3])))
				require.NoError(t, err)
				require.Equal(t, m.Matches(p), answer.Rows, lower.Text(p))
			})
			if s.OneIn(30) {
				db.Reopen()
			}
			require.NoError(t, db.View(t.Context(), m.requireEqual))
			require.NoError(t, db.Check(t.Context()), "round %d", round)
			i := round % len(views)
			answer, _ := question{lower.Text(views[i]) + " RETURN MATCHES", m.Matches(views[i])}.ask(t, db, gstore.ViaViews)
			require.Equal(t, gstore.ViaViews, answer.Via)
			drawn.count("transactions", true)
			drawn.count("rolled back", !committed)
			drawn.count("non-empty views", len(answer.Rows) > 0)
			drawn.count("views that emptied or filled", round >= len(views) && wasEmpty[i] != (len(answer.Rows) == 0))
			wasEmpty[i] = len(answer.Rows) == 0
		}
	})
	drawn.requireShare(t, "rolled back", "transactions", 0.05)
	drawn.requireShare(t, "non-empty views", "transactions", 0.5)
	drawn.requireShare(t, "views that emptied or filled", "transactions", 0.05)
}
