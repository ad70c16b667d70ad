package join

import "github.com/gstore-db/gstore/schema"

// Demand says what the caller of a join reads from each row.
type Demand struct {
	Given schema.NodeSet // nodes that the caller fixes at each start
	Nodes schema.NodeSet // the others are counted, not enumerated
	Edges []int          // edges to be enumerated one by one
	// Existence means that it does not matter how often a row occurs.
	Existence bool
}
