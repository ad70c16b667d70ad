package clause

// buffer reads all its input before it hands on any. It keeps reads and writes apart.
type buffer struct {
	table *table
	ended bool
	sent  int
}

// addBuffer adds a buffer, unless the last operator is one.
func (c *compiler) addBuffer() {
	if stages := c.pipeline.stages; len(stages) > 0 {
		if _, buffered := stages[len(stages)-1].operator.(*buffer); buffered {
			return
		}
	}
	c.add(&buffer{table: c.newTable()})
}

func (b *buffer) settle(later demand) (demand, error)         { return demand{existence: later.existence}, nil }
func (b *buffer) forecast(_ *forecast, in flow) (flow, error) { return in, nil }
func (b *buffer) describe(e *explainer) error                 { return e.say("wait for all rows") }
func (b *buffer) accept(count uint64) error                   { return b.table.add(count) }

func (b *buffer) end() error {
	b.ended = true
	return nil
}

func (b *buffer) next() (uint64, error) {
	if !b.ended {
		return 0, nil
	}
	if b.sent == b.table.rows.length {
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
