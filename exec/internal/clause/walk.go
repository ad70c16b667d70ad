package clause

import (
	"maps"
	"slices"

	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
)

// walk is a variable-length edge, or the edge of a shortest path.
type walk struct {
	written     *syntax.EdgePattern
	search      syntax.Search
	length      syntax.Length
	left, right int        // positions in the pattern
	slot        int        // of its edges
	path        *pathMaker // the named path that consists of it alone, or nil

	// The conditions on each edge and each node, which find that element in the slot tested.
	edgeTests, nodeTests []*expr.Expr
	tested               int
	// pathTests are the other conditions on a shortest path. It is the shortest of those that meet them.
	pathTests  []*expr.Expr
	subqueries []subquery
}

func newWalk(path *syntax.Path, e *syntax.EdgePattern, left, right int) *walk {
	w := &walk{written: e, search: path.Search, length: syntax.Length{Min: 1, Max: 1}, left: left, right: right}
	if e.Length != nil {
		w.length = *e.Length
	}
	return w
}

func (w *walk) valueType() expr.Type {
	if w.written.Length == nil {
		return expr.Edge
	}
	return expr.List
}

func (w *walk) isSearch() bool { return w.search != syntax.EveryPath }

// mayDeepen reports whether a search may have to go on past the paths that are shortest in the graph.
func (w *walk) mayDeepen() bool { return w.isSearch() && (len(w.pathTests) > 0 || w.length.Min > 1) }

// addPropertyTests takes the property map of a walk as all(edge IN edges WHERE edge.key = value).
func (g *gathering) addPropertyTests(w *walk) error {
	const edges, edge = "edges@", "edge@"
	properties, ok := w.written.Properties.(*syntax.Map)
	if !ok {
		return nil
	}
	var list syntax.Expr = &syntax.Variable{Name: edges}
	if w.valueType() == expr.Edge {
		list = &syntax.List{Items: []syntax.Expr{list}}
	}
	g.scope[edges] = expr.Variable{Slot: w.slot, Type: w.valueType()}
	defer delete(g.scope, edges)
	for i, entry := range properties.Entries {
		if slices.ContainsFunc(properties.Entries[i+1:], func(later syntax.Entry) bool { return later.Key == entry.Key }) {
			continue
		}
		at := entry.Value.Position()
		equal := equality(&syntax.Property{Pos: at, Subject: &syntax.Variable{Pos: at, Name: edge}, Name: entry.Key}, entry.Value)
		each := &syntax.Quantifier{Pos: at, Op: syntax.All, Iteration: syntax.Iteration{Variable: edge, List: list}, Where: equal}
		if err := g.addConjunct(each); err != nil {
			return err
		}
	}
	return nil
}

// addToWalk takes a conjunct that a walk should apply as it goes.
func (g *gathering) addToWalk(conjunct syntax.Expr, uses expr.Uses) (taken bool, err error) {
	var about []*walk
	for _, w := range g.walks {
		if slices.ContainsFunc(uses.Variables, func(name string) bool { return g.namesEdges(name, w) || namesPath(name, w) }) {
			about = append(about, w)
		}
	}
	if len(about) != 1 || uses.Random {
		return false, nil
	}
	w := about[0]
	if each, ok := conjunct.(*syntax.Quantifier); ok && !uses.Patterns {
		if taken, err := g.addStepTest(w, each); taken {
			return true, err
		}
	}
	readsOtherPath := slices.ContainsFunc(g.paths, func(p *pathMaker) bool { return p != w.path && slices.Contains(uses.Variables, p.name) })
	if !w.isSearch() || readsOtherPath || g.readsSearchedNode(uses, w) {
		return false, nil
	}
	test, err := g.expressions(g.scope).Condition(conjunct)
	w.pathTests, w.subqueries = append(w.pathTests, test), append(w.subqueries, g.takeLoopingSubqueries()...)
	return true, err
}

// readsSearchedNode reports whether an expression reads a node that only another search may come to bind.
func (g *gathering) readsSearchedNode(uses expr.Uses, w *walk) bool {
	return slices.ContainsFunc(uses.Variables, func(name string) bool {
		u, isNode := g.node(name)
		return isNode && !g.bound.Has(u) && u != w.left && u != w.right &&
			slices.ContainsFunc(g.walks, func(other *walk) bool { return other.isSearch() && (other.left == u || other.right == u) })
	})
}

func (g *gathering) namesEdges(name string, w *walk) bool {
	v, ok := g.scope[name]
	return ok && v.Slot == w.slot
}

func namesPath(name string, w *walk) bool { return w.path != nil && w.path.name == name }

// addStepTest takes all() or none() over the edges or nodes of a walk, if it reads nothing else of the clause.
func (g *gathering) addStepTest(w *walk, each *syntax.Quantifier) (taken bool, err error) {
	tests, t := &w.edgeTests, expr.Edge
	call, _ := each.List.(*syntax.Call)
	switch ofPath := call != nil && len(call.Args) == 1 && namesPath(nameIn(call.Args[0]), w); {
	case ofPath && call.Name == "nodes":
		tests, t = &w.nodeTests, expr.Node
	case ofPath && call.Name == "relationships":
	case g.namesEdges(nameIn(each.List), w) && w.valueType() == expr.List:
	default:
		return false, nil
	}
	condition := each.Where
	if each.Op == syntax.None {
		condition = &syntax.Unary{Pos: each.Pos, Op: syntax.Not, Operand: condition}
	} else if each.Op != syntax.All {
		return false, nil
	}
	s := maps.Clone(g.outer)
	s[each.Variable] = expr.Variable{Slot: w.tested, Type: t}
	for _, name := range expr.UsesOf(condition).Variables {
		if _, ok := s[name]; !ok {
			return false, nil
		}
	}
	test, err := g.expressions(s).Condition(condition)
	*tests = append(*tests, test)
	return true, err
}
