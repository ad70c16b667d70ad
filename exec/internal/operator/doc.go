// Package operator runs a physical plan. It decides nothing that the plan could.
//
// Operators stand in a line, and each is pulled by the next. They share one row, with a slot for each
// variable. A row comes with a count of how often it occurs, so that what nobody reads is never enumerated.
// Where rows are many, an operator hands on a batch of them, which has a column for each slot in which they differ.
//
// # Invariants
//
//   - A slot has one meaning, and is written only by the operator that defines it, or by
//     one that has read all its input and puts back the rows that it kept.
//   - Batches are made only for steps that will take all their rows. One that is declined has cost no work.
//   - No write comes between the first and the last row of a pattern.
//   - Whatever grows with the data is charged to the memory limit, and every loop polls the meter.
//   - The depth of the stack follows the nesting of a query, and not its length.
package operator
