// Package column keeps decoded properties in memory, so that a query which reads one for many rows need not
// find and decode a record for each. Nothing of it is stored.
//
// A column is one property of the nodes, or of the edges of one type. It is cut into segments by node id, or by the id
// of the source. A segment is loaded once reading its records one by one has cost about as much, so a look-up never
// pays for a scan. Its values are codes of the column's dictionary until that is full.
//
// # Invariants
//
//   - A segment never changes, and refers to no page of the file.
//   - A commit drops the segments that it changes before anyone can see it, and notes its revision.
//     A reader uses or loads a segment only if its own snapshot is no older than that.
//   - Only readers of a durable snapshot load segments.
//   - Reading a segment takes no lock.
package column
