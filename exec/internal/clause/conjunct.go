package clause

import (
	"slices"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// nodeTest is a condition across nodes that a matcher applies as soon as it has them.
type nodeTest struct {
	condition *expr.Expr
	nodes     schema.NodeSet
	// slots has a place for each of the nodes, apart from their own, so that testing a node is no reason to enumerate it.
	slots []int
}

// addConjunct puts a condition that the pattern cannot hold where it is applied earliest.
func (g *gathering) addConjunct(conjunct syntax.Expr) error {
	uses := expr.UsesOf(conjunct)
	if taken, err := g.addToWalk(conjunct, uses); taken || err != nil {
		return err
	}
	if g.addDifference(conjunct) || g.addAbsence(conjunct) {
		return nil
	}
	nodes, onlyNodes := g.nodesAmong(uses.Variables)
	stages := &g.after
	switch {
	case uses.Random:
		g.after = append(g.after, stage{operator: &repeat{}})
	case uses.Patterns || !onlyNodes:
	case nodes == 0:
		stages = &g.before
	case g.inOnePiece(nodes):
		return g.addNodeTest(conjunct, uses, nodes)
	}
	s, err := g.filter(g.expressions(g.scope), conjunct)
	*stages = append(*stages, s)
	return err
}

// node returns the position of the pattern node that a variable names.
func (g *gathering) node(name string) (int, bool) {
	element := g.builder.Elements()[name]
	return element.Index, element.Type == expr.Node
}

// nodesAmong returns the new nodes among some variables, and whether all the others come from earlier clauses.
func (g *gathering) nodesAmong(variables []string) (nodes schema.NodeSet, only bool) {
	for _, name := range variables {
		if _, isOuter := g.outer[name]; isOuter {
			continue
		}
		u, isNode := g.node(name)
		if !isNode {
			return 0, false
		}
		nodes = nodes.With(u)
	}
	return nodes, true
}

func (g *gathering) inOnePiece(nodes schema.NodeSet) bool {
	return nodes&^g.pieceOf(nodes.First()) == 0
}

// pair returns the nodes of two variables, if one matcher binds both.
func (g *gathering) pair(a, b string) (pair [2]int, ok bool) {
	u, isNode := g.node(a)
	v, isNodeToo := g.node(b)
	return [2]int{u, v}, isNode && isNodeToo && u != v && g.inOnePiece(schema.NodeSet(0).With(u).With(v))
}

func (g *gathering) addNodeTest(conjunct syntax.Expr, uses expr.Uses, nodes schema.NodeSet) (err error) {
	test, s := nodeTest{nodes: nodes, slots: make([]int, len(g.nodes))}, scope{}
	for _, name := range uses.Variables {
		v, isOuter := g.outer[name]
		if !isOuter {
			u, _ := g.node(name)
			v = expr.Variable{Slot: g.newSlot(), Type: expr.Node}
			test.slots[u] = v.Slot
		}
		s[name] = v
	}
	test.condition, err = g.expressions(s).Condition(conjunct)
	g.tests = append(g.tests, test)
	return err
}

// negated returns what follows NOT, or nil.
func negated(e syntax.Expr) syntax.Expr {
	if not, ok := e.(*syntax.Unary); ok && not.Op == syntax.Not {
		return not.Operand
	}
	return nil
}

// nameIn returns the name of the variable that e is, or else the empty name, which nothing has.
func nameIn(e syntax.Expr) string {
	if v, ok := e.(*syntax.Variable); ok {
		return v.Name
	}
	return ""
}

// addDifference takes a <> b, which a matcher honours without enumerating either.
func (g *gathering) addDifference(conjunct syntax.Expr) bool {
	op := schema.OpNotEqual
	if operand := negated(conjunct); operand != nil {
		conjunct, op = operand, schema.OpEqual
	}
	comparison, ok := conjunct.(*syntax.Comparison)
	if !ok || len(comparison.Ops) != 1 || comparison.Ops[0] != op {
		return false
	}
	pair, ok := g.pair(nameIn(comparison.Operands[0]), nameIn(comparison.Operands[1]))
	if ok {
		g.distinct = append(g.distinct, pair)
	}
	return ok
}

// addAbsence takes NOT (a)-[:T]->(b). No view holds the edges that are absent,
// so if only views may answer, it stays a subquery that a view of its own can serve.
func (g *gathering) addAbsence(conjunct syntax.Expr) bool {
	path := testedPath(negated(conjunct))
	if path == nil || g.Via == schema.ViaViews || !isBareEdge(path) {
		return false
	}
	pair, ok := g.pair(path.Nodes[0].Variable, path.Nodes[1].Variable)
	if e := path.Edges[0]; ok {
		g.absent = append(g.absent, schema.PatternEdge{Left: pair[0], Right: pair[1], Direction: e.Direction, Types: typesOf(e), Absent: true})
	}
	return ok
}

func typesOf(e *syntax.EdgePattern) []string {
	return slices.Compact(slices.Sorted(slices.Values(e.Types)))
}

// testedPath returns the path whose existence is all that e tests, or nil.
func testedPath(e syntax.Expr) *syntax.Path {
	switch e := e.(type) {
	case *syntax.PatternPredicate:
		return e.Path
	case *syntax.Subquery:
		if m := e.Query.SoleMatch(); m != nil && !e.Count && !m.Optional && m.Mode == schema.Plain && m.Where == nil && len(m.Paths) == 1 {
			return m.Paths[0]
		}
	}
	return nil
}

// isBareEdge reports whether a path is one edge, with no more than types and the variables of its ends.
func isBareEdge(path *syntax.Path) bool {
	if len(path.Edges) != 1 || path.Variable != "" || path.Search != syntax.EveryPath {
		return false
	}
	e := path.Edges[0]
	return e.Variable == "" && e.Length == nil && e.Properties == nil && e.AtLeast == 0 && !slices.ContainsFunc(path.Nodes, isDescribed)
}

func isDescribed(n *syntax.NodePattern) bool { return len(n.Labels) > 0 || n.Properties != nil }
