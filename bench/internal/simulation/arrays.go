package simulation

import (
	"context"
	"slices"

	"github.com/gstore-db/gstore/bench/internal/data"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
)

// Arrays holds in memory what one pattern reads. It shows what gstore's kernel would
// take if storage cost nothing.
type Arrays struct {
	pattern Pattern
	tables  []*data.NodeTable
	values  [][]int32 // for each node that has a condition
	edges   []match.Edge
}

// LoadArrays reads the tables that p needs.
func LoadArrays(p Pattern, tables *data.Tables) (a *Arrays, err error) {
	a = &Arrays{pattern: p, values: make([][]int32, len(p.Nodes))}
	for u, node := range p.Nodes {
		if a.tables = append(a.tables, tables.Node(node.Label)); node.Property == "" {
			continue
		}
		if a.values[u], err = tables.Integers(node.Label, node.Property); err != nil {
			return nil, err
		}
	}
	for _, e := range p.Edges {
		pairs, err := data.ReadPairs(tables.Path(p.table(e)))
		if err != nil {
			return nil, err
		}
		from, to := a.tables[e.From], a.tables[e.To]
		a.edges = append(a.edges, match.Edge{
			Left: e.From, Right: e.To, Direction: schema.Outgoing,
			Forward: newAdjacency(from, pairs, 0), Backward: newAdjacency(to, pairs, 1),
			Pairs: float64(len(pairs)), Lefts: float64(from.Count), Rights: float64(to.Count),
		})
	}
	return a, nil
}

// Count runs the kernel, and returns the number of matches of the focus.
func (a *Arrays) Count(ctx context.Context) ([]int64, error) {
	meter := match.NewMeter(ctx, match.NoBudget)
	problem := &match.Problem{Edges: a.edges, Meter: &meter}
	for u := range a.tables {
		problem.Domains = append(problem.Domains, a.domain(u))
	}
	sets := problem.Simulate(a.pattern.Dual)
	if sets == nil {
		return []int64{0}, meter.Err()
	}
	return []int64{int64(sets[a.pattern.Focus].Len())}, nil
}

func (a *Arrays) domain(u int) *match.Set {
	table := a.tables[u]
	if a.values[u] == nil {
		return match.Range(table.First, table.First+table.Count)
	}
	ids, below := make([]uint32, 0, table.Count), a.pattern.Nodes[u].Below
	for i, value := range a.values[u] {
		if value < below {
			ids = append(ids, table.First+uint32(i))
		}
	}
	var members match.Builder
	members.Add(ids)
	return members.Set()
}

// adjacency holds the lists of consecutive nodes end to end.
type adjacency struct {
	first       uint32
	starts, ids []uint32
}

// newAdjacency lists the pairs by their end 0 or 1.
func newAdjacency(owners *data.NodeTable, pairs [][2]uint32, end int) *adjacency {
	a := &adjacency{first: owners.First, starts: make([]uint32, owners.Count+1), ids: make([]uint32, len(pairs))}
	for _, pair := range pairs {
		a.starts[pair[end]-a.first+1]++
	}
	for i := range owners.Count {
		a.starts[i+1] += a.starts[i]
	}
	next := slices.Clone(a.starts)
	for _, pair := range pairs {
		a.ids[next[pair[end]-a.first]] = pair[1-end]
		next[pair[end]-a.first]++
	}
	for i := range owners.Count {
		slices.Sort(a.List(a.first + i))
	}
	return a
}

func (a *adjacency) List(v uint32) []uint32 { return a.ids[a.starts[v-a.first]:a.starts[v-a.first+1]] }

func (a *adjacency) Weighted(v uint32) (ids, weights []uint32) { return a.List(v), nil }

func (a *adjacency) Len(v uint32) int { return len(a.List(v)) }

func (a *adjacency) Weight(v, w uint32) uint32 {
	if match.Contains(a.List(v), w) {
		return 1
	}
	return 0
}
