package workload

import (
	"context"
	"slices"
	"strings"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// edgeSample is the edges of one type from one label to another, with a few of them.
type edgeSample struct {
	signature
	examples []store.Pair
}

// signature has store.EveryNode for an end with no label.
type signature struct{ source, edgeType, target uint32 }

// sampleEdges takes the same number of edges of each type, in one pass, and sorts them by their signatures.
func (g *generator) sampleEdges(ctx context.Context) error {
	const perType = 2048
	positions := map[signature]int{}
	for edgeType := range uint32(len(g.tx.Types().All())) {
		var sample []store.Pair
		seen := 0
		for v, targets := range g.tx.Edges(edgeType).Lists(schema.Outgoing).All() {
			for _, w := range targets {
				if seen++; len(sample) < perType {
					sample = append(sample, store.NewPair(v, w))
				} else if i := g.IntN(seen); i < perType {
					sample[i] = store.NewPair(v, w)
				}
			}
			if ctx.Err() != nil {
				return context.Cause(ctx)
			}
		}
		for _, pair := range slices.DeleteFunc(sample, func(p store.Pair) bool { return p.Owner() == p.ID() }) {
			s := signature{g.labelOf(pair.Owner()), edgeType, g.labelOf(pair.ID())}
			if _, known := positions[s]; !known {
				positions[s], g.samples = len(g.samples), append(g.samples, edgeSample{signature: s})
			}
			k := &g.samples[positions[s]]
			k.examples = append(k.examples, pair)
		}
	}
	return g.tx.Err()
}

// labelOf returns one of a node's labels, at random.
func (g *generator) labelOf(v uint32) uint32 {
	if labels := g.tx.Node(v).LabelIDs(); len(labels) > 1 {
		return pick(g, labels[1:])
	}
	return store.EveryNode
}

// addConditions takes its values from the nodes that the pattern was drawn from, so that those pass.
func (g *generator) addConditions(s *partialPattern) {
	type test struct {
		node int
		schema.Field
	}
	var tests []test
	for u, node := range s.nodes {
		for _, field := range g.tx.Node(node.example).Properties().All() {
			// NaN equals nothing, and lists and maps make long queries.
			if v := field.Value; v.Kind() < schema.KindList && schema.OpEqual.Apply(v, v).Bool() {
				tests = append(tests, test{u, field})
			}
		}
	}
	g.Shuffle(len(tests), func(i, j int) { tests[i], tests[j] = tests[j], tests[i] })
	for _, t := range tests[:min(len(tests), g.intIn(g.Conditions))] {
		c := schema.Condition{Property: t.Name, Op: schema.OpEqual, Value: t.Value}
		if kind := t.Value.Kind(); kind == schema.KindString {
			c.Value = schema.StringValue(strings.Clone(t.Value.Text())) // it must outlive the transaction
		} else if kind != schema.KindBool {
			c.Op = pick(g, []schema.Op{schema.OpEqual, schema.OpLessOrEqual, schema.OpGreaterOrEqual})
		}
		s.Nodes[t.node].Conditions = append(s.Nodes[t.node].Conditions, c)
	}
}
