package page

import "bytes"

// A place is a node with the range that its parent gives it: its first key is first, and
// all are less than limit. Either is nil where nothing is known.
type place struct {
	node
	first, limit []byte
	depth        int
}

func (t *Tree) child(p place, i int) (place, error) {
	if p.depth == maxDepth {
		return place{}, errTooDeep
	}
	n, err := t.file.node(p.child(i))
	child := place{node: n, first: p.key(i), limit: p.limit, depth: p.depth + 1}
	if i+1 < p.len() {
		child.limit = p.key(i + 1)
	}
	return child, err
}

// isInRange is what keeps a page from being reached twice, and what bbolt relies on to find
// a page's entry in its parent.
func (p place) isInRange() bool {
	return p.depth == 0 || bytes.Equal(p.key(0), p.first) && (p.limit == nil || compare(p.key(p.len()-1), p.limit) < 0)
}

// Vetter looks at the pages that bbolt is about to read in a writable transaction. bbolt
// keeps the shape of a tree until it commits, so the trees are those of the commit before.
//
// At commit, merges may also reach branches further away. Those are left to [File.Audit],
// which must have passed when the file was opened.
type Vetter struct {
	wellFormed map[uint64]struct{}
}

// Reach says which leaves an operation on a key may read, besides the key's own.
type Reach int

// The reaches of bbolt's operations.
const (
	Put    Reach = iota // no other
	Seek                // the next
	Delete              // the next and the one before, with which it may be merged
)

// Vet verifies every page on the way to the leaves that an operation on key may read.
func (v *Vetter) Vet(t *Tree, key []byte, reach Reach) error {
	if !t.Exists() {
		return nil
	}
	var left, right struct { // the lowest branches with a child on that side of the path
		place
		child int
	}
	p := place{node: t.root}
	err := v.vet(t, p)
	for err == nil && !p.isLeaf() {
		i := p.childFor(key)
		if i > 0 {
			left.place, left.child = p, i-1
		}
		if i+1 < p.len() {
			right.place, right.child = p, i+1
		}
		p, err = v.enter(t, p, i)
	}
	if err == nil && reach >= Seek && right.node != nil {
		for p, err = v.enter(t, right.place, right.child); err == nil && !p.isLeaf(); {
			p, err = v.enter(t, p, 0)
		}
	}
	if err == nil && reach >= Delete && left.node != nil {
		for p, err = v.enter(t, left.place, left.child); err == nil && !p.isLeaf(); {
			p, err = v.enter(t, p, p.len()-1)
		}
	}
	return err
}

func (v *Vetter) enter(t *Tree, p place, i int) (place, error) {
	child, err := t.child(p, i)
	if err == nil {
		err = v.vet(t, child)
	}
	return child, err
}

// vet remembers branches, which have many keys and are passed many times.
func (v *Vetter) vet(t *Tree, p place) error {
	known := false
	if !p.isLeaf() {
		_, known = v.wellFormed[p.id()]
	}
	if !p.isInRange() || !known && !p.isWellFormed(t.flags) {
		return malformed(p.id())
	}
	if !known && !p.isLeaf() {
		if v.wellFormed == nil {
			v.wellFormed = map[uint64]struct{}{}
		}
		v.wellFormed[p.id()] = struct{}{}
	}
	return nil
}

// Verify checks every page of the tree.
func (t *Tree) Verify() error { return t.walk(func(place) (bool, error) { return true, nil }) }

// walk verifies and visits pages from the top. It goes below a branch if visit says so.
func (t *Tree) walk(visit func(place) (deeper bool, err error)) error {
	if !t.Exists() {
		return nil
	}
	return t.walkFrom(place{node: t.root}, visit)
}

func (t *Tree) walkFrom(p place, visit func(place) (bool, error)) error {
	if !p.isInRange() || !p.isWellFormed(t.flags) {
		return malformed(p.id())
	}
	deeper, err := visit(p)
	for i := 0; err == nil && deeper && !p.isLeaf() && i < p.len(); i++ {
		var child place
		if child, err = t.child(p, i); err == nil {
			err = t.walkFrom(child, visit)
		}
	}
	return err
}
