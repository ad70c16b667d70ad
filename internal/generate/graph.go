package generate

import (
	"slices"
	"strconv"

	"github.com/gstore-db/gstore/schema"
)

// Graph is a generated graph.
type Graph struct {
	seed   uint64
	groups []*nodeGroup
}

// nodeGroup is the nodes of one label set, numbered from 0.
type nodeGroup struct {
	prefix     string // of their keys
	labels     []string
	count      int64
	properties func(r *rng, i int64) schema.Fields // sorted by name; may be nil
	edges      func(out *edgeEmitter, i int64)     // may be nil
}

func newGroup(prefix string, count int64, labels ...string) *nodeGroup {
	return &nodeGroup{prefix: prefix, labels: labels, count: count}
}

func (c *nodeGroup) key(i int64) string {
	var buffer [40]byte
	return string(strconv.AppendInt(append(buffer[:0], c.prefix...), i, 10))
}

// Nodes yields the nodes, label by label.
func (g Graph) Nodes(yield func(schema.NodeRecord) bool) {
	var r rng
	for position, c := range g.groups {
		for i := range c.count {
			node := schema.NodeRecord{Key: c.key(i), Labels: c.labels}
			if c.properties != nil {
				r.reset(g.seed, 2*position, i)
				node.Properties = c.properties(&r, i)
			}
			if !yield(node) {
				return
			}
		}
	}
}

// Edges yields the edges, source by source.
func (g Graph) Edges(yield func(schema.EdgeRecord) bool) {
	out := edgeEmitter{yield: yield}
	for position, c := range g.groups {
		for i := int64(0); i < c.count && c.edges != nil && !out.stopped; i++ {
			out.reset(g.seed, 2*position+1, i)
			out.from, out.number, out.key = c, i, c.key(i)
			c.edges(&out, i)
		}
	}
}

// edgeEmitter makes the edges that leave one node.
type edgeEmitter struct {
	rng
	from    *nodeGroup
	number  int64
	key     string
	targets []int64 // picked, and not yet emitted
	yield   func(schema.EdgeRecord) bool
	stopped bool
}

// emit makes an edge to each distinct target: those given, and those picked before.
func (out *edgeEmitter) emit(edgeType string, to *nodeGroup, targets ...int64) {
	out.targets = append(out.targets, targets...)
	slices.Sort(out.targets)
	for _, target := range slices.Compact(out.targets) {
		if !out.stopped && (to != out.from || target != out.number) {
			out.stopped = !out.yield(schema.EdgeRecord{Source: out.key, Type: edgeType, Target: to.key(target)})
		}
	}
	out.targets = out.targets[:0]
}

// pick draws n targets below limit for the next emit.
func (out *edgeEmitter) pick(n int64, draw func(limit int64) int64, limit int64) {
	for range n {
		out.targets = append(out.targets, draw(limit))
	}
}

// emitRandom draws n targets and emits their edges.
func (out *edgeEmitter) emitRandom(edgeType string, to *nodeGroup, n int64, draw func(limit int64) int64) {
	out.pick(n, draw, to.count)
	out.emit(edgeType, to)
}

// circleSize is how many people with neighbouring numbers are likely to know each other.
const circleSize = 8

// pickCircle picks, below limit, about a third of the node's circle. Whoever it
// picks would pick it too, which makes mutual edges and triangles.
func (out *edgeEmitter) pickCircle(seed uint64, limit int64) {
	const stream = -1
	first := out.number / circleSize * circleSize
	for other := first; other < min(first+circleSize, limit); other++ {
		pair := min(out.number, other)*circleSize + max(out.number, other)%circleSize
		if hash(seed, stream, pair)%3 == 0 {
			out.targets = append(out.targets, other)
		}
	}
}

func textField(name, value string) schema.Field {
	return schema.Field{Name: name, Value: schema.StringValue(value)}
}

func intField(name string, value int64) schema.Field {
	return schema.Field{Name: name, Value: schema.IntValue(value)}
}
