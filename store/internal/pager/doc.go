// Package pager owns an open database file: its lock, its mappings, the snapshots that readers
// hold, the choice of pages for a commit, and the order of writes and flushes.
//
// Readers and the writer never wait for each other, because of two invariants:
//
//   - A mapping never moves. A file that outgrows its mappings gets one more, for the new pages.
//   - A page is not overwritten while the last durable commit, or a [Snapshot] in use, holds it.
//
// A commit writes its pages to unused places and flushes them, writes its record and flushes
// that, and only then becomes the latest snapshot. So a power loss at any moment leaves that
// commit or the one before, and no reader sees what a power loss could undo. A commit that is
// larger than memory writes some of its pages early: see [Pager.Spill].
//
// bbolt, whose layout the file has, cannot keep these: its readers hold up a remap, and pin a
// copy of the whole free list for every commit that they outlive.
package pager
