package operator

import (
	kernel "github.com/gstore-db/gstore/internal/match/join"
	"github.com/gstore-db/gstore/internal/saturate"
	"github.com/gstore-db/gstore/internal/vector"
)

// probedBatch is a batch whose rows are being extended by a hash join.
type probedBatch struct {
	in        *vector.Batch // nil when there is none
	numbers   []uint32      // the key of each row
	row       int           // the next one
	candidate int           // of the row before that, or noRow

	parents, matches []uint32
	out              vector.Batch
}

func (h *hashJoin) acceptBatch(b *vector.Batch) (bool, error) {
	if h.state != built || h.revision != h.x.Tx.Revision() || h.failed != noRow || !h.fitsBatches {
		return false, nil
	}
	keys := h.probeBatch.eval(b, nil)
	if keys == nil {
		return false, nil
	}
	numbers, err := h.keys.numbersOf(keys, b.Len())
	h.probed.in, h.probed.numbers, h.probed.row, h.probed.candidate = b, numbers, 0, noRow
	return true, err
}

func (h *hashJoin) nextBatch() (uint64, error) {
	p := &h.probed
	p.parents, p.matches = p.parents[:0], p.matches[:0]
	for len(p.parents) < kernel.BatchRows && (p.candidate != noRow || p.row < len(p.numbers)) {
		if p.candidate != noRow {
			p.parents, p.matches = append(p.parents, uint32(p.row-1)), append(p.matches, uint32(p.candidate))
			p.candidate = *h.before.At(p.candidate)
			continue
		}
		p.candidate, p.row = h.lastWith(p.numbers[p.row]), p.row+1
	}
	if len(p.parents) == 0 {
		p.in = nil
		return 0, nil
	}
	p.out.Take(p.in, p.parents)
	for i, match := range p.matches {
		p.out.Counts[i] = saturate.Mul(p.out.Counts[i], h.rows.rows.At(int(match)).count)
	}
	for c, slot := range h.rows.slots {
		column := p.out.AddColumn(slot)
		for i := range column.MakeValues(len(p.matches)) {
			column.Values[i] = *h.rows.value(int(p.matches[i]), c)
		}
		column.Narrow()
	}
	return h.x.emit(&p.out), h.conditions.mark.set(h.x, nil)
}
