// Package simulation finds the largest simulation of a pattern: for each pattern node, the nodes
// that have the neighbours which its edges require, among the matches of the other ends.
//
// [Matches] removes nodes by semijoins until nothing changes, in time linear in the sources.
// [Update] finds how that result has changed, reading only around the changes.
package simulation
