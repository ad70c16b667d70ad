// Package syntax turns Cypher-style query text into a tree, and back.
//
// [Parse] reads one statement, [Splitter] cuts a script into statements, [Print]
// gives canonical text and [Inspect] walks a tree. Every failure is an [*Error];
// later stages make their own with [Errorf], from any node.
//
// # Invariants
//
//   - A tree is never changed after parsing, so goroutines may share it.
//   - No expression lies inside more than [schema.MaxNesting] others. Runs of one
//     operator are slices and not nested pairs, so a walk may safely recurse.
//   - Parsing takes time and memory linear in the text. It never backtracks.
//   - Printed text parses to an equal tree, apart from positions and [Item.Text].
//
// # What is checked
//
// The parser refuses whatever is wrong regardless of the variables in scope: the
// order of clauses, an expression in WITH with no alias, an edge that CREATE or
// MERGE cannot make, a parameter in place of a matched property map or in a view, a
// bare pattern where no truth value is expected, a write in a subquery, and the
// fixed limits.
//
// Scopes, types, column names, unknown functions and what each mode of MATCH allows
// are left to later stages.
package syntax
