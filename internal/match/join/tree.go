package join

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/internal/match/treecount"
)

// Counted steps that form a tree can be handed to package treecount.

// asTree returns s and the steps under it as a tree, or nil if more than the edges of one constrains them.
func (s *step) asTree() *treecount.Tree {
	if len(s.loops)+len(s.absent)+len(s.distinct)+len(s.filters)+len(s.edgeGroups) > 0 {
		return nil
	}
	return treeUnder(s.node, s.domain, s.counted)
}

// treeUnder is asTree for some steps under a node, whatever constrains that node itself.
func treeUnder(root int, domain match.Domain, steps []*step) *treecount.Tree {
	tree := &treecount.Tree{Node: root, Domain: domain}
	for _, s := range steps {
		subtree := s.asTree()
		if subtree == nil || len(s.backEdges) != 1 || s.backEdges[0].From != root {
			return nil
		}
		tree.Children = append(tree.Children, treecount.Child{Arc: s.backEdges[0].Arc, Tree: *subtree})
	}
	return tree
}

// lazyTreeCounts replaces the counting under an enumerated step by one count of the whole tree, once
// it has cost as much. A count for each of many rows, as in a grouping or an OPTIONAL MATCH, is then a look-up.
type lazyTreeCounts struct {
	spent, due float64
	counts     *treecount.Counts
	shared     *sharedTreeCounts // nil unless other goroutines run the same join
}

// sharedTreeCounts is made by the first goroutine for which it is due.
type sharedTreeCounts struct {
	once   sync.Once
	counts *treecount.Counts
}

// ShareTreeCounts makes a join of the same problem, which another goroutine is to run, count no tree that j counts. That lasts until either is invalidated.
func (j *Join) ShareTreeCounts(other *Join) {
	nodesUnder := func(s *step) (nodes []int) {
		for _, counted := range s.counted {
			nodes = append(nodes, counted.node)
		}
		return nodes
	}
	for i, s := range j.steps {
		if i < len(other.steps) && other.steps[i].node == s.node && slices.Equal(nodesUnder(s), nodesUnder(other.steps[i])) {
			s.lazyTree.shared = cmp.Or(s.lazyTree.shared, new(sharedTreeCounts))
			other.steps[i].lazyTree.shared = s.lazyTree.shared
		}
	}
}

// componentCost is the least that it takes to count one component for one row.
const componentCost = 10 * match.SeekCost

// countUnder returns the count of the components under s, which is bound to v.
func (j *Join) countUnder(s *step, v uint32) uint64 {
	t := &s.lazyTree
	if t.counts != nil {
		return t.counts.Of(v)
	}
	if t.spent += componentCost * float64(len(s.counted)); t.spent > max(t.due, match.LargeCost) {
		tree := treeUnder(s.node, s.domain, s.counted)
		switch t.due = math.Inf(1); {
		case tree == nil || j.Meter.HasLimit(): // the whole tree may hold what the query would never read
		case tree.Cost() > t.spent:
			t.due = tree.Cost()
		case t.shared == nil:
			t.counts = tree.ByRoot(j.Problem)
		default:
			t.shared.once.Do(func() { t.shared.counts = tree.ByRoot(j.Problem) })
			t.counts = t.shared.counts
		}
	}
	return j.countAll(s.counted, 1)
}
