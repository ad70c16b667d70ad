package operator

import "github.com/gstore-db/gstore/internal/reuse"

// keySet numbers the distinct combinations of the values in some slots.
type keySet struct {
	x       *execution
	slots   []int
	numbers map[string]int
	key     []byte
	memory  account
}

func (b *builder) keySet(variables []string) keySet {
	return keySet{x: b.execution, slots: b.read(variables...), numbers: map[string]int{}}
}

// number returns the number of the combination in the shared row, and whether it is new.
func (s *keySet) number() (n int, isNew bool, err error) {
	s.key = s.key[:0]
	for _, slot := range s.slots {
		s.key = s.x.Env.AppendKey(s.key, s.x.row[slot])
	}
	if n, ok := s.numbers[string(s.key)]; ok {
		return n, false, s.x.Tick(len(s.key) / reuse.MapEntryBytes)
	}
	n = len(s.numbers)
	s.numbers[string(s.key)] = n
	return n, true, s.memory.charge(s.x, reuse.MapEntryBytes+int64(len(s.key)))
}

func (s *keySet) empty() {
	s.numbers, s.key = reuse.Map(s.numbers), reuse.Slice(s.key)
	s.memory.releaseAll(s.x)
}

// distinct hands on the first of the rows that agree in some slots.
type distinct struct {
	rowwise
	seen keySet
}

func (d *distinct) accept(uint64) error {
	_, isNew, err := d.seen.number()
	if isNew {
		d.pending = 1
	}
	return err
}

func (d *distinct) reset() {
	d.pending = 0
	d.seen.empty()
}
