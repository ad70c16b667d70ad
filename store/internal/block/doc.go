// Package block keeps four kinds of sorted map in B+trees, packed into checksummed
// blocks: a [Table] of byte strings, [Lists] of node ids, keyed [Sets], and a [Trie]
// of keys of any length.
//
// Each map is a space: one bucket whose blocks divide the whole key range between
// them. A block names its range, so a look-up proves that it reached the right
// block, and "absent" is as trustworthy as "present".
//
// Reads return no errors. Damage is kept by the [Tx], reads come back empty from
// then on, and whoever hands out a result must consult [Tx.Err] first. Whatever a
// read returns may alias the mapped file: it must not be changed, and it dies with
// the transaction. Later writes do not disturb it.
//
// Reads go straight to the mapped pages, through package page, and fault if the file is
// cut short under them: the caller guards against that.
//
// A reader is for one goroutine. In a read-only transaction, each goroutine may
// have readers of its own.
package block
