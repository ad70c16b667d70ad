package clause

import (
	"slices"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/schema"
)

// mostMerged keeps a pattern that is made of many clauses small enough to plan.
const mostMerged = 32

// gathering is a MATCH clause, with those merged into it, on its way to becoming operators.
type gathering struct {
	*compiler
	at      syntax.Pos
	builder *lower.Builder
	pattern *schema.Pattern
	outer   scope // the variables of earlier clauses that it names
	first   int   // the first slot that it defines

	nodes, edges []int          // the slot of each element of the pattern
	bound        schema.NodeSet // the nodes that are in the row by now
	walks        []*walk
	paths        []*pathMaker
	givenEdges   []givenEdge

	// What the matchers test besides the pattern.
	distinct [][2]int
	absent   []schema.PatternEdge
	tests    []nodeTest

	hoisted       project // the values of the hidden parameters
	before, after []stage
}

// matches compiles a MATCH and those of the following clauses that can join its pattern. It returns how many it took.
func (c *compiler) matches(clause *syntax.Match, following []syntax.Clause) (taken int, err error) {
	if c.readsGraph = true; clause.Optional {
		return 1, c.optional(clause)
	}
	return c.pattern(clause, following)
}

func (c *compiler) pattern(clause *syntax.Match, following []syntax.Clause) (taken int, err error) {
	g, err := c.gather(clause)
	for taken = 1; err == nil && taken <= min(len(following), mostMerged); taken++ {
		next, ok := following[taken-1].(*syntax.Match)
		if !ok || !g.canMerge(next) {
			break
		}
		err = g.addClause(next)
	}
	if err == nil {
		g.addOperators()
	}
	return taken, err
}

func (c *compiler) gather(clause *syntax.Match) (*gathering, error) {
	g := &gathering{compiler: c, at: clause.Pos, outer: scope{}, first: len(c.slots)}
	if clause.Mode.Simulates() {
		return g, g.addSimulation(clause)
	}
	g.builder = lower.NewBuilder(clause.Mode, lower.Outer{Variables: g.outer, Hoist: g.hoist})
	return g, g.addClause(clause)
}

// canMerge reports whether a clause extends the pattern. One that does not touch it is better
// left apart, where what it compares with the pattern's values becomes a look-up.
func (g *gathering) canMerge(clause *syntax.Match) bool {
	if g.builder == nil || len(g.walks) > 0 || clause.Optional || clause.Mode != schema.Plain || expr.UsesOf(clause).Random {
		return false
	}
	for _, path := range clause.Paths {
		touches := slices.ContainsFunc(path.Nodes, func(n *syntax.NodePattern) bool {
			_, ok := g.builder.Elements()[n.Variable]
			return ok
		})
		hasLength := slices.ContainsFunc(path.Edges, func(e *syntax.EdgePattern) bool { return e.Length != nil })
		if !touches || hasLength || path.Search != syntax.EveryPath {
			return false
		}
	}
	return g.builder.CanMerge(clause.Paths)
}

// admitOuter makes known the variables of earlier clauses that a clause names.
func (g *gathering) admitOuter(clause *syntax.Match) {
	for _, name := range expr.UsesOf(clause).Variables {
		if v, ok := g.scope[name]; ok && v.Slot < g.first {
			g.outer[name] = v
		}
	}
}

// hoist makes a hidden parameter of an operand, so that the planner sees a comparison that it can look up.
func (g *gathering) hoist(operand syntax.Expr) (param string, ok bool) {
	value, err := g.expressions(g.outer).Compile(operand)
	if err != nil {
		return "", false
	}
	uses := expr.UsesOf(operand)
	a, varies := assignment{g.newSlot(), value}, len(uses.Variables) > 0 || g.readsUnknown(uses)
	if varies {
		g.hoisted.assignments, g.hoisted.written = append(g.hoisted.assignments, a), append(g.hoisted.written, operand)
	} else {
		g.fixed = append(g.fixed, a)
	}
	return g.hide(operand, hiddenParameter{a.slot, varies}), true
}

func (g *gathering) addSimulation(clause *syntax.Match) (err error) {
	g.admitOuter(clause)
	if g.pattern, err = lower.Match(clause, lower.Outer{Variables: g.outer, Hoist: g.hoist}); err != nil {
		return err
	}
	g.declareElements()
	for _, name := range expr.UsesOf(clause).Variables {
		if v, ok := g.scope[name]; ok && v.Slot >= g.first {
			g.simulated = append(g.simulated, v.Slot)
		}
	}
	return nil
}

func (g *gathering) addClause(clause *syntax.Match) error {
	g.admitOuter(clause)
	placements, leftovers, err := g.builder.AddPaths(clause.Paths)
	if err != nil {
		return err
	}
	rest, err := g.builder.AddWhere(clause.Where)
	if err != nil {
		return err
	}
	g.pattern = g.builder.Pattern()
	g.declareElements()
	for i, path := range clause.Paths {
		g.addPath(path, placements[i])
	}
	for _, w := range g.walks {
		if err := g.addPropertyTests(w); err != nil {
			return err
		}
	}
	// The names that leftovers use for unnamed elements are in scope only for them.
	for name, element := range g.builder.Elements() {
		if _, named := g.scope[name]; !named {
			g.scope[name] = expr.Variable{Slot: g.slotOf(element), Type: element.Type}
			defer delete(g.scope, name)
		}
	}
	for _, conjunct := range append(leftovers, rest...) {
		if err := g.addConjunct(conjunct); err != nil {
			return err
		}
	}
	return nil
}

func (g *gathering) slotOf(element lower.Element) int {
	if element.Type == expr.Node {
		return g.nodes[element.Index]
	}
	return g.edges[element.Index]
}

// declareElements gives slots to the nodes and edges that the pattern has gained, and notes the labels.
func (g *gathering) declareElements() {
	for _, n := range g.pattern.Nodes[len(g.nodes):] {
		if v, given := g.outer[n.Name]; given {
			g.read(v.Slot)
			g.bound, g.nodes = g.bound.With(len(g.nodes)), append(g.nodes, v.Slot)
		} else {
			g.nodes = append(g.nodes, g.declare(n.Name, expr.Node))
		}
	}
	for u, slot := range g.nodes {
		g.learnLabels(slot, g.labelsOf(u))
	}
	for _, e := range g.pattern.Edges[len(g.edges):] {
		if v, given := g.outer[e.Name]; given {
			g.givenEdges = append(g.givenEdges, givenEdge{v.Slot, len(g.edges)})
		}
		g.edges = append(g.edges, g.declareEdges(e.Name, expr.Edge))
	}
}

// declareEdges returns the slot for an edge or a list of edges. If an earlier clause
// has bound its variable, what is matched there must equal that value.
func (g *gathering) declareEdges(name string, t expr.Type) int {
	v, given := g.outer[name]
	if !given {
		return g.declare(name, t)
	}
	matched := g.declare("", t)
	g.read(v.Slot, matched)
	same := expr.New(expr.Bool, func(_ *expr.Env, row []schema.Value) (schema.Value, error) {
		return schema.OpEqual.Apply(row[matched], row[v.Slot]), nil
	})
	variable := &syntax.Variable{Name: name}
	g.after = append(g.after, stage{operator: &filter{m: g.machine, condition: same, written: equality(variable, variable)}})
	return matched
}

// addPath declares what the pattern does not hold of a path: its variable, and its walks.
func (g *gathering) addPath(path *syntax.Path, placed lower.Placement) {
	maker := &pathMaker{m: g.machine, start: g.nodes[placed.Nodes[0]]}
	for i, e := range path.Edges {
		if placed.Edges[i] != lower.LeftOut {
			maker.edges = append(maker.edges, g.edges[placed.Edges[i]])
			continue
		}
		w := newWalk(path, e, placed.Nodes[i], placed.Nodes[i+1])
		w.slot, w.tested = g.declareEdges(e.Variable, w.valueType()), g.newSlot()
		g.walks, maker.edges = append(g.walks, w), append(maker.edges, w.slot)
		if len(path.Edges) == 1 && path.Variable != "" {
			w.path = maker
		}
	}
	if path.Variable != "" {
		maker.name, maker.slot = path.Variable, g.declare(path.Variable, expr.Path)
		g.paths = append(g.paths, maker)
	}
}

func equality(a, b syntax.Expr) syntax.Expr {
	return &syntax.Comparison{Pos: b.Position(), Operands: []syntax.Expr{a, b}, Ops: []schema.Op{schema.OpEqual}}
}
