package views

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"slices"
	"strings"

	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/schema"
)

// occurrence is a sub-pattern of a workload's pattern, with only what a view can have.
type occurrence struct {
	pattern *schema.Pattern
	share   float64 // of the edges of the pattern that it is in

	// Occurrences with the same shape differ only in their conditions and their modes. Their
	// elements correspond in the order that nodes and edges give.
	shape        string
	nodes, edges []int

	use   int
	reads float64
}

// Sub-patterns are exponentially many. Larger ones than these are tried only as whole patterns.
const mostSharedEdges, mostSubPatterns = 3, 200

func occurrencesIn(query *schema.Pattern) (all []*occurrence) {
	for _, p := range partsOf(query) {
		var present []int
		for e := range p.Edges {
			if !p.Edges[e].Absent {
				present = append(present, e)
			}
		}
		for _, edges := range append(connectedSets(p, present), present) {
			if o := newOccurrence(p, edges); o != nil {
				o.share, all = float64(max(1, len(edges)))/float64(max(1, len(present))), append(all, o)
			}
		}
	}
	return all
}

// connectedSets returns the small sets of these edges that are connected, but for all of them.
func connectedSets(p *schema.Pattern, edges []int) (sets [][]int) {
	seen := map[string]bool{}
	add := func(set []int) {
		if slices.Sort(set); len(set) < len(edges) && len(sets) < mostSubPatterns && !seen[fmt.Sprint(set)] {
			sets, seen[fmt.Sprint(set)] = append(sets, set), true
		}
	}
	for _, e := range edges {
		add([]int{e})
	}
	for i := 0; i < len(sets) && len(sets[i]) < mostSharedEdges; i++ {
		for _, e := range edges {
			if p.Edges[e].Ends()&endsOf(p, sets[i]) != 0 && !slices.Contains(sets[i], e) {
				add(appended(sets[i], e))
			}
		}
	}
	return sets
}

func endsOf(p *schema.Pattern, edges []int) (nodes schema.NodeSet) {
	for _, e := range edges {
		nodes |= p.Edges[e].Ends()
	}
	return nodes
}

// newOccurrence takes no edges to mean the nodes alone. It returns nil if there are none.
func newOccurrence(whole *schema.Pattern, edges []int) *occurrence {
	nodes := cmp.Or(endsOf(whole, edges), schema.FirstNodes(len(whole.Nodes)))
	if nodes == 0 {
		return nil
	}
	p, _ := restrict(whole, nodes, func(e int) bool { return slices.Contains(edges, e) }, nodes.First())
	for e := range p.Edges {
		// Edges of different clauses may match the same edge, which only simulation allows in one.
		if edge := &p.Edges[e]; edge.Clause != whole.Edges[edges[0]].Clause {
			p.Mode = min(p.Mode, schema.DualSimulation)
		}
		p.Edges[e].Clause, p.Edges[e].AtLeast = 0, 0
	}
	o := &occurrence{pattern: p, nodes: identity(len(p.Nodes)), edges: identity(len(p.Edges))}
	for _, conditions := range o.conditionsIn(p) {
		*conditions = slices.DeleteFunc(slices.Clone(*conditions), readsParameter)
	}
	o.canonicalise()
	return o
}

func readsParameter(c schema.Condition) bool {
	return c.Param != "" || strings.Contains(c.Expression, "$")
}

func hasParameters(query *schema.Pattern) bool {
	return slices.ContainsFunc(partsOf(query), func(p *schema.Pattern) bool {
		return slices.ContainsFunc(p.Nodes, func(n schema.PatternNode) bool { return slices.ContainsFunc(n.Conditions, readsParameter) }) ||
			slices.ContainsFunc(p.Edges, func(e schema.PatternEdge) bool { return slices.ContainsFunc(e.Conditions, readsParameter) })
	})
}

// canonicalise orders the nodes by their surroundings, so that the order does not depend on how the
// query was written. It may fail to, for a very regular pattern; a candidate is then missed.
func (o *occurrence) canonicalise() {
	p, colours := o.pattern, coloursOf(o.pattern)
	slices.SortStableFunc(o.nodes, func(u, w int) int {
		return cmp.Or(cmp.Compare(colours[u], colours[w]), len(p.Nodes[u].Conditions)-len(p.Nodes[w].Conditions))
	})
	texts := make([]string, len(p.Edges))
	for e, edge := range p.Edges {
		left, right, direction := slices.Index(o.nodes, edge.Left), slices.Index(o.nodes, edge.Right), edge.Direction
		if left > right {
			left, right, direction = right, left, direction.Reverse()
		}
		texts[e] = fmt.Sprintf("%d %d %d %q", left, right, direction, edge.Types)
	}
	slices.SortStableFunc(o.edges, func(e, f int) int { return cmp.Compare(texts[e], texts[f]) })
	slices.Sort(texts)
	for _, u := range o.nodes {
		texts = append(texts, labelsText(&p.Nodes[u]))
	}
	o.shape = strings.Join(texts, ";")
}

func labelsText(node *schema.PatternNode) string {
	return fmt.Sprintf("%q", slices.Sorted(slices.Values(node.Labels)))
}

// coloursOf returns a digest of all that lies within a few edges of each node.
func coloursOf(p *schema.Pattern) []uint64 {
	digest := func(parts ...any) uint64 {
		g := fnv.New64a()
		fmt.Fprintln(g, parts...)
		return g.Sum64()
	}
	colours := make([]uint64, len(p.Nodes))
	for range mostSharedEdges + 1 {
		next := make([]uint64, len(p.Nodes))
		for u := range p.Nodes {
			next[u] = digest(labelsText(&p.Nodes[u]))
		}
		for _, e := range p.Edges {
			next[e.Left] += digest(e.Direction, e.Types, colours[e.Right])
			next[e.Right] += digest(e.Direction.Reverse(), e.Types, colours[e.Left])
		}
		colours = next
	}
	return colours
}

// conditionsIn returns the conditions of each element of p, which is o's pattern or a copy, in o's order.
func (o *occurrence) conditionsIn(p *schema.Pattern) (places []*[]schema.Condition) {
	for _, u := range o.nodes {
		places = append(places, &p.Nodes[u].Conditions)
	}
	for _, e := range o.edges {
		places = append(places, &p.Edges[e].Conditions)
	}
	return places
}

func (o *occurrence) describeConditions(describe func(schema.Condition) string) string {
	var texts []string
	for place, conditions := range o.conditionsIn(o.pattern) {
		for _, c := range *conditions {
			texts = append(texts, fmt.Sprint(place, " ", describe(c)))
		}
	}
	slices.Sort(texts)
	return strings.Join(slices.Compact(texts), ";")
}

func (o *occurrence) testedProperties() string {
	return o.describeConditions(func(c schema.Condition) string { return c.Property + c.Expression })
}

func (o *occurrence) tests() string {
	return o.describeConditions(func(c schema.Condition) string { return lower.ConditionText("_", c) })
}
