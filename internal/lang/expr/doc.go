// Package expr compiles expressions to closures over a row of slots, and owns the
// functions and the aggregates. Its semantics are openCypher's, null logic included.
//
// A [Compiler] turns a tree into an [Expr], which is evaluated in an [Env]. It knows
// nothing of storage or of patterns: the graph is read through [Graph], and the
// compiler's hook supplies whatever needs a match.
//
// # Invariants
//
//   - An Expr holds no state of a run, so goroutines may share it. An Env, a row and
//     an [Accumulator] belong to one goroutine.
//   - Evaluation writes only to the slots that the compiler asked for.
//   - Comparisons and arithmetic on scalars allocate nothing.
//   - Memory that grows with the data is charged to the [Budget] before or as it is
//     taken, and given back when Eval returns. Whoever keeps a result charges its [Size].
//   - Time that grows with the data is spent as work, through [Env.Spend], in parts of a few milliseconds at most.
//     A run's work depends on its values alone.
//   - No value made here is nested more than [schema.MaxNesting] deep.
//   - A fault found by compiling is a [*syntax.Error], and one found by evaluating is
//     an [*Error]. Errors of the graph and the budget pass through unchanged.
package expr
