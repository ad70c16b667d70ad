// Package match holds what the matching kernels share: the problem that they solve, sets of
// nodes, sorted lists, and the meter of their work. The kernels are in the folders below:
//
//	simulation  the largest simulation, and its update after a change
//	join        the bindings of a pattern, enumerated or counted
//	treecount   the count of a tree, from its leaves up
//	sumproduct  the count of any small pattern, by inclusion and exclusion and by summing nodes out
//	image       the nodes and pairs that take part in any match
//	source      stored data as the input of those
//
// A [Problem] binds each pattern node to a [Domain] and each pattern edge to
// [Lists]. The kernels do not know whether those are the graph's adjacency, a view's
// extension or a subgraph that a fetch plan has read: any sources that hold all the
// matches, and nothing that the pattern's labels, types and conditions exclude, give
// the same answer. [Slabs], a [Prefetcher] and [Workers] only make large work faster.
//
// The kernels return no errors. They stop early when their [Meter] says so, and the
// result then means nothing: consult [Meter.Err] before using it.
package match
