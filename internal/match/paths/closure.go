package paths

import (
	"github.com/gstore-db/gstore/internal/reuse"
	"github.com/gstore-db/gstore/schema"
)

// Closure finds the nodes that paths of any length reach from several starts. Each node is given once
// and expanded once, however many starts reach it. In an undirected space the empty path must count.
type Closure struct {
	*Space
	given    map[uint32]bool // has the nodes that are in the queue
	queue    reuse.List[uint32]
	expanded int
	position Position

	due    []uint32
	taken  int
	edges  []schema.EdgeID
	memory held
}

// NewClosure returns a closure of no nodes.
func NewClosure(space *Space) *Closure { return &Closure{Space: space, given: map[uint32]bool{}} }

// Add adds a start, which with emptyPath is an end too. Next must have given all ends so far.
func (c *Closure) Add(start uint32, emptyPath bool) {
	c.due, c.taken = c.due[:0], 0
	c.reach(start, emptyPath)
}

func (c *Closure) reach(node uint32, isEnd bool) {
	given, queued := c.given[node]
	if !queued {
		c.queue.Add(node)
	}
	if isEnd && !given {
		c.due = append(c.due, node)
	}
	if !queued || isEnd && !given {
		c.given[node] = isEnd
	}
}

// Next returns an end that has not been given yet.
func (c *Closure) Next() (end uint32, ok bool, err error) {
	for c.taken == len(c.due) {
		if c.expanded == c.queue.Len() {
			return 0, false, nil
		}
		if err := c.expand(); err != nil {
			return 0, false, err
		}
	}
	c.taken++
	return c.due[c.taken-1], true, nil
}

func (c *Closure) expand() (err error) {
	node := *c.queue.At(c.expanded)
	if c.edges, c.position, err = c.AppendEdges(c.edges[:0], node, false, c.position); err != nil {
		return err
	}
	if c.position == Done {
		c.expanded, c.position = c.expanded+1, 0
	}
	c.due, c.taken = c.due[:0], 0
	for _, edge := range c.edges {
		c.reach(OtherEnd(edge, node), true)
	}
	if err := c.Step(1 + len(c.edges)); err != nil {
		return err
	}
	return c.memory.resize(c.Budget, int64(c.queue.Len())*reuse.MapEntryBytes/2)
}

// Reset forgets all starts.
func (c *Closure) Reset() {
	c.queue.Clear()
	c.given, c.expanded, c.position, c.due, c.taken = reuse.Map(c.given), 0, 0, c.due[:0], 0
	c.memory.release(c.Budget)
}
