package page

// ShareBefore estimates the part of a tree's entries whose keys are less than key, from one
// path of pages. It takes the children of a branch to be of one size.
func (t *Tree) ShareBefore(key []byte) (share float64, err error) {
	n, weight := t.root, 1.0
	for depth := 0; !n.isLeaf(); depth++ {
		if depth == maxDepth {
			return 0, errTooDeep
		}
		i := n.childFor(key)
		weight /= float64(n.len())
		share += weight * float64(i)
		if n, err = t.file.node(n.child(i)); err != nil {
			return 0, err
		}
	}
	return share + weight*float64(n.search(key, less))/float64(max(1, n.len())), nil
}
