package block

import (
	"bytes"
	"encoding/binary"
	"iter"
	"math"
	"slices"
)

// A table's payload is
//
//	n uint16 | start of each entry, n × uint16 | entries
//
// and an entry is len(key) uint16 | key | value. An entry too large to share has a
// block to itself, so the starts always fit.
type tablePayload []byte

func (p tablePayload) len() int {
	if len(p) == 0 {
		return 0
	}
	return int(binary.LittleEndian.Uint16(p))
}

func (p tablePayload) start(i int) int { return int(binary.LittleEndian.Uint16(p[2+2*i:])) }

func (p tablePayload) key(i int) []byte {
	at := p.start(i)
	return p[at+2 : at+2+int(binary.LittleEndian.Uint16(p[at:]))]
}

func (p tablePayload) entry(i int) Entry {
	key, end := p.key(i), len(p)
	if i+1 < p.len() {
		end = p.start(i + 1)
	}
	return Entry{Key: key, Value: p[p.start(i)+2+len(key) : end : end]}
}

// search returns the position of the first key that is no less than key.
func (p tablePayload) search(key []byte) int {
	low, high := 0, p.len()
	for low < high {
		if mid := (low + high) / 2; bytes.Compare(p.key(mid), key) < 0 {
			low = mid + 1
		} else {
			high = mid
		}
	}
	return low
}

// Entry is a key of a table with its value. A key is not empty and does not start
// with four bytes 0xff.
type Entry struct {
	Key, Value []byte
}

// Table is a sorted map of byte strings.
type Table struct {
	space   space
	current block
	hint    int    // the position after the last hit, for scans in key order
	probe   []byte // a copy of the key sought, so that callers' keys stay on their stacks

	finder idFinder
	byID   *idBlock // that of the last GetID
}

// Table returns a new reader of the named table.
func (tx *Tx) Table(name string) *Table { return &Table{space: space{tx: tx, name: name}} }

// ceiling returns the first entry whose key is no less than key, if its block covers key.
func (t *Table) ceiling(key []byte) (Entry, bool) {
	p := tablePayload(t.current.payload)
	if t.hint >= p.len() || !bytes.Equal(p.key(t.hint), key) {
		if !t.current.covers(key) {
			t.probe = append(t.probe[:0], key...)
			t.current = t.space.find(t.probe)
			p = t.current.payload
		}
		if t.hint = p.search(key); t.hint == p.len() {
			return Entry{}, false
		}
	}
	t.hint++
	return p.entry(t.hint - 1), true
}

// Get returns the value of key, or nil.
func (t *Table) Get(key []byte) []byte {
	if e, ok := t.ceiling(key); ok && bytes.Equal(e.Key, key) {
		return e.Value
	}
	return nil
}

// GetID is Get for a table whose keys are all node ids.
func (t *Table) GetID(id uint32) []byte {
	if t.byID == nil || !t.byID.covers(id) {
		t.byID = t.finder.find(&t.space, id, false)
	}
	p := tablePayload(t.byID.payload)
	// Unless nodes have been deleted, their ids are consecutive.
	i := int(min(id-t.byID.from, math.MaxUint16))
	if i >= p.len() || binary.BigEndian.Uint32(p.key(i)) != id {
		if i = p.search(IDKey(id)); i == p.len() || binary.BigEndian.Uint32(p.key(i)) != id {
			return nil
		}
	}
	return p.entry(i).Value
}

// Seek returns the first entry whose key is no less than key.
func (t *Table) Seek(key []byte) (Entry, bool) {
	e, ok := t.ceiling(key)
	for !ok && !t.current.isLast() {
		e, ok = t.ceiling(t.current.after())
	}
	return e, ok
}

// From yields the entries whose keys are no less than key, in order.
func (t *Table) From(key []byte) iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		if _, ok := t.Seek(key); !ok {
			return
		}
		for b, i := t.current, t.hint-1; ; b, i = t.space.next(b), 0 {
			for p := tablePayload(b.payload); i < p.len(); i++ {
				if !yield(p.entry(i)) {
					return
				}
			}
			if b.isLast() {
				return
			}
		}
	}
}

// Apply stores edits, which are sorted by key with no key twice. A nil value deletes.
// The edits are copied.
func (t *Table) Apply(edits []Entry) {
	for part := range slices.Chunk(edits, editsPerPart) {
		rewrite(&t.space, tableLayout{}, &tableEditor{part}, &tableRooms)
	}
	t.current, t.byID, t.finder = block{}, nil, idFinder{}
}

type tableEditor struct{ edits []Entry }

func (e *tableEditor) next() []byte {
	if len(e.edits) == 0 {
		return nil
	}
	return e.edits[0].Key
}

func (e *tableEditor) merge(dst, old []Entry, high []byte) []Entry {
	for ; len(e.edits) > 0 && bytes.Compare(e.edits[0].Key, high) <= 0; e.edits = e.edits[1:] {
		edit := e.edits[0]
		for len(old) > 0 && bytes.Compare(old[0].Key, edit.Key) < 0 {
			dst, old = append(dst, old[0]), old[1:]
		}
		if len(old) > 0 && bytes.Equal(old[0].Key, edit.Key) {
			old = old[1:]
		}
		if edit.Value != nil {
			dst = append(dst, edit)
		}
	}
	return append(dst, old...)
}

type tableLayout struct{}

// capacity puts four blocks in a page. A look-up checksums a whole block, so small ones are quicker.
func (tableLayout) capacity() int { return 960 }

func (tableLayout) key(e Entry) []byte { return e.Key }

func (tableLayout) fit(entries []Entry, limit int) (n, size int) {
	for size = 2; n < len(entries); n++ {
		grown := size + 4 + len(entries[n].Key) + len(entries[n].Value)
		if grown > limit && n > 0 {
			break
		}
		size = grown
	}
	return n, size
}

func (l tableLayout) encode(entries []Entry, spare int) []byte {
	_, size := l.fit(entries, l.capacity())
	p := make([]byte, 2+2*len(entries), size+spare)
	binary.LittleEndian.PutUint16(p, uint16(len(entries)))
	for i, e := range entries {
		binary.LittleEndian.PutUint16(p[2+2*i:], uint16(len(p)))
		p = append(append(binary.LittleEndian.AppendUint16(p, uint16(len(e.Key))), e.Key...), e.Value...)
	}
	return p
}

func (tableLayout) decode(dst []Entry, payload []byte) []Entry {
	dst = slices.Grow(dst, tablePayload(payload).len())
	for i := range tablePayload(payload).len() {
		dst = append(dst, tablePayload(payload).entry(i))
	}
	return dst
}
