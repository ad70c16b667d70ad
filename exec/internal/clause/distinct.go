package clause

// keySet numbers the distinct combinations of the values in some slots.
type keySet struct {
	m       *machine
	slots   []int
	numbers map[string]int
	key     []byte
	memory  account
}

func (c *compiler) newKeySet(slots []int) keySet {
	c.read(slots...)
	return keySet{m: c.machine, slots: slots, numbers: map[string]int{}}
}

// number returns the number of the combination in the shared row, and whether it is new.
func (s *keySet) number() (n int, isNew bool, err error) {
	s.key = s.key[:0]
	for _, slot := range s.slots {
		s.key = s.m.Env.AppendKey(s.key, s.m.row[slot])
	}
	if n, ok := s.numbers[string(s.key)]; ok {
		return n, false, s.m.Tick(len(s.key) / entryBytes)
	}
	n = len(s.numbers)
	s.numbers[string(s.key)] = n
	return n, true, s.memory.charge(s.m, entryBytes+int64(len(s.key)))
}

func (s *keySet) empty() {
	s.numbers, s.key = emptiedMap(s.numbers), emptied(s.key)
	s.memory.releaseAll(s.m)
}

// distinct hands on the first of the rows that agree in some slots.
type distinct struct {
	relay
	seen keySet
}

func (c *compiler) addDistinct(slots []int) { c.add(&distinct{seen: c.newKeySet(slots)}) }

func (d *distinct) settle(later demand) (demand, error) {
	return demand{existence: true, early: later.early}, nil
}

func (d *distinct) forecast(_ *forecast, in flow) (flow, error) { return in.withoutRepeats(), nil }
func (d *distinct) describe(e *explainer) error                 { return e.say("drop repeated rows") }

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
