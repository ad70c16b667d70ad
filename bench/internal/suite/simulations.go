package suite

import (
	"context"
	"slices"

	"github.com/gstore-db/gstore"
	"github.com/gstore-db/gstore/bench/internal/engine"
	"github.com/gstore-db/gstore/bench/internal/measure"
	"github.com/gstore-db/gstore/bench/internal/simulation"
)

func (s *Suite) simulations() []*measure.Case {
	type nodes = []simulation.Node
	type edges = []simulation.Edge
	// Somebody in a forum knows somebody who likes a reply to a comment that has a tag.
	tree := simulation.Pattern{
		Nodes: nodes{{Label: "Person"}, {Label: "Person"}, {Label: "Comment"}, {Label: "Comment"}, {Label: "Tag"}, {Label: "Forum"}},
		Edges: edges{
			{From: 0, Type: "KNOWS", To: 1}, {From: 1, Type: "LIKES", To: 2}, {From: 2, Type: "REPLY_OF", To: 3},
			{From: 3, Type: "HAS_TAG", To: 4}, {From: 0, Type: "MEMBER_OF", To: 5},
		},
	}
	// Somebody knows somebody who likes a comment that has a tag, by somebody of the first kind.
	ring := simulation.Pattern{
		Nodes: nodes{{Label: "Person"}, {Label: "Person"}, {Label: "Comment"}, {Label: "Tag"}},
		Edges: edges{{From: 0, Type: "KNOWS", To: 1}, {From: 1, Type: "LIKES", To: 2}, {From: 2, Type: "HAS_TAG", To: 3}, {From: 2, Type: "HAS_CREATOR", To: 0}},
	}
	dualTree, dualRing, filtered := tree, ring, ring
	dualTree.Dual, dualTree.Focus, dualRing.Dual = true, 2, true
	filtered.Nodes = slices.Clone(ring.Nodes)
	filtered.Nodes[0].Property, filtered.Nodes[0].Below = "age", 58
	filtered.Nodes[2].Property, filtered.Nodes[2].Below = "length", 800
	return []*measure.Case{
		s.simulation("acyclic", "Simulation, acyclic", tree),
		s.simulation("cyclic", "Simulation, cyclic", ring),
		s.simulation("filtered", "Simulation, cyclic, with filters", filtered),
		s.simulation("dual-acyclic", "Dual simulation, acyclic", dualTree),
		s.simulation("dual-cyclic", "Dual simulation, cyclic", dualRing),
	}
}

func (s *Suite) simulation(id, title string, p simulation.Pattern) *measure.Case {
	with := func(name string, run func(context.Context, engine.Conn, bool) ([]int64, error), choice bool) formulation {
		return formulation{name: name, procedure: func(ctx context.Context, conn engine.Conn) ([]int64, error) { return run(ctx, conn, choice) }}
	}
	sets, pairs := with("rebuild sets", p.Rebuild, false), with("rebuild pairs", p.Rebuild, true)
	kuzu := []formulation{{name: "marks", procedure: p.Mark}}
	duckdb := []formulation{pairs, sets, with("prune", p.Prune, false)}
	sqlite := []formulation{with("prune", p.Prune, true), sets}
	if !p.Cyclic() {
		in, exists := text("in", p.NestedSQL(false)), text("exists", p.NestedSQL(true))
		kuzu = []formulation{text("staged", p.StagedKuzu()), text("exists", p.NestedKuzu())}
		duckdb, sqlite = []formulation{in, exists}, []formulation{in, exists}
	}
	g := s.social()
	return &measure.Case{
		Workload: measure.Workload{
			ID: "simulation/" + id, Title: title, Definition: g.name + p.Text(),
			Goals: []measure.Goal{speedupGoal(10, peers...), speedupGoal(1/1.5, "arrays")},
		},
		Contenders: []measure.Contender{
			s.contender(engine.Gstore, g, asWritten(p.Text(), gstore.ViaGraph)),
			s.arrays(g, p),
			s.contender(engine.Kuzu, g, query{forms: kuzu}),
			s.contender(engine.DuckDB, g, query{forms: duckdb}),
			s.contender(engine.SQLite, g, query{forms: sqlite}),
		},
	}
}

func (s *Suite) arrays(g graph, p simulation.Pattern) measure.Contender {
	return measure.Contender{Name: "arrays", System: "arrays", Open: func(ctx context.Context) (*measure.Session, error) {
		tables, err := s.tables(ctx, g)
		if err != nil {
			return nil, err
		}
		arrays, err := simulation.LoadArrays(p, tables)
		if err != nil {
			return nil, err
		}
		return &measure.Session{Formulations: []measure.Formulation{singleCall("gstore's kernel", arrays.Count)}, Close: func() error { return nil }}, nil
	}}
}
