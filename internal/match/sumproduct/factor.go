package sumproduct

import (
	"math"
	"slices"
)

// number is what counts are held in. Floats cannot overflow, and are exact below 2^53. Integers are exact modulo 2^64.
type number interface{ float64 | uint64 }

// factor gives a count to tuples of codes. With no columns it is a single count.
type factor[N number] struct {
	id        int
	sizes     []uint32   // by column, a bound on the codes
	symmetric bool       // whether its two columns can change places
	tries     []*trie[N] // its tuples, in each order that has been wanted
	degrees   []*degrees // by column; nil until needed
}

// trie is the tuples whose count is not 0, with a level for each column.
type trie[N number] struct {
	columns []int
	keys    [][]uint32 // by level; sorted under each key of the level before
	starts  [][]uint32 // by level but the last: where the keys under each key start, and then the end
	values  []N        // for the last level; nil if all are 1
	index   []uint32   // for each code, one more than its position in the first level, or 0
}

func (t *trie[N]) indexed(size uint32) *trie[N] {
	t.index = make([]uint32, size)
	for i, key := range t.keys[0] {
		t.index[key] = uint32(i + 1)
	}
	return t
}

func (t *trie[N]) value(position uint32) N {
	if t.values == nil {
		return 1
	}
	return t.values[position]
}

func (t *trie[N]) bytes() int64 {
	n := 2*len(t.values) + len(t.index)
	for _, level := range slices.Concat(t.keys, t.starts) {
		n += len(level)
	}
	return 4 * int64(n)
}

func (f *factor[N]) len() int { return len(f.tries[0].keys[len(f.sizes)-1]) }

// find returns the trie with the columns in some order, if there is one.
func (f *factor[N]) find(columns []int) *trie[N] {
	for _, t := range f.tries {
		if f.symmetric || slices.Equal(t.columns, columns) {
			return t
		}
	}
	return nil
}

// reorder makes the trie with the columns in some order.
func (f *factor[N]) reorder(columns []int) *trie[N] {
	from, sizes := f.tries[0], make([]uint32, len(columns))
	for i, column := range columns {
		sizes[i] = f.sizes[column]
	}
	r := newRows[N](sizes, 0)
	keys := []uint64{0}
	for level, column := range from.columns {
		longer, shift := make([]uint64, len(from.keys[level])), r.shifts[slices.Index(columns, column)]
		parent := 0
		for i, key := range from.keys[level] {
			if level > 0 && from.starts[level-1][parent+1] == uint32(i) {
				parent++
			}
			longer[i] = keys[parent] | uint64(key)<<shift
		}
		keys = longer
	}
	// The last columns need no sorting if they keep their order.
	sorted := len(columns) - 1
	for sorted > 1 && slices.Index(from.columns, columns[sorted-1]) < slices.Index(from.columns, columns[sorted]) {
		sorted--
	}
	r.keys, r.values = keys, slices.Clone(from.values)
	r.sort(r.shifts[sorted-1])
	t := r.trie()
	t.columns, f.tries = slices.Clone(columns), append(f.tries, t)
	return t
}

// degrees describes how many tuples each code of a column has.
type degrees struct {
	codes float64    // that have any
	sums  [4]float64 // of the first four powers
}

// norm returns the kth root of the sum of the kth powers, or a little more for a large k.
func (d *degrees) norm(k int) float64 {
	k = min(k, len(d.sums))
	return math.Pow(d.sums[k-1], 1/float64(k))
}

func (f *factor[N]) degreesOf(column int) *degrees {
	if f.degrees == nil {
		f.degrees = make([]*degrees, len(f.sizes))
	}
	t := f.tries[0]
	if f.symmetric {
		column = t.columns[0]
	}
	if f.degrees[column] != nil {
		return f.degrees[column]
	}
	level, counts := slices.Index(t.columns, column), make([]uint32, f.sizes[column])
	for i, key := range t.keys[level] {
		from, to := uint32(i), uint32(i+1)
		for _, starts := range t.starts[level:] {
			from, to = starts[from], starts[to]
		}
		counts[key] += to - from
	}
	d := new(degrees)
	for _, count := range counts {
		n := float64(count)
		d.codes += float64(min(count, 1))
		d.sums = [...]float64{d.sums[0] + n, d.sums[1] + n*n, d.sums[2] + n*n*n, d.sums[3] + n*n*n*n}
	}
	f.degrees[column] = d
	return d
}
