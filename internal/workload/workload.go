package workload

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Range is the whole numbers from Min to Max.
type Range struct{ Min, Max int }

// Options says what to draw. Each pattern takes its numbers at random from the ranges.
type Options struct {
	Count int
	Nodes Range
	// Edges, if it is zero, is from n-1 to 1.5n for a pattern of n nodes. Where the graph does not
	// yield the number that was drawn, a pattern has fewer, but never fewer than Min.
	Edges Range
	// Conditions compare a node's property with a value. A pattern has fewer if its nodes have too few properties.
	Conditions Range
	Mode       schema.Mode
	// NonEmpty copies each pattern from a subgraph, so that it has a match in every mode.
	NonEmpty bool
	Seed     uint64
}

// Validate reports options that no graph could satisfy.
func (o Options) Validate() error {
	switch {
	case o.Count < 0:
		return fmt.Errorf("the number of queries (%d) cannot be negative", o.Count)
	case o.Nodes.Min < 2 || o.Nodes.Min > o.Nodes.Max || o.Nodes.Max > schema.MaxPatternNodes:
		return fmt.Errorf("the nodes (%v) must be a range within 2-%d", o.Nodes, schema.MaxPatternNodes)
	case o.Conditions.Min < 0 || o.Conditions.Min > o.Conditions.Max || o.Conditions.Max > mostElements:
		return fmt.Errorf("the conditions (%v) must be a range within 0-%d", o.Conditions, mostElements)
	case o.Edges == Range{}:
		return nil
	case o.Edges.Min < 1 || o.Edges.Min > o.Edges.Max || o.Edges.Max > mostElements:
		return fmt.Errorf("the edges (%v) must be a range within 1-%d", o.Edges, mostElements)
	case o.Edges.Max < o.Nodes.Min-1:
		return fmt.Errorf("%d edges cannot connect %d nodes; ask for more edges or fewer nodes", o.Edges.Max, o.Nodes.Min)
	}
	return nil
}

const mostElements = 1000

func (r Range) String() string {
	if r.Min == r.Max {
		return fmt.Sprint(r.Min)
	}
	return fmt.Sprintf("%d-%d", r.Min, r.Max)
}

// generator draws from one graph and one seed.
type generator struct {
	Options
	*rand.Rand
	tx      *store.Tx
	samples []edgeSample
}

func (g *generator) intIn(r Range) int { return r.Min + g.IntN(r.Max-r.Min+1) }

func pick[T any](g *generator, items []T) T { return items[g.IntN(len(items))] }

// Patterns draws patterns. Their nodes are named n1, n2 and so on.
func Patterns(ctx context.Context, tx *store.Tx, options Options, progress schema.ProgressFunc) (patterns []*schema.Pattern, err error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	g := &generator{Options: options, Rand: rand.New(rand.NewPCG(options.Seed, 0)), tx: tx}
	if err := g.sampleEdges(ctx); err != nil {
		return nil, err
	}
	if len(g.samples) == 0 {
		return nil, errors.New("the graph has no edge between two nodes to draw patterns from; import one first")
	}
	for len(patterns) < options.Count {
		progress.Report("drawing patterns", int64(len(patterns)), int64(options.Count))
		s, err := g.draw(ctx)
		if err != nil {
			return nil, err
		}
		g.addConditions(s)
		patterns = append(patterns, &s.Pattern)
	}
	return patterns, tx.Err()
}

// draw picks sizes, and tries a few times for a pattern that has them. It settles for fewer
// edges, and failing that picks other sizes.
func (g *generator) draw(ctx context.Context) (*partialPattern, error) {
	const rounds, attempts = 40, 25
	for range rounds {
		nodes, edges := g.sizes()
		var best *partialPattern
		for i := 0; i < attempts && (best == nil || len(best.Edges) < edges); i++ {
			if err := context.Cause(ctx); err != nil {
				return nil, err
			}
			if s := g.grow(nodes, edges); s != nil && (best == nil || len(s.Edges) > len(best.Edges)) {
				best = s
			}
		}
		if best != nil && len(best.Edges) >= g.Edges.Min {
			return best, nil
		}
	}
	return nil, fmt.Errorf("the graph yields no connected pattern of %v nodes and at least %d edges; ask for fewer", g.Nodes, max(g.Edges.Min, g.Nodes.Min-1))
}

func (g *generator) sizes() (nodes, edges int) {
	if g.Edges == (Range{}) {
		nodes = g.intIn(g.Nodes)
		return nodes, g.intIn(Range{nodes - 1, nodes * 3 / 2})
	}
	nodes = g.intIn(Range{g.Nodes.Min, min(g.Nodes.Max, g.Edges.Max+1)})
	return nodes, g.intIn(Range{max(g.Edges.Min, nodes-1), g.Edges.Max})
}
