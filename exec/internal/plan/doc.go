// Package plan is the logical plan of a query: what is to be computed, as plain data that prints.
//
// Package bind makes it from a syntax tree, package rule rewrites it, and package physical
// decides how its patterns are read. Nothing here knows a database.
//
// # Invariants
//
//   - Each variable has a name that no other has ([syntax.UniqueName]), and one step defines it.
//     So a step or a condition may move to wherever its variables are defined.
//   - An expression is a syntax tree over those names. A pattern or a subquery in it is a
//     [syntax.Planned], whose plan is in [Query.Subqueries].
//   - Every expression has been checked, so that no later stage finds a fault in the text.
//   - Once the rules have run a plan does not change, and goroutines may share it.
package plan
