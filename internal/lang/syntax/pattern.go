package syntax

import "github.com/gstore-db/gstore/schema"

// Path is nodes and edges in turn: Edges[i] joins Nodes[i] and Nodes[i+1].
type Path struct {
	Pos
	Variable string // empty if it has none; likewise for nodes and edges
	Search   Search // other than EveryPath only with exactly one edge
	Nodes    []*NodePattern
	Edges    []*EdgePattern
}

// Search says which of the paths between two nodes match.
type Search uint8

// The searches.
const (
	EveryPath Search = iota
	ShortestPath
	AllShortestPaths
)

var searchNames = [...]string{ShortestPath: "shortestPath", AllShortestPaths: "allShortestPaths"}

// String returns the function that asks for the search. It is empty for EveryPath.
func (s Search) String() string { return searchNames[s] }

// NodePattern is (Variable:Label {key: value}).
type NodePattern struct {
	Pos
	Variable   string
	Labels     []string
	Properties Expr // nil or a *Map; in CREATE also a *Parameter
}

// EdgePattern is -[Variable:A|B*1..2 {key: value} >= 3]->.
type EdgePattern struct {
	Pos
	Variable   string
	Types      []string         // alternatives, as written
	Direction  schema.Direction // as seen from the node on its left
	Length     *Length          // nil unless it is a variable-length edge
	Properties Expr             // as for a node
	AtLeast    int              // 0 if it has no count
}

// Length is how many edges a variable-length edge stands for. Min may pass Max: then nothing matches.
type Length struct {
	Min, Max int
}

// Unbounded is the Max of a [Length] with no upper limit. No written length reaches it.
const Unbounded = 1<<31 - 1
