package operator

// buffer reads all its input before it hands on any. It keeps reads and writes apart.
type buffer struct {
	table *table
	ended bool
	sent  int
}

func (b *buffer) accept(count uint64) error { return b.table.add(count) }

func (b *buffer) end() error {
	b.ended = true
	return nil
}

func (b *buffer) next() (uint64, error) {
	if !b.ended {
		return 0, nil
	}
	if b.sent == b.table.len() {
		b.reset()
		return 0, nil
	}
	b.sent++
	return b.table.restore(b.sent - 1), nil
}

func (b *buffer) reset() {
	b.table.empty()
	b.ended, b.sent = false, 0
}
