// Package clause compiles the clauses of a query to operators, and runs them.
// Patterns of fixed length are answered by package solve; everything around them is here.
//
// Operators stand in a line, and each is pulled by the next. They share one row, whose
// slots are resolved by compiling. A row comes with a count of how often it occurs, so
// that what nobody reads is counted and never enumerated.
//
// Compiling goes forward, and notes which slots are read. Then each operator is settled,
// from the last to the first, and learns what those after it need. Before each run a
// forecast goes forward again, and multiplies the bounds of the patterns.
//
// # Invariants
//
//   - A slot has one meaning, and is written only by the operator that defines it, or by
//     one that has read all its input and puts back the rows that it kept.
//   - No write comes between the first and the last row of a pattern, and every write
//     is made before a row passes on to a later clause.
//   - Whatever grows with the data is charged to the memory limit, and every loop ticks.
//   - The depth of the stack follows the nesting of a query, and not its length.
//   - A fault found by compiling is a *syntax.Error.
package clause
