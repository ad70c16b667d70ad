package sumproduct

import (
	"math/bits"
	"slices"
)

// rows adds up counts by tuple, on the way to a factor. A tuple is packed into one key, first column highest.
type rows[N number] struct {
	sizes  []uint32
	shifts []int
	width  int

	dense  []N // by key; nil if the keys are too many for that
	keys   []uint64
	values []N
	due    int // the number of keys at which repeats are next merged
}

func widthOf(size uint32) int { return bits.Len32(size - 1) }

// isDense reports whether so many additions are worth an array with a place for each key.
func isDense(width int, additions float64) bool {
	const widest, placesPerAddition = 22, 4
	return width <= widest && float64(int(1)<<width) <= placesPerAddition*additions
}

func newRows[N number](sizes []uint32, additions float64) *rows[N] {
	const firstDue = 1 << 21
	r := &rows[N]{sizes: sizes, shifts: make([]int, len(sizes)), due: firstDue}
	for i, size := range slices.Backward(sizes) {
		r.shifts[i], r.width = r.width, r.width+widthOf(size)
	}
	if isDense(r.width, additions) {
		r.dense = make([]N, 1<<r.width)
	}
	return r
}

func (r *rows[N]) add(key uint64, n N) {
	if r.dense != nil {
		r.dense[key] += n
	} else {
		r.keys, r.values = append(r.keys, key), append(r.values, n)
	}
}

// bytes allows for the copy that sorting makes.
func (r *rows[N]) bytes() int64 { return int64(8*len(r.dense) + 32*len(r.keys)) }

func (r *rows[N]) addAll(other *rows[N]) {
	for key, n := range other.dense {
		r.dense[key] += n
	}
	r.keys, r.values = append(r.keys, other.keys...), append(r.values, other.values...)
}

// sort orders the rows by the bits of their keys from lowest up, and otherwise keeps their order.
func (r *rows[N]) sort(lowest int) {
	const widestDigit = 11
	if slices.IsSorted(r.keys) {
		return
	}
	passes := max(1, (r.width-lowest+widestDigit-1)/widestDigit)
	digit := (r.width - lowest + passes - 1) / passes
	keys, values, mask := make([]uint64, len(r.keys)), slices.Clone(r.values), uint64(1)<<digit-1
	for shift := uint(lowest); passes > 0; shift, passes = shift+uint(digit), passes-1 {
		var starts [1 << widestDigit]uint32
		for _, key := range r.keys {
			starts[key>>(shift%64)&mask]++
		}
		var sum uint32
		for d, n := range starts[:mask+1] {
			starts[d], sum = sum, sum+n
		}
		for i, key := range r.keys {
			next := &starts[key>>(shift%64)&mask]
			if keys[*next] = key; values != nil {
				values[*next] = r.values[i]
			}
			*next++
		}
		r.keys, r.values, keys, values = keys, values, r.keys, r.values
	}
}

// merge leaves one row for each key, in order.
func (r *rows[N]) merge() {
	r.sort(0)
	n := 0
	for i, key := range r.keys {
		if n > 0 && r.keys[n-1] == key {
			r.values[n-1] += r.values[i]
		} else {
			r.keys[n], r.values[n], n = key, r.values[i], n+1
		}
	}
	r.keys, r.values, r.due = r.keys[:n], r.values[:n], max(r.due, 2*n)
}

func (r *rows[N]) factor() *factor[N] {
	if r.merge(); r.dense != nil {
		r.keys, r.values = make([]uint64, 0, len(r.dense)), r.dense[:0]
	}
	for key, n := range r.dense {
		if n != 0 {
			r.keys, r.values = append(r.keys, uint64(key)), append(r.values, n)
		}
	}
	if slices.ContainsFunc(r.values, func(n N) bool { return n != 1 }) {
		r.values = slices.Clone(r.values) // without the room that repeats took
	} else {
		r.values = nil
	}
	return &factor[N]{sizes: r.sizes, tries: []*trie[N]{r.trie()}}
}

// trie returns the rows, which are in order and have no repeats.
func (r *rows[N]) trie() *trie[N] {
	t := &trie[N]{values: r.values, keys: make([][]uint32, len(r.sizes)), starts: make([][]uint32, len(r.sizes)-1)}
	last := len(r.sizes) - 1
	t.keys[last] = make([]uint32, len(r.keys))
	code := func(key uint64, level int) uint32 {
		return uint32(key >> r.shifts[level] & (1<<widthOf(r.sizes[level]) - 1))
	}
	mask := uint64(1)<<widthOf(r.sizes[last]) - 1
	for i, key := range r.keys {
		if t.keys[last][i] = uint32(key & mask); i > 0 && key&^mask == r.keys[i-1]&^mask {
			continue
		}
		for level := range last {
			if i == 0 || (key^r.keys[i-1])>>r.shifts[level] != 0 {
				start := i
				if level+1 < last {
					start = len(t.keys[level+1])
				}
				t.keys[level], t.starts[level] = append(t.keys[level], code(key, level)), append(t.starts[level], uint32(start))
			}
		}
	}
	for level := range r.sizes {
		if t.columns = append(t.columns, level); level < last {
			t.starts[level] = append(t.starts[level], uint32(len(t.keys[level+1])))
		}
	}
	return t.indexed(r.sizes[0])
}
