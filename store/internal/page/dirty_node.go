package page

import (
	"bytes"
	"errors"
	"slices"
	"sort"
	"sync"
)

// A dirtyNode is a node in memory that will replace a page. It may be of any size until it
// is written: see rebalance.go and spill.go. Only the root is ever empty.
type dirtyNode struct {
	isLeaf  bool
	entries []entry
}

// An entry of a leaf has a value. One of a branch has a child, which is dirty or else on a
// page. The key of a dirty child only guides searches, and is made exact when it is written.
type entry struct {
	key, value []byte
	page       uint64
	dirty      *dirtyNode
}

// spareNodes has wide nodes that have been written. Copies of branches would be most of what a small commit allocates.
var spareNodes sync.Pool

// The room of a node that is worth keeping, in entries.
const leastSpare, mostSpare = 32, 2 * Size / elementSize

// newDirtyNode returns a node of n zero entries, with room for one more.
func newDirtyNode(isLeaf bool, n int) *dirtyNode {
	if n >= leastSpare {
		if d, ok := spareNodes.Get().(*dirtyNode); ok && cap(d.entries) > n {
			d.isLeaf, d.entries = isLeaf, d.entries[:n]
			return d
		}
	}
	return &dirtyNode{isLeaf: isLeaf, entries: slices.Grow([]entry(nil), n+1)[:n]}
}

// recycle gives up a node that has been written.
func (d *dirtyNode) recycle() {
	if room := cap(d.entries); room > leastSpare && room <= mostSpare {
		clear(d.entries[:room])
		spareNodes.Put(d)
	}
}

func (e *entry) size() int { return elementSize + len(e.key) + len(e.value) }

func sizeOf(entries []entry) int {
	size := headerSize
	for i := range entries {
		size += entries[i].size()
	}
	return size
}

// search returns the number of keys that mode passes over.
func (d *dirtyNode) search(key []byte, mode searchMode) int {
	return sort.Search(len(d.entries), func(i int) bool { return !mode.passes(d.entries[i].key, key) })
}

// childFor ignores the first key, since lesser ones may have been put below it.
func (d *dirtyNode) childFor(key []byte) int {
	return sort.Search(len(d.entries)-1, func(i int) bool { return compare(d.entries[i+1].key, key) > 0 })
}

// A position is a dirty node with what is known of its surroundings.
type position struct {
	*dirtyNode
	limit []byte // all its keys are less; nil for the last node of a level
	depth int
}

// child returns the position of a child, whose dirtyNode is nil if it is on a page.
func (p position) child(i int) position {
	child := position{p.entries[i].dirty, p.limit, p.depth + 1}
	if i+1 < len(p.entries) {
		child.limit = p.entries[i+1].key
	}
	return child
}

// An editor changes a tree by copying the nodes on the way to each key into memory.
type editor struct {
	committed Tree
	root      *dirtyNode // nil until the first change
	freed     []Extent   // the pages that were copied
}

// copyNode verifies a page, so that its damage does not spread to what replaces it.
func (e *editor) copyNode(n boundedNode) (*dirtyNode, error) {
	if err := e.committed.verify(n); err != nil {
		return nil, err
	}
	d := newDirtyNode(n.isLeaf(), n.len())
	for i := range d.entries {
		if d.entries[i].key = n.key(i); d.isLeaf {
			d.entries[i].value = n.value(i)
		} else {
			d.entries[i].page = n.child(i)
		}
	}
	e.free(n.node)
	return d, nil
}

// free passes over an inline leaf, whose id is zero.
func (e *editor) free(n node) {
	if n.id() != 0 {
		e.freed = append(e.freed, n.extent())
	}
}

func (e *editor) dirtyRoot() (p position, err error) {
	switch {
	case e.root != nil:
	case e.committed.Exists():
		e.root, err = e.copyNode(boundedNode{node: e.committed.root})
	default:
		e.root = &dirtyNode{isLeaf: true}
	}
	return position{dirtyNode: e.root}, err
}

func (e *editor) dirtyChild(p position, i int) (position, error) {
	child, link := p.child(i), &p.entries[i]
	if child.dirtyNode != nil {
		return child, nil
	}
	if p.depth == maxDepth {
		return child, errTooDeep
	}
	n, err := e.committed.file.node(link.page)
	if err == nil {
		link.dirty, err = e.copyNode(boundedNode{node: n, first: link.key, limit: child.limit, depth: child.depth})
	}
	child.dirtyNode = link.dirty
	return child, err
}

var errEmptyKey = errors.New("a key is empty")

// put keeps value, and a copy of key.
func (e *editor) put(key, value []byte) error {
	if len(key) == 0 {
		return errEmptyKey
	}
	p, err := e.dirtyRoot()
	for err == nil && !p.isLeaf {
		p, err = e.dirtyChild(p, p.childFor(key))
	}
	if err != nil {
		return err
	}
	if i := p.search(key, less); i < len(p.entries) && bytes.Equal(p.entries[i].key, key) {
		p.entries[i].value = value
	} else {
		p.entries = slices.Insert(p.entries, i, entry{key: bytes.Clone(key), value: value})
	}
	return nil
}

func (e *editor) delete(key []byte) error {
	root, err := e.dirtyRoot()
	if err != nil {
		return err
	}
	if err = e.deleteBelow(root, key); len(root.entries) == 0 {
		root.isLeaf = true
	}
	return err
}

func (e *editor) deleteBelow(p position, key []byte) error {
	if p.isLeaf {
		if i := p.search(key, less); i < len(p.entries) && bytes.Equal(p.entries[i].key, key) {
			p.remove(i)
		}
		return nil
	}
	i := p.childFor(key)
	child, err := e.dirtyChild(p, i)
	if err != nil {
		return err
	}
	if err = e.deleteBelow(child, key); len(child.entries) == 0 {
		p.remove(i)
	}
	return err
}

// remove shifts the shorter side, so that emptying a large node from either end takes linear time.
func (d *dirtyNode) remove(i int) {
	if i >= len(d.entries)/2 {
		d.entries = slices.Delete(d.entries, i, i+1)
		return
	}
	copy(d.entries[1:], d.entries[:i])
	d.entries[0], d.entries = entry{}, d.entries[1:]
}

// find is [Cursor.find] below a dirty node. It changes nothing.
func (e *editor) find(d *dirtyNode, key []byte, mode searchMode) (found, value []byte, err error) {
	if d.isLeaf {
		if i := d.search(key, mode); i < len(d.entries) {
			return d.entries[i].key, d.entries[i].value, nil
		}
		return nil, nil, nil
	}
	for i := d.childFor(key); i < len(d.entries) && found == nil && err == nil; i++ {
		if link := &d.entries[i]; link.dirty != nil {
			found, value, err = e.find(link.dirty, key, mode)
		} else {
			subtree := Cursor{Tree: e.committed}
			if subtree.root, err = subtree.file.node(link.page); err == nil {
				found, value, err = subtree.find(key, mode)
			}
		}
	}
	return found, value, err
}
