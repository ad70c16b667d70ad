// Package simulation states one simulation query in the terms of each system: as gstore's
// text, as semi-joins for the peers, and as gstore's own kernel over arrays.
//
// The answer is the number of matches of one node, the focus. Every node can be reached
// from the focus along semi-joins, so if any has no match then neither has the focus.
// For a pattern with no cycle the peers therefore need only one pass towards the focus.
package simulation
