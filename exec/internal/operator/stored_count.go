package operator

import (
	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/schema"
	"github.com/gstore-db/gstore/store"
)

// storedCount multiplies each row by the size of a label, or of some types.
type storedCount struct {
	rowwise
	x    *execution
	step *physical.StoredCount
}

func (c *storedCount) accept(count uint64) error {
	tx, size := c.x.Tx, int64(0)
	switch {
	case c.step.OfEdges:
		c.x.Meter.Edges++
		for _, link := range source.LinksOf(tx, &schema.PatternEdge{Types: c.step.Names}) {
			size += tx.TypeStats(link.Type).Edges
		}
	case len(c.step.Names) == 0:
		c.x.Meter.Nodes++
		size = tx.LabelStats(store.EveryNode).Nodes
	default:
		c.x.Meter.Nodes++
		if label, known := tx.Labels().ID(c.step.Names[0]); known && label != store.EveryNode {
			size = tx.LabelStats(label).Nodes
		}
	}
	c.pending = saturate.Mul(count, uint64(size))
	return nil
}
