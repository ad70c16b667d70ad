package views

import (
	"context"
	"math"
	"slices"

	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Approximation is a pattern near a query that views alone can answer.
type Approximation struct {
	Pattern *schema.Pattern
	// Part is set for a lower approximation that is not complete. It is the part of the
	// query in whose answer that of Pattern lies.
	Part *schema.Pattern
	// Complete says of an upper approximation that it has every node of the query, and
	// of a lower one that its answer lies in that of the whole query.
	Complete bool
	// Closeness counts the edges dropped or added, and one for each other thing made stricter.
	Closeness int
	// Closest is false if a search reached its work limit.
	Closest     bool
	Drops, Adds []string
}

// Bracket is the closest patterns whose answers lie above and below a query's on every graph.
type Bracket struct {
	Upper, Lower *Approximation // either may be nil
	// Exact says that views answer the query. Upper and Lower then both hold the query itself.
	Exact bool
	// GaveUp says that a search reached its work limit, so that a nil side may yet exist.
	GaveUp bool
}

// Approximate finds the closest approximations, complete ones if there are any.
//
// These are the paper's CUAsim, CLAsim, CUAiso and CLAiso, and their complete forms. The upper
// one is also the maximally contained rewriting. Of tx, only statistics are read.
func Approximate(ctx context.Context, tx *store.Tx, query *schema.Pattern, all []*View) (Bracket, error) {
	usable, leftOut := tractable(ctx, query, all)
	if err := context.Cause(ctx); err != nil {
		return Bracket{}, err
	}
	a := coverageOf(query, usable)
	if len(a.uncovered(a.matches)) == 0 {
		exact := &Approximation{Pattern: query, Complete: true, Closest: true}
		return Bracket{Upper: exact, Lower: exact, Exact: true}, nil
	}
	below, finished := closestLower(ctx, tx, a, usable)
	b := Bracket{Upper: closestUpper(a), Lower: below, GaveUp: leftOut || !finished}
	if b.Upper != nil {
		b.Upper.Closest = !leftOut
	}
	if b.Lower != nil {
		b.Lower.Closest = !b.GaveUp
	}
	return b, context.Cause(ctx)
}

// tractable leaves out the stale views, and those whose image in the query is too hard to find.
func tractable(ctx context.Context, query *schema.Pattern, all []*View) (usable []*View, gaveUp bool) {
	g := newQueryGraph(query)
	for _, v := range all {
		switch {
		case v.Stale || ctx.Err() != nil:
		case g.exceedsLimit(v.Pattern, 2*len(query.Edges)):
			gaveUp = true
		default:
			usable = append(usable, v)
		}
	}
	return usable, gaveUp
}

// exceedsLimit reports whether embed reaches its work limit, in a query graph of so many arcs.
func (g *queryGraph) exceedsLimit(p *schema.Pattern, arcs int) bool {
	if p.Mode.Simulates() || p.Mode > g.mode || math.Pow(float64(arcs), float64(len(p.Edges))) < maxEmbeddingWork {
		return false
	}
	meter := match.NewMeter(context.Background(), maxEmbeddingWork)
	if domains := g.domains(p); domains != nil {
		g.join(p, match.Problem{Domains: domains, Meter: &meter}, g.clauses()[0])
	}
	return meter.Err() != nil
}

// closestUpper drops what no view supplies. That may take away what some view relied on, so
// it goes on until nothing changes. What is left contains every part that views can answer.
func closestUpper(a *coverage) *Approximation {
	query := a.parts[0]
	upper := &Approximation{Pattern: query}
	for uncovered := a.uncovered(a.matches); len(uncovered) > 0; uncovered = a.uncovered(a.matches) {
		if !upper.drop(uncovered) {
			return nil
		}
		a = coverageOf(upper.Pattern, a.views())
	}
	upper.Pattern = named(*upper.Pattern, query)
	upper.Complete = len(upper.Pattern.Nodes) == len(query.Nodes)
	upper.Closeness = countEdges(query) - countEdges(upper.Pattern)
	return upper
}

// views returns those that match the query. No other can serve a part of the query.
func (a *coverage) views() (matching []*View) {
	for _, o := range a.matches {
		matching = append(matching, o.view)
	}
	return matching
}

// countEdges takes a predicate with no edge for one.
func countEdges(p *schema.Pattern) int {
	n := len(p.Edges)
	for _, predicate := range p.Predicates {
		n += max(1, len(predicate.Pattern.Edges))
	}
	return n
}

// drop takes some elements out of the pattern, and reports whether anything is left.
func (x *Approximation) drop(uncovered []element) bool {
	p := *x.Pattern
	nodes := schema.FirstNodes(len(p.Nodes))
	for _, n := range uncovered {
		if n.part > 0 {
			continue
		}
		if x.Drops = append(x.Drops, n.text(partsOf(&p))); n.edge < 0 {
			nodes &^= schema.NodeSet(0).With(n.node)
		}
	}
	if nodes == 0 {
		return false
	}
	p.Predicates = nil
	for i, predicate := range x.Pattern.Predicates {
		// Less of a negative predicate would rule out more, so it stays or goes whole.
		rest := coveredPart(predicate.Pattern, 1+i, uncovered)
		if rest == nil || !nodes.Has(predicate.Focus) || predicate.Negated && rest != predicate.Pattern {
			x.Drops = append(x.Drops, predicateText(&p, &predicate))
			continue
		}
		if rest != predicate.Pattern {
			x.Drops = append(x.Drops, "part of "+predicateText(&p, &predicate))
		}
		predicate.Pattern = rest
		p.Predicates = append(p.Predicates, predicate)
	}
	x.Pattern = subPattern(&p, nodes, func(e int) bool { return !slices.Contains(uncovered, element{0, e, -1}) })
	return true
}

// coveredPart returns what is connected to the focus of a predicate's pattern once its
// uncovered elements are gone. That is p itself if it has none, and nil if no edge is left.
func coveredPart(p *schema.Pattern, part int, uncovered []element) *schema.Pattern {
	if !lacksPart(uncovered, part) {
		return p
	}
	all := schema.FirstNodes(len(p.Nodes))
	rest, _ := restrict(p, all, func(e int) bool { return !slices.Contains(uncovered, element{part, e, -1}) }, 0)
	rest, _ = restrict(rest, rest.Reach(schema.FirstNodes(1), all), nil, 0)
	if len(rest.Edges) == 0 {
		return nil
	}
	return rest
}

func predicateText(p *schema.Pattern, predicate *schema.Predicate) string {
	return "the " + predicate.Keyword() + " at " + lower.NodeText(p, predicate.Focus)
}
