// Package workload draws random patterns for a stored graph, with the parameters that the papers
// use: the numbers of nodes, edges and conditions.
//
// Every pattern is connected, and has no loop and no edge twice. Each of its edges joins labels
// that an edge of that type joins in the graph, and each of its conditions holds of some node.
// The same file, options and seed always give the same patterns.
package workload
