package generate

import (
	"slices"
	"strconv"

	"github.com/gstore-db/gstore/schema"
)

// Graph is a generated graph.
type Graph struct {
	seed    uint64
	classes []*class
}

// class is the nodes of one label set, numbered from 0.
type class struct {
	prefix     string // of their keys
	labels     []string
	count      int64
	properties func(d *dice, i int64) schema.Fields // sorted by name; may be nil
	edges      func(l *linker, i int64)             // may be nil
}

func newClass(prefix string, count int64, labels ...string) *class {
	return &class{prefix: prefix, labels: labels, count: count}
}

func (c *class) key(i int64) string {
	var buffer [40]byte
	return string(strconv.AppendInt(append(buffer[:0], c.prefix...), i, 10))
}

// Nodes yields the nodes, label by label.
func (g Graph) Nodes(yield func(schema.NodeRecord) bool) {
	var d dice
	for position, c := range g.classes {
		for i := range c.count {
			node := schema.NodeRecord{Key: c.key(i), Labels: c.labels}
			if c.properties != nil {
				d.reset(g.seed, 2*position, i)
				node.Properties = c.properties(&d, i)
			}
			if !yield(node) {
				return
			}
		}
	}
}

// Edges yields the edges, source by source.
func (g Graph) Edges(yield func(schema.EdgeRecord) bool) {
	l := linker{yield: yield}
	for position, c := range g.classes {
		for i := int64(0); i < c.count && c.edges != nil && !l.stopped; i++ {
			l.reset(g.seed, 2*position+1, i)
			l.from, l.number, l.key = c, i, c.key(i)
			c.edges(&l, i)
		}
	}
}

// linker makes the edges that leave one node.
type linker struct {
	dice
	from    *class
	number  int64
	key     string
	targets []int64 // picked, and not yet linked
	yield   func(schema.EdgeRecord) bool
	stopped bool
}

// link makes an edge to each distinct target: those given, and those picked before.
func (l *linker) link(edgeType string, to *class, targets ...int64) {
	l.targets = append(l.targets, targets...)
	slices.Sort(l.targets)
	for _, target := range slices.Compact(l.targets) {
		if !l.stopped && (to != l.from || target != l.number) {
			l.stopped = !l.yield(schema.EdgeRecord{Source: l.key, Type: edgeType, Target: to.key(target)})
		}
	}
	l.targets = l.targets[:0]
}

// pick draws n targets below limit for the next link.
func (l *linker) pick(n int64, draw func(limit int64) int64, limit int64) {
	for range n {
		l.targets = append(l.targets, draw(limit))
	}
}

// linkSome draws n targets and links them.
func (l *linker) linkSome(edgeType string, to *class, n int64, draw func(limit int64) int64) {
	l.pick(n, draw, to.count)
	l.link(edgeType, to)
}

// circleSize is how many people with neighbouring numbers are likely to know each other.
const circleSize = 8

// pickCircle picks, below limit, about a third of the node's circle. Whoever it
// picks would pick it too, which makes mutual edges and triangles.
func (l *linker) pickCircle(seed uint64, limit int64) {
	const stream = -1
	first := l.number / circleSize * circleSize
	for other := first; other < min(first+circleSize, limit); other++ {
		pair := min(l.number, other)*circleSize + max(l.number, other)%circleSize
		if hash(seed, stream, pair)%3 == 0 {
			l.targets = append(l.targets, other)
		}
	}
}

func text(name, value string) schema.Field {
	return schema.Field{Name: name, Value: schema.StringValue(value)}
}

func integer(name string, value int64) schema.Field {
	return schema.Field{Name: name, Value: schema.IntValue(value)}
}
