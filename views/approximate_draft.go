package views

import (
	"slices"

	"github.com/gstore-db/gstore/schema"
)

// draft is a pattern on its way to being a lower approximation. It starts as a part of the
// query, whose elements keep their positions, and only ever gets stricter. So its answer stays
// within that of the part, and what a view supplies once it supplies from then on.
//
// Drafts share their slices, so a change must copy.
type draft struct {
	schema.Pattern
	// marks has an entry for each edge of the part. Edges added later come from views.
	marks []edgeMark
	// tight holds the nodes that can be made stricter at no further cost.
	tight schema.NodeSet
	cost  int
}

type edgeMark struct{ covered, tight bool }

func appended[T any](items []T, more ...T) []T { return append(slices.Clip(items), more...) }

func replaced[T any](items []T, i int, item T) []T {
	items = slices.Clone(items)
	items[i] = item
	return items
}

// tightenNode makes node u serve as the view's node loose, unless no node could then match.
func (s *lowerSearch) tightenNode(d *draft, u int, loose *schema.PatternNode) bool {
	node := d.Nodes[u]
	if nodeSubsumes(loose, &node) {
		return true
	}
	ok := true
	if !subset(loose.Labels, node.Labels) {
		node.Labels = slices.Compact(slices.Sorted(slices.Values(slices.Concat(node.Labels, loose.Labels))))
		// A predicate takes the labels of its focus, so more of them would change what it says.
		ok = s.occurTogether(node.Labels) && !slices.ContainsFunc(d.Predicates, func(p schema.Predicate) bool { return p.Focus == u })
	}
	if ok {
		node.Conditions, ok = conjoin(node.Conditions, loose.Conditions)
	}
	if ok {
		d.Nodes, d.cost, d.tight = replaced(d.Nodes, u, node), d.cost+boolToInt(!d.tight.Has(u)), d.tight.With(u)
	}
	return ok
}

func (s *lowerSearch) occurTogether(labels []string) bool {
	return slices.ContainsFunc(s.tx.LabelSets(), func(set []uint32) bool {
		return !slices.ContainsFunc(labels, func(label string) bool {
			id, known := s.tx.Labels().ID(label)
			return !known || !slices.Contains(set, id)
		})
	})
}

// tightenEdge makes edge e serve as the view's edge loose, unless no edge could then match.
// With flipped, the left end of one is the right end of the other.
func (d *draft) tightenEdge(e int, loose *schema.PatternEdge, flipped bool) bool {
	edge, direction := d.Edges[e], loose.Direction
	if flipped {
		direction = direction.Reverse()
	}
	changes := !direction.Includes(edge.Direction) || !edgeSubsumes(loose, &edge) || !flipped && loose.AtLeast > max(1, edge.AtLeast)
	if changes {
		if !narrowEdge(&edge, loose, direction) {
			return false
		}
		if !flipped {
			edge.AtLeast = max(edge.AtLeast, loose.AtLeast)
		}
		d.Edges = replaced(d.Edges, e, edge)
	}
	if e < len(d.marks) {
		if mark := (edgeMark{covered: true, tight: changes || d.marks[e].tight}); mark != d.marks[e] {
			d.cost, d.marks = d.cost+boolToInt(mark.tight != d.marks[e].tight), replaced(d.marks, e, mark)
		}
	}
	if flipped && loose.AtLeast > 1 {
		d.addEdge(loose, edge.Right, edge.Left) // an edge has a count only at its left end
	}
	return true
}

func narrowEdge(edge, loose *schema.PatternEdge, direction schema.Direction) (ok bool) {
	switch {
	case direction.Includes(edge.Direction):
	case edge.Direction != schema.Either:
		return false
	case direction == schema.Incoming:
		// Its rows would go from right to left, unlike the query's, and so must not have its name.
		edge.Direction, edge.Name = direction, ""
	default:
		edge.Direction = direction
	}
	if len(edge.Types) == 0 {
		edge.Types = loose.Types
	} else if len(loose.Types) > 0 {
		edge.Types = slices.DeleteFunc(slices.Clone(edge.Types), func(t string) bool { return !slices.Contains(loose.Types, t) })
		if len(edge.Types) == 0 {
			return false
		}
	}
	edge.Conditions, ok = conjoin(edge.Conditions, loose.Conditions)
	return ok
}

// addNode adds a copy of a view's node. It costs nothing, unless no edge will come with it.
func (d *draft) addNode(node schema.PatternNode, alone bool) (u int) {
	u, node.Name = len(d.Nodes), ""
	d.Nodes, d.tight, d.cost = appended(d.Nodes, node), d.tight.With(u), d.cost+boolToInt(alone)
	return u
}

// addEdge adds a copy of a view's edge, with its older end first, so that a new node needs no variable.
func (d *draft) addEdge(loose *schema.PatternEdge, left, right int) {
	edge := *loose
	if edge.Name, edge.Left, edge.Right = "", left, right; left > right && edge.AtLeast <= 1 {
		edge.Left, edge.Right, edge.Direction = right, left, edge.Direction.Reverse()
	}
	d.Edges, d.cost = appended(d.Edges, edge), d.cost+1
}

// addPredicate adds a view's predicate at node u, unless it holds there already.
func (d *draft) addPredicate(predicate schema.Predicate, u int) {
	if newQueryGraph(&d.Pattern).implies(&predicate, u) {
		return
	}
	inner := *predicate.Pattern
	inner.Nodes = replaced(inner.Nodes, 0, both(inner.Nodes[0], schema.PatternNode{Labels: d.Nodes[u].Labels}))
	predicate.Focus, predicate.Pattern = u, &inner
	d.Predicates, d.cost = appended(d.Predicates, predicate), d.cost+max(1, len(inner.Edges))
}

// conjoin returns own and those of more that it does not imply. ok is false if they contradict each other.
func conjoin(own, more []schema.Condition) (all []schema.Condition, ok bool) {
	if refutesOne(own, more) || refutesOne(more, own) {
		return nil, false
	}
	all = own
	for i := range more {
		if !schema.Implies(all, &more[i]) {
			all = appended(all, more[i])
		}
	}
	return all, true
}

var opposites = map[schema.Op]schema.Op{
	schema.OpEqual: schema.OpNotEqual, schema.OpNotEqual: schema.OpEqual,
	schema.OpLess: schema.OpGreaterOrEqual, schema.OpGreaterOrEqual: schema.OpLess,
	schema.OpGreater: schema.OpLessOrEqual, schema.OpLessOrEqual: schema.OpGreater,
	schema.OpIsNull: schema.OpIsNotNull, schema.OpIsNotNull: schema.OpIsNull,
}

func refutesOne(given, others []schema.Condition) bool {
	return len(given) > 0 && slices.ContainsFunc(others, func(c schema.Condition) bool {
		if c.Expression != "" {
			return false
		}
		if c.Op == schema.OpIn && c.Param == "" {
			return !slices.ContainsFunc(c.Value.List(), func(v schema.Value) bool {
				return !schema.Implies(given, &schema.Condition{Property: c.Property, Op: schema.OpNotEqual, Value: v})
			})
		}
		opposite, has := opposites[c.Op]
		c.Op = opposite
		return has && schema.Implies(given, &c)
	})
}
