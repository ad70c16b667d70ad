package views

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/internal/testing/storetest"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// triangles holds n copies of (:A)-[:R]->(:B)-[:R]->(:C)-[:R]->(:A), with a view on them.
type triangles struct {
	t    *testing.T
	tx   *store.Tx
	view *View
	mark store.Mark
}

func newTriangles(t *testing.T, n int, definition string) *triangles {
	g := &triangles{t: t, tx: storetest.NewTx(t)}
	for i := range 3 * n {
		_, err := g.tx.CreateNode(schema.NodeRecord{Key: fmt.Sprint(i), Labels: []string{"ABC"[i%3:][:1]}})
		require.NoError(t, err)
	}
	for i := range uint32(3 * n) {
		g.link(i, "R", i/3*3+(i+1)%3)
	}
	pattern, err := lower.Parse(definition)
	require.NoError(t, err)
	require.NoError(t, Create(t.Context(), g.tx, []Definition{{Name: "v", Pattern: pattern}}, nil))
	all, err := Load(g.tx, nil)
	require.NoError(t, err)
	g.view = all[0]
	_, g.mark = g.tx.ChangesSince(g.mark)
	return g
}

func (g *triangles) link(from uint32, edgeType string, to uint32) schema.EdgeID {
	edge, err := g.tx.CreateEdge(from, edgeType, to, nil)
	require.NoError(g.t, err)
	return edge
}

// update brings the view up to date, and returns what that read and by how much the view grew.
func (g *triangles) update() (reads, growth int64) {
	var changes store.Changes
	changes, g.mark = g.tx.ChangesSince(g.mark)
	parts, count := relevantChanges(g.tx, g.view.Pattern, changes)
	run, before := source.NewRun(g.t.Context(), g.tx), g.view.Size(g.tx).Pairs
	if count > 0 {
		done, err := g.view.update(run, parts, count)
		require.NoError(g.t, err)
		require.True(g.t, done, "the view would be computed again")
	}
	require.NoError(g.t, g.view.Check(g.t.Context(), g.tx))
	return run.Meter.Total() + run.Meter.Records, g.view.Size(g.tx).Pairs - before
}

func TestUpkeepReadsOnlyAroundTheChange(t *testing.T) {
	const ring = "(a:A)-[:R]->(b:B)-[:R]->(c:C)-[:R]->(a)"
	for _, definition := range []string{
		"MATCH " + ring, "MATCH ISOMORPHIC " + ring, "MATCH SIMULATION " + ring, "MATCH DUAL SIMULATION " + ring,
		"MATCH DUAL SIMULATION (a:A)-[:R]->(b:B) WHERE EXISTS { (b)-[:R]->(:C) } AND NOT EXISTS { (a)-[:R >= 2]->(:B) }",
	} {
		g := newTriangles(t, 2000, definition)
		g.link(3, "OTHER", 4)
		reads, _ := g.update()
		require.Zero(t, reads, definition)

		edgeType, _ := g.tx.Types().ID("R")
		require.NoError(t, g.tx.DeleteEdge(schema.EdgeID{Type: edgeType, Source: 301, Target: 302}))
		reads, growth := g.update()
		require.Negative(t, growth, definition)
		require.Less(t, reads, int64(200), definition)

		g.link(301, "R", 302)
		reads, growth = g.update()
		require.Positive(t, growth, definition)
		require.Less(t, reads, int64(200), definition)
	}
}
