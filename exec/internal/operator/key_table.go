package operator

import (
	"math"

	"github.com/gstore-db/gstore/internal/reuse"
	"github.com/gstore-db/gstore/internal/vector"
	"github.com/gstore-db/gstore/schema"
)

// Hash tables that number the distinct keys of groupings, DISTINCT and hash joins.

// absent is the number of a key that a closed [keyTable] does not have.
const absent = math.MaxUint32

// keyTable numbers distinct tuples of values from 0, in the order in which they come. Values are the same if DISTINCT takes them as one.
//
// It numbers the values of each column, and then the pairs of the tuple so far and the next column. So it encodes
// no key of a node, a number or a short string, and looks a code of a dictionary up only once.
type keyTable struct {
	x       *execution
	columns []valueTable
	pairs   []vector.Table
	// smallPairs has, for the last of those, the number plus one of each pair of small numbers. It is empty until a batch comes.
	smallPairs []uint32
	// closed makes it add nothing, and give [absent] instead.
	closed bool

	numbers, room []uint32
	key           []byte
	grown         int64 // bytes that are not charged yet
	memory        account
}

// valueTable numbers the values of one column.
type valueTable struct {
	ints, nodes   vector.Table
	texts, others map[string]uint32
	size          uint32
	memo          vector.Memo[uint32] // a number plus one
}

func newKeyTable(x *execution, columns int) keyTable {
	return keyTable{x: x, columns: make([]valueTable, columns), pairs: make([]vector.Table, max(0, columns-1))}
}

// len returns the number of tuples.
func (t *keyTable) len() int {
	if len(t.pairs) > 0 {
		return t.pairs[len(t.pairs)-1].Len()
	}
	return int(t.columns[0].size)
}

// numberOf returns the number of the tuple whose values are given by column.
func (t *keyTable) numberOf(value func(column int) schema.Value) (n uint32, err error) {
	n = t.ofValue(&t.columns[0], value(0))
	for i := range t.pairs {
		n = t.ofPair(&t.pairs[i], n, t.ofValue(&t.columns[i+1], value(i+1)))
	}
	return n, t.charge()
}

// numbersOf is numberOf for some rows. The result is valid until the next call.
func (t *keyTable) numbersOf(columns []*vector.Vector, rows int) ([]uint32, error) {
	numbers := vector.Resize(&t.numbers, rows)
	t.ofVector(&t.columns[0], numbers, columns[0])
	for i := range t.pairs {
		next := vector.Resize(&t.room, rows)
		t.ofVector(&t.columns[i+1], next, columns[i+1])
		var memo []uint32
		if i == len(t.pairs)-1 && rows > smallNumbers {
			if len(t.smallPairs) == 0 {
				clear(vector.Resize(&t.smallPairs, smallNumbers*smallNumbers))
			}
			memo = t.smallPairs
		}
		t.ofPairs(&t.pairs[i], memo, numbers, next)
	}
	return numbers, t.charge()
}

const smallNumbers = 64

// ofPairs replaces each left by the number of its pair. The memo may be nil.
func (t *keyTable) ofPairs(table *vector.Table, memo, lefts, rights []uint32) {
	for row, right := range rights {
		left := lefts[row]
		if memo == nil || left|right >= smallNumbers {
			lefts[row] = t.ofPair(table, left, right)
			continue
		}
		known := &memo[left*smallNumbers+right]
		if *known == 0 {
			*known = t.ofPair(table, left, right) + 1
		}
		lefts[row] = *known - 1
	}
}

func (t *keyTable) charge() error {
	if t.grown == 0 {
		return t.x.Env.Err()
	}
	bytes := t.grown
	t.grown = 0
	return t.memory.charge(t.x, bytes)
}

func (t *keyTable) ofPair(table *vector.Table, left, right uint32) uint32 {
	size := uint32(table.Len())
	return t.ofWord(table, uint64(left)<<32|uint64(right), &size)
}

func (t *keyTable) ofWord(table *vector.Table, word uint64, size *uint32) uint32 {
	n, known := table.Find(word)
	switch {
	case known:
		return n
	case t.closed:
		return absent
	}
	*size, t.grown = *size+1, t.grown+vector.EntryBytes
	return table.Number(word, *size-1)
}

func (t *keyTable) ofValue(c *valueTable, v schema.Value) uint32 {
	switch kind, f := v.Kind(), v.Float(); {
	case kind == schema.KindNode:
		return t.ofWord(&c.nodes, uint64(v.Node()), &c.size)
	case kind == schema.KindInt:
		return t.ofWord(&c.ints, uint64(v.Int()), &c.size)
	case kind == schema.KindFloat && f == math.Trunc(f) && f >= math.MinInt64 && f < math.MaxInt64:
		return t.ofWord(&c.ints, uint64(int64(f)), &c.size)
	case kind == schema.KindString && len(v.Text()) <= vector.ShortText:
		if n, known := c.texts[v.Text()]; known {
			return n
		}
		return t.addText(&c.texts, []byte(v.Text()), &c.size)
	}
	t.key = t.x.Env.AppendKey(t.key[:0], v)
	if n, known := c.others[string(t.key)]; known {
		return n
	}
	return t.addText(&c.others, t.key, &c.size)
}

func (t *keyTable) addText(table *map[string]uint32, key []byte, size *uint32) uint32 {
	if t.closed {
		return absent
	}
	if *table == nil {
		*table = map[string]uint32{}
	}
	(*table)[string(key)] = *size
	*size, t.grown = *size+1, t.grown+reuse.MapEntryBytes+int64(len(key))
	return *size - 1
}

func (t *keyTable) ofVector(c *valueTable, numbers []uint32, v *vector.Vector) {
	var memo []uint32
	if v.Form == vector.Coded {
		memo = c.memo.For(v)
	}
	switch {
	case v.Form == vector.Constant:
		vector.Fill(numbers, t.ofValue(c, v.Constant))
	case memo != nil:
		for row, code := range v.Codes {
			if memo[code] == 0 { // also after absent, which may not stay so
				memo[code] = t.ofValue(c, v.Dictionary.Values[code]) + 1
			}
			numbers[row] = memo[code] - 1
		}
	case v.Form == vector.Nodes:
		for row, id := range v.Nodes {
			if row > 0 && id == v.Nodes[row-1] {
				numbers[row] = numbers[row-1]
			} else {
				numbers[row] = t.ofWord(&c.nodes, uint64(id), &c.size)
			}
		}
	default:
		for row := range numbers {
			numbers[row] = t.ofValue(c, v.At(row))
		}
	}
}

func (t *keyTable) empty() {
	for i := range t.columns {
		if c := &t.columns[i]; c.size > 0 {
			c.ints.Clear()
			c.nodes.Clear()
			c.memo.Forget()
			c.texts, c.others, c.size = emptied(c.texts), emptied(c.others), 0
		}
	}
	for i := range t.pairs {
		t.pairs[i].Clear()
	}
	t.key, t.smallPairs, t.grown, t.closed = reuse.Slice(t.key), t.smallPairs[:0], 0, false
	t.memory.releaseAll(t.x)
}

func emptied(m map[string]uint32) map[string]uint32 {
	if len(m) == 0 {
		return m
	}
	return reuse.Map(m)
}

// keySet numbers the distinct combinations of the values in some slots. With no slots there is one.
type keySet struct {
	keyTable
	slots     []int
	constants []vector.Vector
}

func (b *builder) keySet(variables []string) keySet {
	return keySet{keyTable: newKeyTable(b.execution, max(1, len(variables))), slots: b.read(variables...)}
}

// number returns the number of the combination in the shared row, and whether it is new.
func (s *keySet) number() (n int, isNew bool, err error) {
	before := s.len()
	number, err := s.numberOf(func(column int) schema.Value {
		if len(s.slots) == 0 {
			return schema.IntValue(0)
		}
		return s.x.row[s.slots[column]]
	})
	return int(number), int(number) == before, err
}

// numberAll returns the number of each row of a batch, and the values of the slots.
func (s *keySet) numberAll(b *vector.Batch) (numbers []uint32, columns []*vector.Vector, err error) {
	if columns = s.x.columnsOf(b, s.slots, &s.constants); len(columns) > 0 {
		numbers, err = s.numbersOf(columns, b.Len())
		return numbers, columns, err
	}
	_, _, err = s.number()
	clear(vector.Resize(&s.numbers, b.Len()))
	return s.numbers, nil, err
}
