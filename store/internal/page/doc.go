// Package page reads and encodes the pages of a file: copy-on-write B+trees, the list of
// free pages and the commit records. It does no I/O, which is left to package pager.
//
// A [File] is one commit, and a [Cursor] finds its entries in place. A [Batch] gathers
// changes to a File in memory, and encodes the pages that replace those it has touched.
// It also records its changes as [Edits], which another Batch can make again.
//
// No page is trusted. Nothing here leaves the bounds of the file or loops for ever, whatever
// the bytes are; a page is verified before it is rewritten; and [File.Audit] accounts for every
// page. A Cursor does not prove that it found the right entry: values must carry their own
// checksums and key ranges. Reading a file that was cut short while mapped faults, and the
// caller must be ready for that.
//
// The layout is version 2 of bbolt's, in the machine's byte order, with one level of buckets.
// Release 1 writes through bbolt, so the trees keep what bbolt relies on: a branch has at least
// two children, under their first keys, and all leaves are equally deep.
package page
