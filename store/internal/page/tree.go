package page

import (
	"bytes"
	"errors"
	"fmt"
)

// Tree is a bucket, or the tree of all buckets' names. The zero Tree is empty.
type Tree struct {
	file  *File
	root  node
	flags uint32 // of its entries

	// Sequence is the bucket's sequence number.
	Sequence uint64
}

// A bucket's entry is root page uint64 | sequence uint64. With no root page, a leaf follows.
const bucketHeaderSize = 16

var errTooDeep = errors.New("its pages form a cycle")

// Exists reports whether the file has the bucket.
func (t *Tree) Exists() bool { return t.root != nil }

// Names returns the tree whose keys are the names of the buckets.
func (f *File) Names() (Tree, error) {
	root := node(f.page(f.record.Root))
	if !root.hasValidHeader() || root.len() == 0 && !root.isLeaf() {
		return Tree{}, malformed(f.record.Root)
	}
	return Tree{file: f, root: root, flags: bucketFlags}, nil
}

// Bucket returns the named bucket, which may not exist.
func (f *File) Bucket(name []byte) (Tree, error) {
	names, err := f.Names()
	if err != nil {
		return Tree{}, err
	}
	c := Cursor{Tree: names}
	key, value, err := c.Seek(name)
	if err != nil || !bytes.Equal(key, name) {
		return Tree{}, err
	}
	return f.bucket(value)
}

func (f *File) bucket(entry []byte) (t Tree, err error) {
	if len(entry) < bucketHeaderSize {
		return Tree{}, errors.New("a table's entry is cut short")
	}
	t = Tree{file: f, root: entry[bucketHeaderSize:], flags: plainFlags, Sequence: order.Uint64(entry[8:])}
	if root := order.Uint64(entry); root != 0 {
		t.root, err = f.node(root)
	} else if !t.root.hasValidHeader() || !t.root.isLeaf() || t.root.id() != 0 {
		return Tree{}, errors.New("a table's inline page is malformed")
	}
	return t, err
}

// Cursor finds the entries of a tree. It allocates nothing, and is for one goroutine.
type Cursor struct {
	Tree
	// Where it last stopped. The parent is nil if it is not known.
	parent, leaf     node
	inParent, inLeaf int
}

// Seek returns the first entry whose key is no less than key. Past the end that is a nil key.
func (c *Cursor) Seek(key []byte) (found, value []byte, err error) { return c.find(key, less) }

// After returns the first entry whose key is greater than key.
func (c *Cursor) After(key []byte) (found, value []byte, err error) { return c.find(key, atMost) }

func (c *Cursor) find(key []byte, mode searchMode) (found, value []byte, err error) {
	if c.root == nil {
		return nil, nil, nil
	}
	if !c.step(key, mode) {
		if err := c.descend(key, mode); err != nil || c.inLeaf == c.leaf.len() {
			c.leaf = nil
			return nil, nil, err
		}
	}
	found, value = c.leaf.key(c.inLeaf), c.leaf.value(c.inLeaf)
	if len(found) == 0 || value == nil || mode.passes(found, key) || c.leaf.flags(c.inLeaf) != c.flags {
		return nil, nil, fmt.Errorf("an entry of page %d is malformed", c.leaf.id())
	}
	return found, value, nil
}

// step moves on by one entry if that is the one sought, as it is in a scan.
func (c *Cursor) step(key []byte, mode searchMode) bool {
	switch {
	case c.leaf == nil || !mode.passes(c.leaf.key(c.inLeaf), key):
		return false
	case c.inLeaf+1 < c.leaf.len():
		c.inLeaf++
		return !mode.passes(c.leaf.key(c.inLeaf), key)
	case c.parent == nil || c.inParent+1 == c.parent.len() || mode.passes(c.parent.key(c.inParent+1), key):
		return false
	}
	c.inParent++
	leaf, err := c.file.node(c.parent.child(c.inParent))
	if c.leaf, c.inLeaf = leaf, 0; err != nil {
		return false
	}
	c.file.readAhead(leaf.id())
	return leaf.isLeaf()
}

func (c *Cursor) descend(key []byte, mode searchMode) (err error) {
	var ancestor node // the lowest branch of the path with a child to the right of it
	var inAncestor int
	c.parent, c.leaf = nil, c.root
	for depth := 0; !c.leaf.isLeaf(); depth++ {
		i := c.leaf.childFor(key)
		if i+1 < c.leaf.len() {
			ancestor, inAncestor = c.leaf, i+1
		}
		if err := c.enter(i, depth); err != nil {
			return err
		}
	}
	if c.inLeaf = c.leaf.search(key, mode); c.inLeaf < c.leaf.len() || ancestor == nil {
		return nil
	}
	c.leaf, c.inLeaf = ancestor, 0
	for i, depth := inAncestor, 0; err == nil && !c.leaf.isLeaf(); i, depth = 0, depth+1 {
		err = c.enter(i, depth)
	}
	return err
}

// enter goes down from the branch that c.leaf is for now.
func (c *Cursor) enter(i, depth int) (err error) {
	if depth == maxDepth {
		return errTooDeep
	}
	c.parent, c.inParent = c.leaf, i
	c.leaf, err = c.file.node(c.parent.child(i))
	return err
}
