// Package join enumerates and counts the bindings of a pattern with a multiway join.
//
// A plan orders the pattern's nodes by estimated cost, and each becomes a step. A step's candidates
// are the intersection of the lists along its back edges, which lead to nodes bound before it.
// Components that the [Demand] does not name are counted, not enumerated: depth first, in batches
// of rows, or by package treecount or sumproduct. All four give the same count.
package join
