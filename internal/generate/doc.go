// Package generate makes synthetic graphs of any size, for demonstrations, tests
// and benchmarks.
//
// A node's properties and outgoing edges follow from the seed, its number and the
// size alone. So a graph streams in constant memory, can be gone through any number
// of times, and is the same on every machine. No graph has loops or parallel edges.
package generate
