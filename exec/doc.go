// Package exec runs statements: it compiles them, picks a way to answer each pattern,
// counts the reads, and keeps indexes and views right through a transaction.
//
// Programs that embed gstore want the root package, which adds Go values, streaming
// across goroutines and scripts.
//
// A [Statement] belongs to no database and is safe for many goroutines. A [Tx] and its
// [Result] values are for one goroutine, and no write may come while a result is open.
// A statement that fails after it has written leaves its transaction unable to commit.
package exec
