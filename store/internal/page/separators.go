package page

// Separators returns, in order, the first key of each leaf but the first. It reads the branches
// and only one leaf. Of a damaged tree it returns some keys.
func (t *Tree) Separators() (keys [][]byte) {
	if t.root == nil {
		return nil
	}
	height := 0
	for n := t.root; !n.isLeaf(); height++ {
		var err error
		if n, err = t.file.node(n.child(0)); err != nil || height == maxDepth {
			return nil
		}
	}
	budget := t.file.pages() // which only a cycle can use up
	var visit func(branch node, height int)
	visit = func(branch node, height int) {
		for i := 0; i < branch.len() && budget > 0; i, budget = i+1, max(1, budget)-1 {
			if i > 0 {
				keys = append(keys, branch.key(i))
			}
			if height == 1 {
				continue
			}
			if child, err := t.file.node(branch.child(i)); err == nil && !child.isLeaf() {
				visit(child, height-1)
			}
		}
	}
	if height > 0 {
		visit(t.root, height)
	}
	return keys
}
