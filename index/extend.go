package index

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// Demand is one part of a query that must be bounded for the query to be.
type Demand struct {
	Pattern *schema.Pattern
	Setting Setting
	// Steps, if not zero, makes it a walk of so many steps from node 0 along the one edge.
	Steps int
}

// best returns the least bound of d and the tables that give it, if any do.
func (d *Demand) best(tx *store.Tx, all []*Index) (bound Bound, used []*Index, ok bool) {
	if d.Steps > 0 {
		route := NewRoute(tx, all, d.Pattern.Nodes[0].Labels, &d.Pattern.Edges[0], d.Steps)
		if route == nil {
			return Bound{}, nil, false
		}
		return Bound{Edges: route.Tally(1, 1).TrailReads, Measured: true}, route.used, true
	}
	plan := NewPlanner(d.Pattern, all).Plan(tx, &d.Setting)
	return plan.Bound, plan.tables(), plan.Unbounded == 0
}

func (p *Plan) tables() (used []*Index) {
	for _, f := range p.fetches {
		if f.lookup != nil && f.lookup.table != nil {
			used = append(used, f.lookup.table)
		} else if f.path != nil {
			used = append(used, f.path.tables...)
		}
	}
	for _, v := range p.verifications {
		if v.path != nil {
			used = append(used, v.path.tables...)
		}
	}
	for _, predicate := range p.predicates {
		used = append(used, predicate.tables()...)
	}
	return used
}

// candidates returns the indexes with at most one member that could help p: the paper's
// types 1 and 2, and those on properties.
func candidates(p *schema.Pattern) (all []schema.Access) {
	labelsOf := func(u int) []string {
		if len(p.Nodes[u].Labels) == 0 {
			return []string{""}
		}
		return p.Nodes[u].Labels
	}
	for u := range p.Nodes {
		for _, label := range labelsOf(u) {
			all = append(all, schema.Access{Label: label})
			for _, c := range p.Nodes[u].Conditions {
				if c.Expression == "" && c.Property != schema.KeyProperty && c.Op <= schema.OpIn && c.Op != schema.OpNotEqual {
					all = append(all, schema.Access{Label: label, Property: c.Property})
				}
			}
			for _, at := range incidentEdges(p, u) {
				for _, m := range membersFor(&p.Edges[at.edge], at.direction, labelsOf(at.other)) {
					all = append(all, schema.Access{Label: label, Members: []schema.Member{m}})
				}
			}
		}
	}
	for _, predicate := range p.Predicates {
		all = append(all, candidates(predicate.Pattern)...)
	}
	return all
}

func membersFor(e *schema.PatternEdge, direction schema.Direction, labels []string) (members []schema.Member) {
	for _, label := range labels {
		if len(e.Types) == 0 {
			members = append(members, schema.Member{Label: label, Direction: direction})
		}
		for _, edgeType := range e.Types {
			for _, d := range directionsOf(direction) {
				members = append(members, schema.Member{Label: label, Type: edgeType, Direction: d})
			}
		}
	}
	return members
}

func (d *Demand) candidates() []schema.Access {
	if d.Steps == 0 {
		return candidates(d.Pattern)
	}
	var all []schema.Access
	for _, m := range membersFor(&d.Pattern.Edges[0], d.Pattern.Edges[0].Direction.Reverse(), []string{""}) {
		all = append(all, schema.Access{Members: []schema.Member{m}})
	}
	return all
}

// sameTable reports whether a has the same rows, in whatever order.
func (x *Index) sameTable(a schema.Access) bool {
	return x.Label == a.Label && x.Property == a.Property && slices.Equal(x.Members, a.Members) &&
		x.Type == a.Type && slices.Equal(x.Properties, a.Properties)
}

// propose returns the candidates for some demands that do not exist yet, each with the state that size gives it.
func propose(tx *store.Tx, all []*Index, demands []Demand, size func(*Index) (summary, error)) (proposed []*Index, err error) {
	for i := range demands {
		for _, a := range demands[i].candidates() {
			same := func(x *Index) bool { return x.sameTable(a) }
			if slices.ContainsFunc(all, same) || slices.ContainsFunc(proposed, same) {
				continue
			}
			x := newIndex(tx, 0, a)
			sum, err := size(x)
			if err != nil {
				return nil, err
			}
			x.proposed, proposed = &sum, append(proposed, x)
		}
	}
	return proposed, nil
}

// measure returns the state that x would have.
func (x *Index) measure(ctx context.Context, tx *store.Tx, progress schema.ProgressFunc) (summary, error) {
	if x.layout() == labelLayout {
		return x.summary(tx), nil
	}
	s := x.newScan(ctx, tx, "measuring", progress)
	err := s.rows(func([]byte, []uint32) error { return nil })
	sum, histogram := x.readSummary(s.state.encode())
	sum.histogram = histogram
	return sum, err
}

// estimate stands in for measure where the graph must not be read.
func (x *Index) estimate(tx *store.Tx) summary {
	const skew, growth = 4, 1000
	switch x.layout() {
	case labelLayout:
		// A whole label grows with the graph, so it is the last resort.
		return summary{longest: growth * (1 + x.summary(tx).longest)}
	case propertyLayout:
		return summary{longest: 1}
	}
	var n int64
	edge := schema.PatternEdge{Direction: x.Members[0].Direction}
	for _, link := range source.LinksOf(tx, &edge) {
		if stats := tx.TypeStats(link.Type); slices.Contains(x.members[0].types, link.Type) {
			owners := stats.Targets
			if link.Reversed {
				owners = stats.Sources
			}
			n += skew * stats.Pairs / max(1, owners)
		}
	}
	return summary{longest: uint64(n)}
}

// Proposal is a constraint or an index that could be created, with the size that it would have.
type Proposal struct {
	schema.Access
	Size
}

// Statement returns the statement that creates it. That of an index gives N in a comment.
func (p Proposal) Statement() string {
	if p.Declared {
		return p.String()
	}
	return fmt.Sprintf("%s /* N = %d */", p.Access, p.N)
}

func proposalsOf(tx *store.Tx, tables []*Index) (proposals []Proposal) {
	for _, x := range tables {
		proposals = append(proposals, Proposal{x.Access, x.Size(tx)})
	}
	return proposals
}

// needed returns those of proposed that the best plans use, or false if some demand stays unbounded.
func needed(tx *store.Tx, all, proposed []*Index, demands []Demand) (chosen []*Index, ok bool) {
	tables := slices.Concat(all, proposed)
	for i := range demands {
		_, used, ok := demands[i].best(tx, tables)
		if !ok {
			return nil, false
		}
		chosen = appendProposed(chosen, used)
	}
	return chosen, true
}

func appendProposed(chosen, more []*Index) []*Index {
	for _, x := range more {
		if x.proposed != nil && !slices.Contains(chosen, x) {
			chosen = append(chosen, x)
		}
	}
	return chosen
}

// largeLabel is the most nodes that a label may have to be offered as a bound. To read more is a scan by another name.
const largeLabel = 1000

// neededWithFewLabels is like needed, but takes no large label, and does without each other whole label,
// the largest first, if that
// takes no more indexes and no bound comes to more than twice its least.
func neededWithFewLabels(tx *store.Tx, all, proposed []*Index, demands []Demand) []*Index {
	proposed = slices.DeleteFunc(slices.Clone(proposed), func(x *Index) bool { return x.layout() == labelLayout && x.labelSize(tx) > largeLabel })
	chosen, _ := needed(tx, all, proposed, demands)
	least := slices.Concat(all, chosen)
	labels := slices.DeleteFunc(slices.Clone(chosen), func(x *Index) bool { return x.layout() != labelLayout })
	slices.SortStableFunc(labels, byN)
	for _, label := range slices.Backward(labels) {
		others := slices.DeleteFunc(slices.Clone(proposed), func(x *Index) bool {
			return x == label || x.layout() == labelLayout && !slices.Contains(chosen, x)
		})
		fewer, ok := needed(tx, all, others, demands)
		tooCostly := func(d Demand) bool {
			before, _, _ := d.best(tx, least)
			after, _, _ := d.best(tx, slices.Concat(all, fewer))
			return after.Total() > saturate.Mul(2, before.Total())
		}
		if ok && len(fewer) <= len(chosen) && !slices.ContainsFunc(demands, tooCostly) {
			chosen = fewer
		}
	}
	return chosen
}

func byN(a, b *Index) int { return cmp.Compare(a.proposed.longest, b.proposed.longest) }

// Suggest returns indexes that would bound a demand, without reading the graph.
func Suggest(tx *store.Tx, all []*Index, d Demand) (statements []string) {
	proposed, _ := propose(tx, all, []Demand{d}, func(x *Index) (summary, error) { return x.estimate(tx), nil })
	for _, x := range neededWithFewLabels(tx, all, proposed, []Demand{d}) {
		statements = append(statements, x.String())
	}
	return statements
}

// Advise returns indexes that would bound some demands within twice their least bound, measured on the data.
func Advise(ctx context.Context, tx *store.Tx, all []*Index, demands []Demand, progress schema.ProgressFunc) ([]Proposal, error) {
	proposed, err := propose(tx, all, demands, func(x *Index) (summary, error) { return x.measure(ctx, tx, progress) })
	return proposalsOf(tx, neededWithFewLabels(tx, all, proposed, demands)), err
}

// Extension is a set of indexes that makes queries bounded on the data as it is.
type Extension struct {
	Proposals []Proposal
	Indexes   []*Index // the same, for planning only
	M         uint64   // no proposal's N passes it
}

// LeastM asks Extend to find the least M that is enough.
const LeastM = math.MaxUint64

// Extend finds a small set of new indexes, each with an N of at most m, that bounds as many
// queries of a workload as any such set does. It is the paper's EEChk, with a greedy choice.
// With [LeastM], m is the least that bounds the given share of the queries, or all that can be.
func Extend(ctx context.Context, tx *store.Tx, all []*Index, workload [][]Demand, m uint64, share float64, progress schema.ProgressFunc) (Extension, error) {
	proposed, err := propose(tx, all, slices.Concat(workload...), func(x *Index) (summary, error) { return x.measure(ctx, tx, progress) })
	if err != nil {
		return Extension{}, err
	}
	slices.SortStableFunc(proposed, byN)
	// try returns how many queries some of the proposed indexes bound, and the indexes that those use.
	try := func(some []*Index) (count int, chosen []*Index) {
		for _, query := range workload {
			used, ok := needed(tx, all, some, query)
			count, chosen = count+boolToInt(ok), appendProposed(chosen, used)
		}
		return count, chosen
	}
	if m == LeastM {
		possible, _ := try(proposed)
		wanted := min(possible, int(math.Ceil(share*float64(len(workload))-1e-9)))
		m = 0
		if n := sort.Search(len(proposed), func(n int) bool { count, _ := try(proposed[:n]); return count >= wanted }); n > 0 {
			m = proposed[n-1].proposed.longest
		}
	}
	count, chosen := try(slices.DeleteFunc(proposed, func(x *Index) bool { return x.proposed.longest > m }))
	// Drop each index that the others make up for, the largest first.
	slices.SortStableFunc(chosen, byN)
	for i := len(chosen) - 1; i >= 0 && ctx.Err() == nil; i-- {
		without := slices.Delete(slices.Clone(chosen), i, i+1)
		if left, _ := try(without); left == count {
			chosen = without
		}
	}
	return Extension{proposalsOf(tx, chosen), chosen, m}, context.Cause(ctx)
}
