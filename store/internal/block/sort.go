package block

import (
	"cmp"
	"slices"
)

// SortPairs sorts pairs in place, in linear time.
func SortPairs(pairs []Pair) {
	const digitBits, smallSort = 11, 512
	if len(pairs) < smallSort {
		slices.Sort(pairs)
		return
	}
	if slices.IsSorted(pairs) {
		return
	}
	var varying Pair
	for _, p := range pairs {
		varying |= p ^ pairs[0]
	}
	if slices.IsSortedFunc(pairs, func(a, b Pair) int { return cmp.Compare(a.ID(), b.ID()) }) {
		varying &^= lastID // as after reversing sorted pairs; the passes are stable
	}
	from, to := pairs, make([]Pair, len(pairs))
	for shift := 0; varying>>shift != 0; shift += digitBits {
		for varying>>shift&1 == 0 {
			shift++
		}
		var starts [1 << digitBits]int
		for _, p := range from {
			starts[p>>shift%(1<<digitBits)]++
		}
		sum := 0
		for digit, n := range starts {
			starts[digit], sum = sum, sum+n
		}
		for _, p := range from {
			digit := p >> shift % (1 << digitBits)
			to[starts[digit]] = p
			starts[digit]++
		}
		from, to = to, from
	}
	copy(pairs, from)
}
