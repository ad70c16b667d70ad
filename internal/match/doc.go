// Package match holds the two kernels: the simulation fixpoint ([Problem.Simulate])
// and the multiway join ([Join]).
//
// A [Problem] binds each pattern node to a [Domain] and each pattern edge to
// [Lists]. The kernels do not know whether those are the graph's adjacency, a view's
// extension or a subgraph that a fetch plan has read: any sources that hold all the
// matches, and nothing that the pattern's labels, types and conditions exclude, give
// the same answer.
//
// Large work has faster forms, which give the same answer: scans of whole slabs ([Slabs]),
// sweeps that count a tree from its leaves, counts of a batch of rows at a time, prefetching, and
// a [Crew] of goroutines. Those share only sets and swept counts, which nobody changes while they run.
//
// The kernels return no errors. They stop early when their [Meter] says so, and the
// result then means nothing: consult [Meter.Err] before using it.
package match
