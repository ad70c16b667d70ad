// Package rule rewrites a logical plan into one that gives the same rows for less work.
//
// A rule is one file, which says why it exists and registers itself for a phase. Its test is the
// file of its name in testdata, which shows queries with their plans before and after it.
// Write the queries, and let go test -update fill in the plans.
//
// # Invariants
//
//   - A rule knows no database. What depends on sizes or indexes is left to package physical.
//   - A rule may spare an error by not evaluating something. It never causes one.
//   - A rule takes time in proportion to the plan, as a statement may have any number of clauses.
package rule
