package page

import (
	"errors"
	"fmt"
)

// Audit verifies the free list and every branch, and that each page of the file is either
// free or in one tree, once. Of the leaves it reads only those that overflow, so it reads a
// small part of the file. It gives up with the error of stop, which it calls now and then.
func (f *File) Audit(stop func() error) error {
	a := audit{file: f, stop: stop, claimed: newSet(f.pages()), unread: newSet(f.pages())}
	if err := a.claim(0, recordPages); err != nil {
		return err
	}
	if err := a.freeList(); err != nil {
		return err
	}
	names, err := f.Names()
	if err != nil {
		return err
	}
	err = names.walk(func(p boundedNode) (bool, error) {
		err := a.claimNode(p.node)
		for i := 0; err == nil && p.isLeaf() && i < p.len(); i++ {
			if err = a.bucket(p.value(i)); err != nil {
				err = fmt.Errorf("in %q, %w", p.key(i), err)
			}
		}
		return true, err
	})
	if err != nil {
		return err
	}
	return a.overflows()
}

type audit struct {
	file    *File
	stop    func() error
	claimed Set
	unread  Set // leaves whose overflow is not claimed yet
}

func (a *audit) claim(first uint64, pages int) error {
	for id := first; id-first < uint64(pages); id++ {
		if id >= a.file.pages() {
			return fmt.Errorf("page %d is past the end of the file", id)
		}
		if a.claimed.has(id) {
			return fmt.Errorf("page %d is in two places, or both free and in use", id)
		}
		a.claimed.add(id)
	}
	return nil
}

// claimNode claims nothing for an inline leaf, whose id is zero.
func (a *audit) claimNode(n node) error {
	if n.id() == 0 {
		return nil
	}
	return a.claim(n.id(), len(n)/Size)
}

func (a *audit) freeList() error {
	list, ids, err := a.file.readFreeList()
	if err != nil {
		return err
	}
	for err = a.claimNode(list); err == nil && len(ids) > 0; ids = ids[idSize:] {
		err = a.claim(order.Uint64(ids), 1)
	}
	return err
}

func (a *audit) bucket(entry []byte) error {
	t, err := a.file.bucket(entry)
	if err != nil {
		return err
	}
	// All leaves are as deep as the first.
	first := boundedNode{node: t.root}
	for !first.isLeaf() {
		if first, err = t.child(first, 0); err != nil {
			return err
		}
	}
	return t.walk(func(p boundedNode) (bool, error) {
		if p.isLeaf() != (p.depth == first.depth) {
			return false, malformed(p.id())
		}
		if err := errors.Join(a.stop(), a.claimNode(p.node)); err != nil || p.depth != first.depth-1 {
			return true, err
		}
		for i := range p.len() {
			if err := a.claim(p.child(i), 1); err != nil {
				return false, err
			}
			a.unread.add(p.child(i))
		}
		return false, nil
	})
}

// overflows verifies that what nothing has claimed is the overflow of the leaf before it.
func (a *audit) overflows() error {
	for id := uint64(recordPages); id < a.file.pages(); id++ {
		if a.claimed.has(id) {
			continue
		}
		leaf := a.file.page(id - 1)
		if !a.unread.has(id-1) || len(leaf) <= Size {
			return fmt.Errorf("page %d is neither free nor in use", id)
		}
		if err := a.claim(id, len(leaf)/Size-1); err != nil {
			return err
		}
	}
	return nil
}
