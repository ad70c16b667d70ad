// Package reference is a naive matcher for tests. It follows the definitions of the four
// modes word for word, over plain slices, and shares nothing with the kernels.
package reference

import (
	"slices"
	"strings"

	"github.com/gstore-db/gstore/schema"
)

// Graph is a whole graph in memory.
type Graph struct {
	Nodes []schema.NodeRecord
	Edges []schema.EdgeRecord
}

// EvenX is the one condition that is no comparison which the matcher knows.
const EvenX = schema.Self + ".x % 2 = 0"

func meets(key string, properties schema.Fields, conditions []schema.Condition) bool {
	for _, c := range conditions {
		value := properties.Get(c.Property)
		if c.Property == schema.KeyProperty {
			value = schema.StringValue(key)
		}
		holds := c.Op.Apply(value, c.Value).Bool()
		if c.Expression != "" {
			x := properties.Get("x")
			holds = c.Expression == EvenX && x.IsNumber() && x.Float()/2 == float64(int64(x.Float()/2))
		}
		if !holds {
			return false
		}
	}
	return true
}

func nodeFits(node schema.NodeRecord, u schema.PatternNode) bool {
	for _, label := range u.Labels {
		if !slices.Contains(node.Labels, label) {
			return false
		}
	}
	return meets(node.Key, node.Properties, u.Conditions)
}

// matcher is a graph with just enough of an index for tests to afford a few hubs.
type matcher struct {
	*Graph
	joining map[[2]string][]int            // the edges between two keys, either way round
	near    map[string][]schema.NodeRecord // the nodes that any edge joins to a key
}

func newMatcher(g *Graph) *matcher {
	m := &matcher{g, map[[2]string][]int{}, map[string][]schema.NodeRecord{}}
	nodes := map[string]schema.NodeRecord{}
	for _, node := range g.Nodes {
		nodes[node.Key] = node
	}
	for i, e := range g.Edges {
		for _, ends := range slices.Compact([][2]string{{e.Source, e.Target}, {e.Target, e.Source}}) {
			if m.joining[ends] = append(m.joining[ends], i); len(m.joining[ends]) == 1 {
				m.near[ends[0]] = append(m.near[ends[0]], nodes[ends[1]])
			}
		}
	}
	return m
}

// between returns the positions of the edges that match e with these keys at its ends.
func (g *matcher) between(e schema.PatternEdge, left, right string) (found []int) {
	for _, i := range g.joining[[2]string{left, right}] {
		edge := g.Edges[i]
		along := edge.Source == left && edge.Target == right && e.Direction != schema.Incoming
		against := edge.Source == right && edge.Target == left && e.Direction != schema.Outgoing
		if (along || against) && (len(e.Types) == 0 || slices.Contains(e.Types, edge.Type)) && meets("", edge.Properties, e.Conditions) {
			found = append(found, i)
		}
	}
	return found
}

// Binding is one match in the plain or isomorphic mode.
type Binding struct {
	Nodes []string // keys
	Edges []int    // positions in Graph.Edges
}

// Bindings returns every match of a plain or isomorphic pattern.
func (g *Graph) Bindings(p *schema.Pattern) []Binding { return newMatcher(g).bindings(p) }

func (g *matcher) bindings(p *schema.Pattern) (all []Binding) {
	var bindEdges func(nodes []string, edges []int)
	bindEdges = func(nodes []string, edges []int) {
		if len(edges) == len(p.Edges) || p.Edges[len(edges)].Absent {
			all = append(all, Binding{slices.Clone(nodes), slices.Clone(edges)})
			return
		}
		e := p.Edges[len(edges)]
		for _, edge := range g.between(e, nodes[e.Left], nodes[e.Right]) {
			used := false
			for f, other := range edges {
				used = used || other == edge && p.Edges[f].Clause == e.Clause
			}
			if !used {
				bindEdges(nodes, append(edges, edge))
			}
		}
	}
	g.eachChoice(p, nil, func(nodes []string) { bindEdges(nodes, nil) })
	return all
}

// eachChoice visits the ways to choose nodes so that each pattern edge has an edge, or if absent has none.
func (g *matcher) eachChoice(p *schema.Pattern, nodes []string, visit func([]string)) {
	for _, e := range p.Edges {
		if max(e.Left, e.Right) == len(nodes)-1 && (len(g.between(e, nodes[e.Left], nodes[e.Right])) == 0) != e.Absent {
			return
		}
	}
	if len(nodes) == len(p.Nodes) {
		visit(nodes)
		return
	}
	choices := g.Nodes
	for _, e := range p.Edges {
		if earlier := min(e.Left, e.Right); !e.Absent && max(e.Left, e.Right) == len(nodes) && earlier < len(nodes) {
			choices = g.near[nodes[earlier]]
		}
	}
	for _, node := range choices {
		if nodeFits(node, p.Nodes[len(nodes)]) && (p.Mode != schema.Isomorphic || !slices.Contains(nodes, node.Key)) {
			g.eachChoice(p, append(nodes, node.Key), visit)
		}
	}
}

// Simulation returns the keys that match each node in a simulation mode, or nil if some node has none.
func (g *Graph) Simulation(p *schema.Pattern) [][]string { return newMatcher(g).simulation(p) }

func (g *matcher) simulation(p *schema.Pattern) [][]string {
	relation := make([][]string, len(p.Nodes))
	for u := range p.Nodes {
		for _, node := range g.Nodes {
			if nodeFits(node, p.Nodes[u]) {
				relation[u] = append(relation[u], node.Key)
			}
		}
	}
	for _, predicate := range p.Predicates {
		inner := g.simulation(predicate.Pattern)
		relation[predicate.Focus] = slices.DeleteFunc(relation[predicate.Focus], func(key string) bool {
			return (inner != nil && slices.Contains(inner[0], key)) == predicate.Negated
		})
	}
	for changed := true; changed; {
		changed = false
		for _, e := range p.Edges {
			changed = g.prune(p.Mode, e, relation) || changed
		}
	}
	if slices.ContainsFunc(relation, func(keys []string) bool { return len(keys) == 0 }) {
		return nil
	}
	return relation
}

func (g *matcher) prune(mode schema.Mode, e schema.PatternEdge, relation [][]string) (changed bool) {
	demand := func(u, other, need int, joined func(own, other string) bool) {
		others, before := setOf(relation[other]), len(relation[u])
		relation[u] = slices.DeleteFunc(relation[u], func(own string) bool {
			found := 0
			for _, node := range g.near[own] {
				if others[node.Key] && joined(own, node.Key) {
					found++
				}
			}
			return found < need
		})
		changed = changed || len(relation[u]) < before
	}
	if mode == schema.DualSimulation || e.Direction == schema.Outgoing {
		demand(e.Left, e.Right, max(1, e.AtLeast), func(left, right string) bool { return len(g.between(e, left, right)) > 0 })
	}
	if mode == schema.DualSimulation || e.Direction == schema.Incoming {
		demand(e.Right, e.Left, 1, func(right, left string) bool { return len(g.between(e, left, right)) > 0 })
	}
	return changed
}

func setOf(keys []string) map[string]bool {
	set := map[string]bool{}
	for _, key := range keys {
		set[key] = true
	}
	return set
}

// Row joins the cells of a row into the form in which tests compare rows.
func Row(cells ...string) string { return strings.Join(cells, " ") }

// Matches returns the rows of RETURN MATCHES, sorted. A node's target is "null".
func (g *Graph) Matches(p *schema.Pattern) (rows []string) {
	addNode := func(u int, key string) {
		if name := p.Nodes[u].Name; name != "" {
			rows = append(rows, Row(name, key, "null"))
		}
	}
	addPair := func(e schema.PatternEdge, left, right string) {
		if e.Direction == schema.Incoming {
			left, right = right, left
		}
		if e.Name != "" {
			rows = append(rows, Row(e.Name, left, right))
		}
	}
	if p.Mode.Simulates() {
		newMatcher(g).eachSimulated(p, addNode, addPair)
	} else {
		for _, b := range g.Bindings(p) {
			for u, key := range b.Nodes {
				addNode(u, key)
			}
			for _, e := range p.Edges[:len(b.Edges)] {
				addPair(e, b.Nodes[e.Left], b.Nodes[e.Right])
			}
		}
	}
	slices.Sort(rows)
	return slices.Compact(rows)
}

func (g *matcher) eachSimulated(p *schema.Pattern, node func(u int, key string), pair func(e schema.PatternEdge, left, right string)) {
	relation := g.simulation(p)
	for u, keys := range relation {
		for _, key := range keys {
			node(u, key)
		}
	}
	for i := 0; relation != nil && i < len(p.Edges); i++ {
		e, rights := p.Edges[i], setOf(relation[p.Edges[i].Right])
		for _, left := range relation[e.Left] {
			for _, right := range g.near[left] {
				if rights[right.Key] && len(g.between(e, left, right.Key)) > 0 {
					pair(e, left, right.Key)
				}
			}
		}
	}
}

// Keys returns the rows of a RETURN of the keys of some nodes, sorted, with their repeats.
func (g *Graph) Keys(p *schema.Pattern, nodes []int) (rows []string) {
	if !p.Mode.Simulates() {
		for _, b := range g.Bindings(p) {
			var cells []string
			for _, u := range nodes {
				cells = append(cells, b.Nodes[u])
			}
			rows = append(rows, Row(cells...))
		}
	} else if relation := g.Simulation(p); relation != nil {
		rows = newMatcher(g).combinations(p, relation, nodes, nil)
	}
	slices.Sort(rows)
	return rows
}

func (g *matcher) combinations(p *schema.Pattern, relation [][]string, nodes []int, cells []string) (rows []string) {
	if len(cells) < len(nodes) {
		for _, key := range relation[nodes[len(cells)]] {
			rows = append(rows, g.combinations(p, relation, nodes, append(cells, key))...)
		}
		return rows
	}
	for _, e := range p.Edges {
		left, right := slices.Index(nodes, e.Left), slices.Index(nodes, e.Right)
		if left >= 0 && right >= 0 && left != right && len(g.between(e, cells[left], cells[right])) == 0 {
			return nil
		}
	}
	return []string{Row(cells...)}
}
