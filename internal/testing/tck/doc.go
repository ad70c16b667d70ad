// Package tck holds only tests. They run the openCypher Technology Compatibility
// Kit through the root package, as a program would.
//
// # Invariants
//
//   - A scenario either passes, or is named in testdata/exceptions.txt with a reason.
//   - A scenario named there does just what its entry says. None gives a wrong row.
package tck
