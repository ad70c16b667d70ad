// Package keymap is the bulk load's hash table from node keys to ids.
//
// It takes about 15 bytes a key beyond the key itself, holds no pointers for the
// collector to follow, and never grows by itself, so its memory is known in advance.
// Once filled, any number of goroutines may read it.
package keymap
