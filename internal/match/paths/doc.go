// Package paths holds the kernels for variable-length edges and shortest paths.
//
//	Search      breadth first: the ends that can be reached, or the shortest paths, from one end or both
//	Closure     all that several starts reach, each node once
//	Trails      depth first: every path that uses no edge twice, steered by a Guide if its end is known
//	Waypoints   how far a trail must still go, if it has to pass some node or edge of a kind
//	Cycles      which nodes lie on a cycle, in linear time for all of them
//	Router      one trail for each of several pairs of ends, with no edge in two of them
//
// They read through a [Graph], which applies the types and the conditions on each element. "Forward"
// is from the start of a path to its end, whichever way the edges are stored.
//
// A search that is started again keeps what it can use again, such as the tree around an end that is
// still the same. Its Reset must be called when the graph or the conditions change.
package paths
