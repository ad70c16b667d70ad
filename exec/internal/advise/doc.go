// Package advise proposes indexes, tables and views for a workload.
//
// It asks the planner, and never reads the text of a query. Planning notes the indexes that a query could
// use; planning again as if they existed tells which it would use, and which tables would then bound it.
// That is [ForQuery], which writes nothing. [ForWorkload] goes on to build what comes of it, and views, and to
// count the work that they save.
//
// # Invariants
//
//   - It proposes no constraint, so its advice never makes a write fail.
//   - Only the end of the context, or a failure of the transaction, stops it. No query does.
//   - Nothing that it proposes costs a query its bound.
package advise
