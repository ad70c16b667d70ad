package physical

import (
	"slices"

	"github.com/gstore-db/gstore/exec/internal/plan"
	"github.com/gstore-db/gstore/internal/match"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// endLabel is the claim that every node with edges of a type in a direction has a label.
type endLabel struct {
	edgeType, label uint32
	direction       schema.Direction
}

// endsHaveLabels reports whether every edge like e has, as the data is now, the labels of one of its ends.
// The plan is stale once the answer changes.
func (pt *pattern) endsHaveLabels(e *plan.Edge, u int) bool {
	if len(pt.Nodes[u].Labels) > 0 && (pt.AfterWrite || !pt.demand.Repeats) {
		return false
	}
	tx := pt.c.Tx
	for _, name := range pt.Nodes[u].Labels {
		label, known := tx.Labels().ID(name)
		if !known || label == store.EveryNode {
			return false
		}
		for _, link := range pt.storedLinks(e) {
			claim := endLabel{link.Type, label, link.Direction(u == e.Left)}
			if _, tried := pt.endLabels[claim]; !tried {
				pt.endLabels[claim] = claim.isProved(tx)
			}
			if !pt.endLabels[claim] {
				return false
			}
		}
	}
	return true
}

// isProved leaps from each run of ids that have the label to the next node that has such edges. It gives up after a few
// leaps, so it succeeds where the nodes of a label were made together, as an import makes them.
func (c endLabel) isProved(tx *store.Tx) bool {
	const mostLeaps = 32
	lists, from := tx.Edges(c.edgeType).Lists(c.direction), uint32(0)
	for range mostLeaps {
		slab := lists.Slab(from)
		owner, found := firstOwner(slab.Between(from, match.End))
		switch {
		case found && !tx.HasLabel(owner, c.label):
			return false
		case found:
			for _, from = range tx.Labelled(c.label, owner) {
				break
			}
		case slab.Last >= schema.MaxNodes-1:
			return tx.Err() == nil
		default:
			from = slab.Last + 1
		}
	}
	return false
}

// firstOwner returns the first node of a slab whose list is not empty.
func firstOwner(s match.Slab) (owner uint32, found bool) {
	if len(s.Ends) == 0 {
		return 0, false
	}
	i := slices.IndexFunc(s.Ends[1:], func(end uint16) bool { return end != s.Ends[0]&^match.LongList })
	if i >= 0 && s.Owners != nil {
		return s.Owners[i], true
	}
	return s.First + uint32(i), i >= 0
}

// endLabelsChanged reports whether some claim that planning tried would now come out otherwise.
func (p *Plan) endLabelsChanged() bool {
	for claim, proved := range p.endLabels {
		if claim.isProved(p.c.Tx) != proved {
			return true
		}
	}
	return false
}
