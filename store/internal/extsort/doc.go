// Package extsort sorts more than fits in memory: it sorts a buffer at a time,
// writes each to a spool as a run, and merges the runs in one pass.
//
// A sorter that never fills its buffer touches no file. While merging it divides
// the same memory among its runs, down to a floor of half a KiB for each.
package extsort
