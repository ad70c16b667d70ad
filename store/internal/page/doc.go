// Package page reads the pages of a bbolt file without trusting them.
//
// bbolt believes its page headers: a cycle of branch pages overflows its stack, a bad
// size makes it allocate without limit, and a bad free list makes it overwrite live
// data. So reads go through a [Cursor] here and never through bbolt, a [Vetter] looks
// at each page before bbolt rewrites it, and [File.Audit] accounts for every page.
//
// Nothing here writes, locks, leaves the bounds of the file or loops for ever, whatever
// the bytes are. A Cursor does not prove that it found the right entry: values must
// carry their own checksums and key ranges. Reading a file that was cut short while
// mapped faults, and the caller must be ready for that.
//
// The layout is version 2 of bbolt's, in the machine's byte order, with one level of buckets.
package page
