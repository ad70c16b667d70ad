// Package delimited cuts delimited text into rows and cells. It knows nothing of headers, types or graphs.
//
// [Dialect.WholeRows] finds where a chunk of text may end, so that each chunk can have a [Scanner]
// of its own, on any core. Cells alias the text.
package delimited
