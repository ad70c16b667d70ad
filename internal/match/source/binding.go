package source

import (
	"math/bits"
	"slices"

	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Binding is a pattern with its names resolved. It makes the sources for that pattern.
type Binding struct {
	*schema.Pattern
	Run *Run
	// Links holds, for each edge, the types and directions that match it.
	Links [][]Link
	// Lenient lets an element pass if one of its conditions fails and none is false. The caller must then
	// test the elements of its matches again; see [Run.Postpone]. Otherwise the failure stops the run.
	Lenient bool
	// Early says that the consumer may stop early, so that a look-up is read only as far as it is needed.
	Early bool

	labels       [][]uint32     // by node; never empty
	unknownLabel schema.NodeSet // nodes with a label that the graph does not have
	shared       *shared
	problem      *match.Problem // set if it has workers
	predicates   []*PredicateFilter
}

// Link is one type of edge, in one direction.
type Link struct {
	Type     uint32
	Reversed bool // the stored edges go from the pattern edge's right end to its left
}

// Direction returns the stored direction in which to read from one end.
func (l Link) Direction(fromLeft bool) schema.Direction {
	if fromLeft != l.Reversed {
		return schema.Outgoing
	}
	return schema.Incoming
}

// Stored returns a pair of left and right as source and target, or the reverse.
func (l Link) Stored(left, right uint32) (source, target uint32) {
	if l.Reversed {
		return right, left
	}
	return left, right
}

// shared is common to a binding and those made from it.
type shared struct {
	resets      []func()
	paramResets []func() // those of resets that concern parameters
	labels      map[uint32]*StoredSet
	types       []uint32
	caches      []*listCache
	onFailure   func(element schema.Value)
}

// Bind resolves p.
func Bind(run *Run, p *schema.Pattern) *Binding {
	return (&Binding{Run: run, shared: &shared{labels: map[uint32]*StoredSet{}}}).Bind(p)
}

// Bind resolves another pattern, whose sources are reset with those of b.
func (b *Binding) Bind(p *schema.Pattern) *Binding {
	tx := b.Run.Tx
	bound := &Binding{Pattern: p, Run: b.Run, Lenient: b.Lenient, shared: b.shared, labels: make([][]uint32, len(p.Nodes)), Links: make([][]Link, len(p.Edges))}
	for u, node := range p.Nodes {
		for _, label := range node.Labels {
			if id, known := tx.Labels().ID(label); known && id != store.EveryNode {
				bound.labels[u] = append(bound.labels[u], id)
			} else {
				bound.unknownLabel = bound.unknownLabel.With(u)
			}
		}
		if len(bound.labels[u]) == 0 {
			bound.labels[u] = []uint32{store.EveryNode}
		}
		slices.SortFunc(bound.labels[u], func(x, y uint32) int { return int(b.label(x).Len() - b.label(y).Len()) })
	}
	for e := range p.Edges {
		bound.Links[e] = LinksOf(tx, &p.Edges[e])
		for _, link := range bound.Links[e] {
			b.shared.types = append(b.shared.types, link.Type)
		}
	}
	slices.Sort(b.shared.types)
	b.shared.types = slices.Compact(b.shared.types)
	return bound
}

// LinksOf returns the links of a pattern edge, sorted.
func LinksOf(tx *store.Tx, e *schema.PatternEdge) (links []Link) {
	var types []uint32
	for _, name := range e.Types {
		if id, known := tx.Types().ID(name); known {
			types = append(types, id)
		}
	}
	for id := 0; len(e.Types) == 0 && id < len(tx.Types().All()); id++ {
		types = append(types, uint32(id))
	}
	slices.Sort(types)
	for _, id := range slices.Compact(types) {
		if e.Direction != schema.Incoming {
			links = append(links, Link{id, false})
		}
		if e.Direction != schema.Outgoing {
			links = append(links, Link{id, true})
		}
	}
	return links
}

// SizeDigest digests the rough size of all that the binding reads. When it changes, so should the plan.
func (b *Binding) SizeDigest() (digest uint64) {
	const prime = 1099511628211
	tx := b.Run.Tx
	for label := range b.shared.labels {
		digest += (uint64(label)*prime + 1) * prime * uint64(bits.Len64(uint64(tx.LabelStats(label).Nodes))/2)
	}
	for _, edgeType := range b.shared.types {
		digest = digest*prime + uint64(bits.Len64(uint64(tx.TypeStats(edgeType).Pairs))/2)
	}
	return digest
}

// OnReset has reset called when the transaction or its data changes, and with varies
// also when parameters do.
func (b *Binding) OnReset(varies bool, reset func()) {
	b.shared.resets = append(b.shared.resets, reset)
	if varies {
		b.shared.paramResets = append(b.shared.paramResets, reset)
	}
}

// OnFailure has note called with each element that a lenient binding lets pass.
func (b *Binding) OnFailure(note func(element schema.Value)) { b.shared.onFailure = note }

// Reset makes the sources forget all that they have read.
func (b *Binding) Reset() {
	for _, reset := range b.shared.resets {
		reset()
	}
}

// ResetParams makes the sources forget what depends on parameters.
func (b *Binding) ResetParams() {
	for _, reset := range b.shared.paramResets {
		reset()
	}
}

func readsParameters(conditions []schema.Condition) bool {
	return slices.ContainsFunc(conditions, func(c schema.Condition) bool { return c.Param != "" || c.Expression != "" })
}

// test compiles the conditions on a variable. It is nil if there are none.
func (b *Binding) test(variable string, conditions []schema.Condition) func(schema.Value) bool {
	if len(conditions) == 0 {
		return nil
	}
	run := b.Run
	test, err := lower.Compile(variable, conditions)
	return func(v schema.Value) bool {
		holds, failure := false, err
		if failure == nil {
			holds, failure = test(&run.Env, v)
		}
		if failure == nil {
			return holds
		}
		if b.Lenient && run.Postpone(failure) {
			if b.shared.onFailure != nil {
				b.shared.onFailure(v)
			}
			return true
		}
		run.Meter.Fail(failure)
		return false
	}
}

// Origins gives a better start for a pattern node than its labels, or nil. It may itself be nil.
type Origins func(b *Binding, u int) *Lookup

// Of returns the origin of u, or nil.
func (origins Origins) Of(b *Binding, u int) *Lookup {
	if origins == nil {
		return nil
	}
	return origins(b, u)
}

// Graph returns the pattern over the graph.
func (b *Binding) Graph(origins Origins) *match.Problem {
	p := b.Problem()
	for u := range b.Nodes {
		p.Domains[u] = b.GraphDomain(u, origins.Of(b, u), b.graphPredicates(u, origins)...)
	}
	for e := range b.Edges {
		p.Edges[e] = b.GraphEdge(e)
	}
	return p
}

// GraphPredicate returns the filter of one of b's predicates, over the graph.
func (b *Binding) GraphPredicate(predicate *schema.Predicate, origins Origins) *PredicateFilter {
	inner := b.Bind(predicate.Pattern)
	return b.PredicateFilter(predicate, inner, inner.Graph(origins))
}

func (b *Binding) graphPredicates(u int, origins Origins) (filters []NodeFilter) {
	for i := range b.Predicates {
		if predicate := &b.Predicates[i]; predicate.Focus == u {
			filters = append(filters, b.GraphPredicate(predicate, origins))
		}
	}
	return filters
}

// Problem returns the pattern with what its mode demands, and with no sources yet.
func (b *Binding) Problem() *match.Problem {
	p := &match.Problem{Domains: make([]match.Domain, len(b.Nodes)), Edges: make([]match.Edge, len(b.Edges)), Meter: &b.Run.Meter}
	p.PrefetchRecords = b.Run.prefetchNodes
	p.Afford = b.Run.Afford
	if !b.Mode.Simulates() {
		b.RequireDistinct(p, nil)
	}
	return p
}
