package block

// A Sink returns the transaction that the next block of a copy goes to, or nil to stop.
// It may commit the one before, so that a copy takes little memory.
type Sink func() *Tx

// CopyTable copies a table, or sets, to a file that lacks it, filling each block.
func (tx *Tx) CopyTable(name string, sink Sink) { repack(tx, name, tableLayout{}, sink) }

// CopyLists does the same for lists. Their long lists are a table of their own.
func (tx *Tx) CopyLists(name string, sink Sink) { repack(tx, name, listLayout{}, sink) }

// CopyBlocks copies a space of any kind, block for block.
func (tx *Tx) CopyBlocks(name string, sink Sink) {
	from, to := space{tx: tx, name: name}, copyTarget{space{name: name}, sink}
	for b := range from.blocks() {
		b.payload = append(make([]byte, 0, len(b.payload)+len(b.low)+trailerSize), b.payload...)
		if tx.Err() != nil || !to.add(b) {
			return
		}
	}
}

func repack[E any](tx *Tx, name string, l layout[E], sink Sink) {
	from, to := space{tx: tx, name: name}, copyTarget{space{name: name}, sink}
	var entries []E
	var low []byte
	for b := range from.blocks() {
		rest := l.decode(entries, b.payload)
		for entries = rest; tx.Err() == nil; {
			n, _ := l.fit(rest, l.capacity())
			full := block{low: low, high: lastKey}
			if n < len(rest) {
				full.high = l.key(rest[n-1])
			} else if !b.isLast() {
				break
			}
			if full.payload = l.encode(rest[:n], len(low)+trailerSize); !to.add(full) || full.isLast() {
				return
			}
			rest, low = rest[n:], full.high
		}
		entries = entries[:copy(entries, rest)]
	}
}

type copyTarget struct {
	space
	sink Sink
}

func (t *copyTarget) add(b block) bool {
	tx := t.sink()
	if tx == nil {
		return false
	}
	if tx != t.tx {
		t.space = space{tx: tx, name: t.name}
	}
	t.put(b)
	t.addToBlockCount(1)
	return true
}
