package operator

import (
	"cmp"
	"slices"

	"github.com/gstore-db/gstore/exec/internal/physical"
	"github.com/gstore-db/gstore/internal/lang/expr"
	"github.com/gstore-db/gstore/internal/lang/syntax"
	"github.com/gstore-db/gstore/internal/reuse"
	"github.com/gstore-db/gstore/internal/stoppable"
	"github.com/gstore-db/gstore/schema"
)

// sorter is ORDER BY. Rows that tie stay in the order in which they came.
// Under a LIMIT it keeps only the top rows, in a heap with the worst of them first.
type sorter struct {
	x      *execution
	keys   []sortKey
	table  *table
	window *physical.Window // the SKIP and LIMIT that follow, or nil

	ranks  []rank // made once the table is full, or the input ends
	most   uint64 // how many rows are worth keeping
	seen   uint64
	ended  bool
	sent   int
	memory account
}

type sortKey struct {
	slot       int
	descending bool
	column     int // its place in the table's rows, or -1 if it is the same in all
}

// rank is a kept row, and when it came.
type rank struct {
	row     int
	arrival uint64
}

const rankBytes = 16

func (b *builder) sort(step *physical.Sort) {
	s, computed := &sorter{x: b.execution, window: step.Window}, b.newProject()
	for _, key := range step.Keys {
		var slot int
		if variable := syntax.NameOf(key.Expr); variable != "" {
			slot = b.slot(variable)
		} else {
			slot = computed.assign(b, key.Expr, func() int { return b.fills(b.newSlot()) })
		}
		s.keys = append(s.keys, sortKey{slot: slot, descending: key.Descending})
	}
	if len(computed.assignments) > 0 {
		b.add(computed)
	}
	s.table = b.newTable()
	for _, key := range s.keys {
		b.reads(key.slot)
	}
	b.add(s)
}

func (s *sorter) accept(count uint64) error {
	if s.seen++; s.seen == 1 {
		s.most = max(1, s.window.Reach())
	}
	if uint64(s.table.len()) >= s.most {
		return s.offer(count)
	}
	if err := cmp.Or(s.memory.charge(s.x, rankBytes), s.table.add(count)); err != nil || s.seen > 1 {
		return err
	}
	for i, key := range s.keys {
		s.keys[i].column = slices.Index(s.table.slots, key.slot)
	}
	return nil
}

// rankAll ranks the rows in the order in which they came.
func (s *sorter) rankAll() {
	s.ranks = slices.Grow(s.ranks, s.table.len())
	for row := 0; row < s.table.len() && !s.x.Meter.Stop(1); row++ {
		s.ranks = append(s.ranks, rank{row, uint64(row)})
	}
}

// offer keeps the shared row in place of the worst, if it is better.
func (s *sorter) offer(count uint64) error {
	if len(s.ranks) == 0 {
		s.rankAll()
		for i := len(s.ranks) / 2; i >= 0; i-- {
			s.sink(i)
		}
		if err := s.x.Err(); err != nil {
			return err
		}
	}
	worst := &s.ranks[0]
	order := 0
	for i := 0; i < len(s.keys) && order == 0; i++ {
		if key := s.keys[i]; key.column >= 0 {
			order = key.order(&s.x.Env, s.x.row[key.slot], *s.table.value(worst.row, key.column))
		}
	}
	if order >= 0 {
		return nil
	}
	worst.arrival = s.seen
	err := s.table.replace(worst.row, count)
	s.sink(0)
	return err
}

// sink moves a row down the heap until none below it is worse.
func (s *sorter) sink(i int) {
	for child := 2*i + 1; child < len(s.ranks); i, child = child, 2*child+1 {
		if child+1 < len(s.ranks) && s.compare(s.ranks[child+1], s.ranks[child]) > 0 {
			child++
		}
		if s.compare(s.ranks[child], s.ranks[i]) <= 0 {
			return
		}
		s.ranks[i], s.ranks[child] = s.ranks[child], s.ranks[i]
	}
}

func (k sortKey) order(env *expr.Env, a, b schema.Value) int {
	if k.descending {
		a, b = b, a
	}
	return env.Order(a, b)
}

// compare takes all rows as equal once the run must stop, which ends a sort quickly.
func (s *sorter) compare(a, b rank) int {
	if s.x.Meter.Stop(1) {
		return 0
	}
	for _, key := range s.keys {
		if key.column < 0 {
			continue
		}
		if order := key.order(&s.x.Env, *s.table.value(a.row, key.column), *s.table.value(b.row, key.column)); order != 0 {
			return order
		}
	}
	return cmp.Compare(a.arrival, b.arrival)
}

func (s *sorter) end() error {
	if len(s.ranks) == 0 {
		s.rankAll()
	}
	stoppable.Sort(s.ranks, &s.x.Meter, s.compare)
	s.ended = true
	return s.x.Err()
}

func (s *sorter) next() (uint64, error) {
	if !s.ended || s.sent == len(s.ranks) {
		return 0, nil
	}
	s.sent++
	return s.table.restore(s.ranks[s.sent-1].row), nil
}

func (s *sorter) reset() {
	s.table.empty()
	s.ranks = reuse.Slice(s.ranks)
	s.seen, s.sent, s.ended = 0, 0, false
	s.memory.releaseAll(s.x)
}
