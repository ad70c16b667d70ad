// Package store keeps a property graph in one file: nodes, labels, adjacency
// in both directions, properties, and the lists, sets and tries in which indexes and
// views keep their rows. It knows nothing of what those rows mean.
//
// Programs that embed gstore want the root package. Writing through this one
// bypasses constraints, indexes and views.
//
// # Reading
//
// Nodes are dense uint32 ids; labels, types and property names are interned. Reads
// work on the mapped pages, and return no errors: a [Tx] keeps the first damage that
// it meets, its reads come back empty from then on, and [Tx.Err] must be consulted
// before a result is trusted. Strings and slices that a Tx returns may alias the
// file. They must not be changed, and they die with the transaction.
//
// # Writing
//
// A transaction gathers its changes and applies them sorted, with one rewrite for
// each block: at commit, or earlier when a read needs more than one record. What
// was applied is reported by [Tx.ChangesSince].
//
// One transaction writes at a time, but the next begins as soon as it has applied its changes.
// Commits that wait for the disk together are written as one, and readers see them only then.
//
// # Spaces
//
// The file is a set of named, sorted maps, described in docs/format.md:
//
//	meta          names, counts and the catalog
//	nodes         id → label set, key, properties
//	keys          key → id
//	labels        label → the set of its nodes; label 0 is every node's
//	e/T/out, in   the adjacency of type T: distinct neighbours, sorted
//	e/T/parallel  (source, target) → ordinals, unless there is just ordinal 0
//	e/T/props     (source, target, ordinal) → properties, if it has any
//	x/...         the rows of indexes and views
package store
