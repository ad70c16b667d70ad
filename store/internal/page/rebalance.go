package page

// rebalance merges the dirty nodes that have become small into their siblings. Afterwards
// every branch has two children or more, and the tree can be written but not searched.
func (e *editor) rebalance() error {
	if err := e.rebalanceBelow(position{dirtyNode: e.root}); err != nil {
		return err
	}
	for !e.root.isLeaf && len(e.root.entries) == 1 {
		child, err := e.dirtyChild(position{dirtyNode: e.root}, 0)
		if err != nil {
			return err
		}
		e.root = child.dirtyNode
	}
	return nil
}

func (e *editor) rebalanceBelow(p position) error {
	if p.isLeaf {
		return nil
	}
	for i := range p.entries {
		if child := p.child(i); child.dirtyNode != nil {
			if err := e.rebalanceBelow(child); err != nil {
				return err
			}
		}
	}
	return e.mergeChildren(p)
}

func (e *editor) mergeChildren(p position) error {
	for i := 0; i < len(p.entries); i++ {
		if sibling, ok := e.siblingToJoin(p, i); ok {
			left := min(i, sibling)
			if err := e.merge(p, left); err != nil {
				return err
			}
			i = left - 1 // what they make may be small too
		}
	}
	return nil
}

// siblingToJoin finds a sibling that shares a page with child i, if that is dirty and under
// half full. A branch with one child joins any sibling, and the two may be split again.
func (e *editor) siblingToJoin(p position, i int) (sibling int, ok bool) {
	child := p.entries[i].dirty
	if child == nil {
		return 0, false
	}
	must, size := !child.isLeaf && len(child.entries) == 1, sizeOf(child.entries)
	if !must && size >= Size/2 {
		return 0, false
	}
	for _, sibling := range []int{i - 1, i + 1} {
		if sibling >= 0 && sibling < len(p.entries) && (must || e.hasRoom(p.entries[sibling], size-headerSize)) {
			return sibling, true
		}
	}
	return 0, false
}

// hasRoom reports whether a child and so many more bytes fit one page. A damaged child is left alone.
func (e *editor) hasRoom(child entry, bytes int) bool {
	if child.dirty != nil {
		return sizeOf(child.dirty.entries)+bytes <= Size
	}
	n, err := e.committed.file.node(child.page)
	return err == nil && n.usedBytes()+uint64(bytes) <= Size
}

// merge moves the entries of child i+1 to child i.
func (e *editor) merge(p position, i int) error {
	left, err := e.dirtyChild(p, i)
	if err != nil {
		return err
	}
	right, err := e.dirtyChild(p, i+1)
	if err != nil {
		return err
	}
	if left.isLeaf != right.isLeaf {
		return malformed(p.entries[i].page)
	}
	left.entries = append(left.entries, right.entries...)
	if p.remove(i + 1); left.isLeaf {
		return nil
	}
	// An only child had no sibling to join until now.
	return e.mergeChildren(p.child(i))
}
