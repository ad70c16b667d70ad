package operator

import (
	"github.com/gstore-db/gstore/internal/vector"
	"github.com/gstore-db/gstore/schema"
)

// acceptBatch passes over the rows that their first key alone keeps from the top rows.
func (s *sorter) acceptBatch(b *vector.Batch) (bool, error) {
	key := &s.keys[0]
	column := b.Column(key.slot)
	if column == nil || s.window == nil {
		return false, nil
	}
	for row := 0; row < b.Len(); row++ {
		if len(s.ranks) > 0 && key.column >= 0 {
			if row = key.firstContender(column, row, b.Len(), *s.table.value(s.ranks[0].row, key.column)); row == b.Len() {
				break
			}
		}
		if err := s.accept(b.Load(s.x.row, row)); err != nil {
			return true, err
		}
	}
	return true, nil
}

// firstContender returns the first row from one on that does not come after the worst of those kept, or else the end.
func (k sortKey) firstContender(column *vector.Vector, row, end int, worst schema.Value) int {
	if column.Form == vector.Ints && len(column.Nulls) == 0 && worst.Kind() == schema.KindInt {
		for limit := worst.Int(); row < end && column.Ints[row] != limit && column.Ints[row] < limit == k.descending; {
			row++
		}
		return row
	}
	for ; row < end; row++ {
		v := column.At(row)
		if order := schema.Order(v, worst); order == 0 || order > 0 == k.descending || len(v.Text()) > vector.ShortText {
			break
		}
	}
	return row
}

func (s *sorter) held() int64 { return s.memory.bytes + s.table.memory.bytes }

func (s *sorter) merge(worker sharedSink) error {
	other, _ := worker.(*sorter)
	for row := range other.table.len() {
		for column, slot := range other.table.slots {
			s.x.row[slot] = *other.table.value(row, column)
		}
		if err := s.accept(other.table.rows.At(row).count); err != nil {
			return err
		}
	}
	return nil
}
