package index

import "github.com/gstore-db/gstore/internal/saturate"

// Bound is the most that something reads.
type Bound struct {
	Nodes, Edges uint64 // they saturate at the greatest int64
	// Measured says that the bound rests on something measured, and so holds for the data as it is now.
	Measured bool
}

// Plus returns the bound of doing both.
func (b Bound) Plus(other Bound) Bound {
	return Bound{saturate.Add(b.Nodes, other.Nodes), saturate.Add(b.Edges, other.Edges), b.Measured || other.Measured}
}

// Times returns the bound of doing it n times.
func (b Bound) Times(n uint64) Bound {
	return Bound{saturate.Mul(b.Nodes, n), saturate.Mul(b.Edges, n), b.Measured}
}

// Total returns nodes and edges together.
func (b Bound) Total() uint64 { return saturate.Add(b.Nodes, b.Edges) }
