// Package ordered reads indexes in the order of ORDER BY: those on properties of nodes and
// of edges, ordered neighbours, and the keys of nodes. It also lays out their entries, which
// package index writes.
//
// An [Index] describes one, a [Range] selects entries of it, and a [Cursor] yields, counts or
// estimates them. Every node or edge that an index covers has an entry, with null for each
// property that it lacks. Entries sort as [schema.Order] sorts their values, property by property.
//
// A cursor gives the right entries from any index. Where one of format 1 does not store their
// order, it reads records to find it, and [Stats] says so beforehand.
//
// In a transaction that writes, indexes must have been brought up to date before they are read.
// Damage is reported as in package store: by Tx.Err, after the cursor has come back empty.
package ordered
