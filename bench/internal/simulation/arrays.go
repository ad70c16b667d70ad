package simulation

import (
	"context"

	"github.com/gstore-db/gstore/bench/internal/data"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/testing/inram"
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
		a.edges = append(a.edges, inram.Edge(e.From, e.To, a.ids(e.From), a.ids(e.To), pairs))
	}
	return a, nil
}

// Count runs the kernel, and returns the number of matches of the focus.
func (a *Arrays) Count(ctx context.Context) ([]int64, error) {
	var domains []match.Domain
	for u := range a.tables {
		domains = append(domains, a.domain(u))
	}
	n, err := inram.Count(ctx, domains, a.edges, a.pattern.Dual, a.pattern.Focus)
	return []int64{n}, err
}

func (a *Arrays) ids(u int) inram.Range {
	return inram.Range{First: a.tables[u].First, Count: a.tables[u].Count}
}

func (a *Arrays) domain(u int) *match.Set {
	table := a.tables[u]
	if a.values[u] == nil {
		return a.ids(u).Set()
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
