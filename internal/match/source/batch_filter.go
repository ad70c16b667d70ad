package source

import (
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/lower"
	"github.com/gstore-db/gstore/internal/vector"
	"github.com/gstore-db/gstore/schema"
)

// LeastBatch is the fewest rows that are worth taking as a batch. Tests lower it.
var LeastBatch = 32

// batchFilter tests many nodes at once.
type batchFilter struct {
	run        *Run
	conditions []schema.Condition
	filter     *expr.BatchFilter // nil until needed
	batch      vector.Batch
	nodes      vector.Vector
}

func (b *Binding) batchFilter(conditions []schema.Condition) *batchFilter {
	f := &batchFilter{run: b.Run, conditions: conditions}
	b.OnReset(true, func() {
		if f.filter != nil {
			f.filter.Reset()
		}
	})
	return f
}

// keep returns the nodes that pass, which are valid until the next call, unless it declines them.
func (f *batchFilter) keep(ids []uint32) (kept []uint32, ok bool) {
	if len(f.conditions) == 0 || len(ids) == 0 {
		return ids, true
	}
	if f.filter == nil {
		if f.filter = lower.CompileBatch(f.conditions); f.filter == nil {
			return nil, false
		}
		f.batch.Columns = []vector.Column{{Vector: &f.nodes}}
	}
	f.nodes.Form, f.nodes.Nodes = vector.Nodes, ids
	vector.Resize(&f.batch.Counts, len(ids))
	passed := f.filter.Keep(&f.run.Env, nil, &f.batch)
	if passed == nil {
		return nil, false
	}
	return passed.Columns[0].Nodes, true
}
