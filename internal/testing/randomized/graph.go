// Package randomized draws small graphs, patterns, views and indexes for property tests.
// All share a few labels, types and properties, so that most patterns have matches.
package randomized

import (
	"fmt"
	"math/rand/v2"

	"github.com/gstore-db/gstore/internal/testing/reference"
	"github.com/gstore-db/gstore/schema"
)

var (
	labels = []string{"A", "B", "C"}
	types  = []string{"R", "S"}
)

// Source draws from one seed.
type Source struct{ *rand.Rand }

// New returns the source of a seed.
func New(seed int) Source { return Source{rand.New(rand.NewPCG(uint64(seed), 0))} }

// OneIn is true once in n times.
func (s Source) OneIn(n int) bool { return s.IntN(n) == 0 }

// Pick returns one of items.
func Pick[T any](s Source, items []T) T { return items[s.IntN(len(items))] }

// Label returns a label.
func (s Source) Label() string { return Pick(s, labels) }

// Labels returns from none to all of the labels, sorted.
func (s Source) Labels() (some []string) {
	first := s.Label()
	for _, label := range labels {
		if label == first && !s.OneIn(12) || s.OneIn(4) {
			some = append(some, label)
		}
	}
	return some
}

// Properties returns a small number under x, or none. Some are floats, and a few of those no integers.
func (s Source) Properties() schema.Fields {
	x := schema.IntValue(s.Int64N(5))
	switch {
	case s.OneIn(6):
		return nil
	case s.OneIn(60):
		x = schema.FloatValue(x.Float() + 0.5)
	case s.OneIn(8):
		x = schema.FloatValue(x.Float())
	}
	return schema.Fields{{Name: "x", Value: x}}
}

// Key returns the key of the node with this number.
func Key(i int) string { return fmt.Sprint("n", i) }

// Node returns a node with this key.
func (s Source) Node(key string) schema.NodeRecord {
	return schema.NodeRecord{Key: key, Labels: s.Labels(), Properties: s.Properties()}
}

// Edge returns a new edge for g, which has a node. Some are loops, and some are parallel to others.
func (s Source) Edge(g *reference.Graph) schema.EdgeRecord {
	e := schema.EdgeRecord{Source: Pick(s, g.Nodes).Key, Type: Pick(s, types), Target: Pick(s, g.Nodes).Key}
	if len(g.Edges) > 0 && s.OneIn(16) {
		e = Pick(s, g.Edges)
	}
	e.Properties = s.Properties()
	return e
}

// Graph returns a graph of this size.
func (s Source) Graph(nodes, edges int) *reference.Graph {
	g := new(reference.Graph)
	for i := range nodes {
		g.Nodes = append(g.Nodes, s.Node(Key(i)))
	}
	for range edges {
		g.Edges = append(g.Edges, s.Edge(g))
	}
	return g
}

// Index returns the definition of an index, with no name, of any form.
func (s Source) Index() schema.Access {
	label := func() string {
		if s.OneIn(5) {
			return ""
		}
		return s.Label()
	}
	a := schema.Access{Label: label()}
	for range Pick(s, []int{0, 0, 1, 1, 1, 1, 1, 1, 2, 2, 2, 3, 4}) {
		m := schema.Member{Label: label(), Type: Pick(s, types), Direction: schema.Direction(s.IntN(2))}
		if s.OneIn(3) {
			m.Type = ""
		}
		if s.OneIn(3) {
			m.Direction = schema.Either
		}
		a.Members = append(a.Members, m)
	}
	if len(a.Members) == 0 && s.OneIn(2) {
		a.Property = "x"
	}
	// Some of the indexes that can be in order are, so that fetch plans meet both.
	if len(a.Members) == 1 && a.Members[0].Type != "" && a.Label == labels[0] {
		a.OrderBy, a.OrderByEdge = []string{"x"}, a.Members[0].Type == types[0]
	}
	return a
}
