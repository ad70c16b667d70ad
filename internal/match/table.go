package match

import (
	"iter"
	"slices"
)

// Table is lists of neighbours held in memory. The zero value is empty.
type Table struct {
	owners     []uint32
	lists      [][]uint32
	arena      []uint32
	size, hint int
	// guesses has, by the last bits of an owner, where one was last found. It is nil until a large table is searched.
	guesses *[guessCount]uint32
}

const guessCount = 1024

// Clear empties the table, keeping its memory.
func (t *Table) Clear() {
	clear(t.lists)
	t.owners, t.lists, t.arena, t.size = t.owners[:0], t.lists[:0], t.arena[:0], 0
}

// Append adds a copy of the list of a node greater than all before it.
func (t *Table) Append(owner uint32, ids []uint32) {
	if len(ids) == 0 {
		return
	}
	if len(t.arena)+len(ids) > cap(t.arena) {
		t.arena = make([]uint32, 0, max(len(ids), min(2*cap(t.arena), 1<<18), 64))
	}
	t.arena, t.size = append(t.arena, ids...), t.size+len(ids)
	t.owners, t.lists = append(t.owners, owner), append(t.lists, slices.Clip(t.arena[len(t.arena)-len(ids):]))
}

// Entries returns the length of all lists together.
func (t *Table) Entries() int { return t.size }

// Owners returns the nodes whose lists are not empty.
func (t *Table) Owners() []uint32 { return t.owners }

// List returns the list of v.
func (t *Table) List(v uint32) []uint32 {
	i := t.hint
	if i+1 < len(t.owners) && t.owners[i+1] == v {
		i++
	} else if i >= len(t.owners) || t.owners[i] != v {
		if i = t.search(v); i == len(t.owners) || t.owners[i] != v {
			return nil
		}
	}
	t.hint = i
	return t.lists[i]
}

func (t *Table) search(v uint32) int {
	const few = 64
	if len(t.owners) <= few {
		return LowerBound(t.owners, v)
	}
	if t.guesses == nil {
		t.guesses = new([guessCount]uint32)
	}
	guess := &t.guesses[v%guessCount]
	if int(*guess) >= len(t.owners) || t.owners[*guess] != v {
		*guess = uint32(LowerBound(t.owners, v))
	}
	return int(*guess)
}

// Len returns the length of the list of v.
func (t *Table) Len(v uint32) int { return len(t.List(v)) }

// Has reports whether the list of v holds w.
func (t *Table) Has(v, w uint32) bool { return Contains(t.List(v), w) }

// All yields the lists in the order of their owners.
func (t *Table) All() iter.Seq2[uint32, []uint32] {
	return func(yield func(uint32, []uint32) bool) {
		for i := 0; i < len(t.owners) && yield(t.owners[i], t.lists[i]); {
			i++
		}
	}
}

// SetTransposed makes t the table in which w lists v wherever v lists w in from.
func (t *Table) SetTransposed(from *Table) {
	t.Clear()
	for _, ids := range from.lists {
		t.owners = append(t.owners, ids...)
	}
	t.owners, t.size, t.arena = SortIDs(t.owners), from.size, Buffer(&t.arena, from.size)
	// Each list first takes its length, and then its room.
	ranks, lengths := make([]uint32, 0, from.size), make([]uint32, len(t.owners))
	for _, ids := range from.lists {
		for _, w := range ids {
			rank := LowerBound(t.owners, w)
			ranks = append(ranks, uint32(rank))
			lengths[rank]++
		}
	}
	free := t.arena
	for _, n := range lengths {
		t.lists, free = append(t.lists, free[:0:n]), free[n:]
	}
	for v, ids := range from.All() {
		for _, rank := range ranks[:len(ids)] {
			t.lists[rank] = append(t.lists[rank], v)
		}
		ranks = ranks[len(ids):]
	}
}
