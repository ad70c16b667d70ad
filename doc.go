// Package gstore is an embedded graph database, in one file and in pure Go, in which a
// pattern query's cost need not grow with the graph.
//
// [Open] a file, write to it with [DB.Update], [DB.Exec] or [Import], and ask questions
// with [DB.Query] or [DB.Prepare], in a Cypher-style language. Constraints give a query a
// bound on its reads before it runs, and [ViaBounded] refuses any query that has none.
// Materialised views answer a query without reading the graph's edges.
//
// # Values
//
// A property or a column is nil, a bool, int64, float64, string, [Date], [time.Time],
// []any or map[string]any. A column may also hold a [Node], an [Edge] or a [Path]. On the
// way in, any Go number, slice or string-keyed map will do. All values handed out are
// copies, and stay valid after their transaction.
//
// # Options
//
// What may vary from one statement to the next is a [QueryOption], and any number of those end
// a call. Settings that belong to one function are a struct, such as [ImportOptions], whose
// zero value is the default.
//
// # Errors
//
// Test for a class of error, such as [ErrRefused], with errors.Is. [SyntaxError],
// [ConstraintError] and [RowError] have details, for errors.As.
//
// # Concurrency
//
// A [DB], a [Stmt] and a [Statement] are safe for many goroutines. Readers see a snapshot,
// and neither wait for the one writer nor hold it up. A process that has the file open
// for writing excludes all others; any number may share it with [Options.ReadOnly].
package gstore
