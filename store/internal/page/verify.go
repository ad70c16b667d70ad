package page

import "bytes"

// A boundedNode is a node with the range that its parent gives it: its first key is first, and
// all are less than limit. Either is nil where nothing is known.
type boundedNode struct {
	node
	first, limit []byte
	depth        int
}

func (t *Tree) child(p boundedNode, i int) (boundedNode, error) {
	if p.depth == maxDepth {
		return boundedNode{}, errTooDeep
	}
	n, err := t.file.node(p.child(i))
	child := boundedNode{node: n, first: p.key(i), limit: p.limit, depth: p.depth + 1}
	if i+1 < p.len() {
		child.limit = p.key(i + 1)
	}
	return child, err
}

// isInRange is what keeps a page from being reached twice.
func (p boundedNode) isInRange() bool {
	return p.depth == 0 || bytes.Equal(p.key(0), p.first) && (p.limit == nil || compare(p.key(p.len()-1), p.limit) < 0)
}

func (t *Tree) verify(p boundedNode) error {
	if !p.isInRange() || !p.isWellFormed(t.flags) {
		return malformed(p.id())
	}
	return nil
}

// Verify checks every page of the tree.
func (t *Tree) Verify() error { return t.walk(func(boundedNode) (bool, error) { return true, nil }) }

// walk verifies and visits pages from the top. It goes below a branch if visit says so.
func (t *Tree) walk(visit func(boundedNode) (deeper bool, err error)) error {
	if !t.Exists() {
		return nil
	}
	return t.walkFrom(boundedNode{node: t.root}, visit)
}

func (t *Tree) walkFrom(p boundedNode, visit func(boundedNode) (bool, error)) error {
	if err := t.verify(p); err != nil {
		return err
	}
	deeper, err := visit(p)
	for i := 0; err == nil && deeper && !p.isLeaf() && i < p.len(); i++ {
		var child boundedNode
		if child, err = t.child(p, i); err == nil {
			err = t.walkFrom(child, visit)
		}
	}
	return err
}
