package store

import (
	"maps"

	"github.com/gstore-db/gstore/store/internal/block"
)

// shadowPrefix is under rowsRoot, where a release that knows no shadow ignores what it finds.
// A catalog entry would have it removed there too, but release 1 lists even undefined ones.
const shadowPrefix = rowsRoot + "shadow/"

// A shadow lets a transaction that changes the graph commit in parts, and still happen whole or
// not at all. It writes to copies of the spaces, which no reader looks at, and which after a crash
// the next write removes. The last commit puts the copies in the place of the originals.
type shadow struct {
	*block.Shadow
	visible *meta // what the commits before the last store, in place of the transaction's own
}

// forkMeta returns the metadata as it is now, which later changes leave alone. No name may have been added.
func (tx *Tx) forkMeta() *meta {
	before := tx.meta
	tx.meta = before.clone()
	maps.Copy(tx.meta.dirty, before.dirty)
	return before
}

// beginShadow is for a transaction that has changed nothing but its metadata since [Tx.forkMeta] returned visible.
func (tx *Tx) beginShadow(p *parts, visible *meta) {
	p.shadow = &shadow{Shadow: block.NewShadow(shadowPrefix), visible: visible}
	tx.continueInParts(p)
}

// copyToShadow makes spaces writable. Each is a name, or a prefix that ends in a slash.
// It calls step after each commit, with the bytes copied.
func (tx *Tx) copyToShadow(spaces []string, step func(bytes int64) error) error {
	p := tx.write.parts
	var names []string
	for _, prefix := range spaces {
		names = append(names, tx.blocks.Spaces(prefix)...)
	}
	for _, name := range names {
		for from := []byte{}; from != nil; {
			before := tx.blocks.Written()
			from = tx.blocks.CopyToShadow(name, from, p.commitBytes)
			if err := step(tx.blocks.Written() - before); err != nil {
				return err
			}
			if err := tx.Checkpoint(); err != nil {
				return err
			}
		}
	}
	for _, prefix := range spaces {
		p.shadow.Cover(prefix)
	}
	tx.nodes, tx.keys, tx.labels, tx.edges = nil, nil, nil, nil
	return tx.Err()
}

// publishShadow leaves the transaction an ordinary one, whose commit will show all that it wrote.
func (tx *Tx) publishShadow() error {
	if err := tx.commitPart(); err != nil {
		return err
	}
	tx.write.parts = nil
	tx.blocks.Publish()
	return tx.Err()
}
