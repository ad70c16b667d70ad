package operator

import (
	kernel "github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/internal/match/source"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/internal/vector"
)

// joinBatches is the state of a join that has had enough rows from one start to give the rest in batches.
type joinBatches struct {
	rows    kernel.Rows
	columns []vector.Vector
	out     vector.Batch
	// doubtful is how many of the rows are still to be given one by one, as a condition may have failed on them.
	doubtful int
}

func (j *join) inBatches() bool {
	return j.emitsBatches && j.made >= source.LeastBatch && j.step.Matcher.FillsBatches()
}

func (j *join) nextBatch() (uint64, error) {
	b := &j.batches
	if b.doubtful == 0 {
		j.step.Matcher.Fill(&b.rows, min(kernel.BatchRows, 4*j.made))
		if j.made += len(b.rows.Counts); len(b.rows.Counts) == 0 {
			j.count = 0
			return 0, j.x.Err()
		}
		if j.pack(); !j.x.Meter.Postponed {
			return j.x.emit(&b.out), j.mark.set(j.x, nil)
		}
		b.doubtful = b.out.Len()
	}
	row := b.out.Len() - b.doubtful
	b.doubtful--
	if err := j.mark.set(j.x, j.step.Matcher.FailureOf(&b.rows, row)); err != nil {
		return 0, err
	}
	return b.out.Load(j.x.row, row), nil
}

// pack makes a batch of the kernel's rows, with no copy.
func (j *join) pack() {
	b := &j.batches
	if b.columns == nil {
		b.columns = make([]vector.Vector, len(j.nodes)+len(j.edges))
		for i, p := range append(j.nodes[:len(j.nodes):len(j.nodes)], j.edges...) {
			b.out.Columns = append(b.out.Columns, vector.Column{Slot: p.slot, Vector: &b.columns[i]})
		}
	}
	for i, p := range j.nodes {
		b.columns[i].Form, b.columns[i].Nodes = vector.Nodes, b.rows.Nodes[p.position]
	}
	for i, p := range j.edges {
		b.columns[len(j.nodes)+i].Form, b.columns[len(j.nodes)+i].Edges = vector.Edges, b.rows.Edges[p.position]
	}
	b.out.Counts = b.rows.Counts
	for i := 0; j.count != 1 && i < len(b.out.Counts); i++ {
		b.out.Counts[i] = saturate.Mul(j.count, b.out.Counts[i])
	}
}
