// Package lower turns the tree of a MATCH clause into a [schema.Pattern], and a
// pattern back into text.
//
// A [Builder] gathers paths and conditions, and hands back what a pattern cannot
// hold. [Match] and [Parse] refuse such leftovers, as views and the simulation modes
// must. [Text] is the way back, and [Compile] makes conditions runnable.
//
// # Invariants
//
//   - Nodes and edges are numbered in the order in which they were first written.
//   - A pattern together with its leftovers means just what the clause means.
//   - The Text of a lowered pattern lowers to an equal pattern, apart from the names
//     that Text had to invent.
//   - Every fault in a query is a [*syntax.Error].
package lower
