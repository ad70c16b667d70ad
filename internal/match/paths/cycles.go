package paths

import (
	"github.com/gstore-db/gstore/internal/reuse"
	"github.com/gstore-db/gstore/schema"
)

// Cycles tells which nodes lie on a closed trail. It reads each edge once for all the nodes that it is asked about.
//
// It is Tarjan's algorithm for strongly connected components. Where edges may be taken either way, it does
// not go back by the edge that it came by, and the components are then the parts that bridges join.
type Cycles struct {
	stack
	numberOf map[uint32]int // in the order of discovery
	nodes    reuse.List[cycleNode]
	open     []int // the numbers whose component is not complete
	states   held
}

type cycleNode struct {
	low           int
	cameBy        schema.EdgeID
	done, onCycle bool
}

// NewCycles returns a search that has read nothing.
func NewCycles(space *Space) *Cycles {
	return &Cycles{stack: stack{Space: space}, numberOf: map[uint32]int{}}
}

// Has reports whether a trail of one edge or more leads from a node to itself.
func (c *Cycles) Has(node uint32) (bool, error) {
	if _, known := c.numberOf[node]; !known {
		if err := c.explore(node); err != nil {
			return false, err
		}
	}
	return c.nodes.At(c.numberOf[node]).onCycle, nil
}

func (c *Cycles) explore(root uint32) error {
	err := c.discover(root, schema.EdgeID{})
	for err == nil && len(c.frames) > 0 {
		var edge schema.EdgeID
		var ok bool
		node := c.top().node
		if edge, ok, err = c.nextEdge(); ok && err == nil {
			err = c.cross(node, edge)
		} else if err == nil {
			c.leave(c.numberOf[node])
		}
	}
	return err
}

func (c *Cycles) discover(node uint32, cameBy schema.EdgeID) error {
	const nodeBytes = 2 * reuse.MapEntryBytes
	number := c.nodes.Len()
	c.numberOf[node], c.open = number, append(c.open, number)
	c.nodes.Add(cycleNode{low: number, cameBy: cameBy})
	c.push(node)
	return c.states.resize(c.Budget, int64(number+1)*nodeBytes)
}

func (c *Cycles) cross(node uint32, edge schema.EdgeID) error {
	other := OtherEnd(edge, node)
	number, known := c.numberOf[other]
	switch from := c.nodes.At(c.numberOf[node]); {
	case !known:
		return c.discover(other, edge)
	case other == node:
		from.onCycle = true
	case c.Undirected && len(c.frames) > 1 && edge == from.cameBy:
	case !c.nodes.At(number).done:
		from.low = min(from.low, number)
	}
	return nil
}

func (c *Cycles) leave(number int) {
	c.pop()
	if low := c.nodes.At(number).low; low < number {
		parent := c.nodes.At(c.numberOf[c.top().node])
		parent.low = min(parent.low, low)
		return
	}
	several := c.open[len(c.open)-1] != number
	for member := none; member != number; {
		member, c.open = c.open[len(c.open)-1], c.open[:len(c.open)-1]
		n := c.nodes.At(member)
		n.done, n.onCycle = true, n.onCycle || several
	}
}

// Reset forgets all that has been read.
func (c *Cycles) Reset() {
	c.reset()
	c.nodes.Clear()
	c.numberOf, c.open = reuse.Map(c.numberOf), reuse.Slice(c.open)
	c.states.release(c.Budget)
}
